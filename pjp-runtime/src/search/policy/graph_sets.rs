//! The sets of any task, each as a graph of possibilities.

use super::moves::PolicyTask;
use super::sets::{Member, SetId, Sets, Step, Successor};
use crate::belief::{Branching, Interner, Outcomes, Possibilities, Unanswered};
use crate::policy::PolicyStart;
use crate::task::{MoveId, VariableRule};

struct GraphSet {
    possibilities: Possibilities,
    /// For each member, by how much it has cost more than the cheapest.
    surcharges: Vec<f64>,
    unmet: Option<usize>,
}

pub(super) struct GraphSets<'a> {
    task: &'a PolicyTask<'a>,
    branching: Branching<'a>,
    keys: Interner<u8>,
    sets: Vec<GraphSet>,
    /// Whether a rule or a predictor reads the time, so that a key holds it.
    is_timed: bool,
    bytes: usize,
}

impl<'a> GraphSets<'a> {
    pub fn new(task: &'a PolicyTask<'a>, start: &'a PolicyStart) -> Self {
        let ((branching, possibilities), signature) = (start.branching(), task.task.signature);
        let is_timed =
            signature.is_clocked() || signature.rules.iter().any(VariableRule::reads_time);
        let mut sets = Self {
            task,
            branching,
            keys: Interner::default(),
            sets: Vec::new(),
            is_timed,
            bytes: 0,
        };
        sets.intern(vec![0.0; possibilities.len()], &possibilities);
        sets
    }

    fn intern(&mut self, surcharges: Vec<f64>, possibilities: &Possibilities) -> SetId {
        let mut key = Vec::new();
        key.extend(
            self.is_timed.then_some(possibilities.now.0).into_iter().flat_map(usize::to_le_bytes),
        );
        key.extend(possibilities.len().to_le_bytes());
        possibilities.encode(&mut key);
        if surcharges.iter().any(|&surcharge| surcharge != 0.0) {
            key.extend(surcharges.iter().flat_map(|surcharge| surcharge.to_le_bytes()));
        }
        let id = SetId(self.keys.intern(&key));
        if id.index() == self.sets.len() {
            // A clone has no spare room.
            let set = GraphSet { possibilities: possibilities.clone(), surcharges, unmet: None };
            self.bytes += 2 * size_of::<GraphSet>()
                + set.possibilities.graph.bytes()
                + size_of_val(&*set.surcharges);
            self.sets.push(set);
        }
        id
    }

    /// The branch of a step from `before` that has these outcomes.
    fn arrive(
        &mut self,
        before: SetId,
        Outcomes { possibilities, arrivals }: Outcomes,
    ) -> Successor {
        let mut costs = vec![0.0_f64; possibilities.len()];
        for arrival in arrivals {
            let cost = self.sets[before.index()].surcharges[arrival.from] + arrival.cost;
            costs[arrival.to] = costs[arrival.to].max(cost);
        }
        let cost = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let set = self.intern(costs.into_iter().map(|own| own - cost).collect(), &possibilities);
        Successor { set, cost, outcome: self.values(set.first()) }
    }
}

impl Sets for GraphSets<'_> {
    fn len(&self, set: SetId) -> usize {
        self.sets[set.index()].possibilities.len()
    }

    fn unmet(&mut self, set: SetId) -> usize {
        let GraphSet { possibilities, unmet, .. } = &mut self.sets[set.index()];
        *unmet.get_or_insert_with(|| self.branching.unmet(possibilities, self.task.task.goal).len())
    }

    fn spread(&self, set: SetId) -> f64 {
        self.sets[set.index()].surcharges.iter().copied().fold(0.0, f64::max)
    }

    fn values(&self, Member { set, position }: Member) -> Vec<f64> {
        let possibilities = &self.sets[set.index()].possibilities;
        self.task
            .variables
            .iter()
            .map(|&var| self.branching.value(possibilities, position, var))
            .collect()
    }

    fn step(&mut self, member: Member, by: MoveId) -> Result<Option<Step>, Unanswered> {
        let from = &self.sets[member.set.index()].possibilities;
        let Ok(all) = self.branching.step(from, self.task.action(by), self.task.costing)? else {
            return Ok(None);
        };
        let (mut branches, mut followed) = (Vec::new(), None);
        for outcomes in all {
            let position =
                outcomes.arrivals.iter().find(|own| own.from == member.position).map(|own| own.to);
            let branch = self.arrive(member.set, outcomes);
            followed = followed.or(position.map(|position| Member { set: branch.set, position }));
            branches.push(branch);
        }
        Ok(followed.map(|followed| Step { branches, followed }))
    }

    fn part(&mut self, set: SetId, positions: &[usize]) -> Result<SetId, Unanswered> {
        let part = self.branching.part(&self.sets[set.index()].possibilities, positions)?;
        Ok(self.intern(vec![0.0; part.len()], &part))
    }

    fn bytes(&self) -> [usize; 2] {
        [self.bytes + self.keys.bytes(), self.branching.bytes()]
    }
}
