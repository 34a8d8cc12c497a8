//! The graph of a task when only one pattern is looked at. Every real step is an edge here, or
//! leaves the pattern as it is.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use super::facts::Facts;
use super::outcomes::{Evaluator, Known, Reads};
use super::selection::Pattern;
use super::speakers::Outsiders;
use super::states::{State, States};
use crate::search::analysis::{Analysis, Bits, Wire};
use crate::search::limits::{Limits, Reduction, TUNING};
use crate::task::{MoveId, Signature, TrackerId};

/// Brings the given trackers of a row up to its variables.
pub(crate) type Refresh<'a> = dyn FnMut(&mut Vec<f64>, &[TrackerId]) + Send + 'a;

/// A step of the projection.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: u32,
    pub to: u32,
    /// The position of the move.
    pub by: MoveId,
}

/// The states that can be reached from the start, which is the first.
pub(super) struct Projection {
    pub cells: Vec<usize>,
    /// As [`Pattern::width`].
    pub width: usize,
    pub outsiders: Vec<Outsiders>,
    pub states: Vec<State>,
    /// For each state, whether the goal may hold in it.
    pub goals: Vec<bool>,
    /// Sorted by where they lead.
    pub edges: Vec<Edge>,
    /// The positions of the moves that have an edge, in ascending order.
    pub moves: Vec<MoveId>,
    /// For each state and one more, where the edges that lead to it start.
    pub arrivals: Vec<usize>,
}

/// Builds the projections of one task.
pub(super) struct Projector<'a> {
    analysis: &'a Analysis,
    facts: &'a Facts,
    start: &'a [f64],
    limits: &'a Limits<'a>,
    evaluator: Evaluator<'a>,
    /// For each variable the moves that write it, and for each conjunct of the goal the gates that it reads.
    writers: Vec<Vec<MoveId>>,
    cones: Vec<Vec<usize>>,
    /// How many more edges may be tried.
    budget: usize,
}

/// The moves that read the same cells, so that states which agree on those share the work.
struct Group {
    cells: Vec<usize>,
    reads_outsiders: bool,
    moves: Vec<MoveId>,
    /// For the part of a state that they read: each move, with an assignment that it can lead to.
    steps: HashMap<State, Vec<(MoveId, u32)>>,
}

impl<'a> Projector<'a> {
    pub fn new(
        analysis: &'a Analysis,
        signature: &'a Signature,
        facts: &'a Facts,
        start: &'a [f64],
        budget: usize,
        limits: &'a Limits<'a>,
    ) -> Self {
        let evaluator = Evaluator::new(analysis, signature, facts);
        let mut writers = vec![Vec::new(); signature.variables.len()];
        for (by, action) in analysis.relevance.actions.iter().enumerate() {
            action
                .effects
                .iter()
                .for_each(|effect| writers[effect.target.var.index()].push(MoveId::new(by)));
        }
        let cones = analysis
            .ground
            .goal
            .iter()
            .map(|&conjunct| analysis.ground.circuit().cone([conjunct], |_| false))
            .collect();
        Self { analysis, facts, start, limits, evaluator, writers, cones, budget }
    }

    /// `None` if it is too large, or a limit is reached.
    pub async fn project(
        &mut self,
        pattern: &Pattern,
        refresh: &mut Refresh<'_>,
    ) -> Option<Projection> {
        if self.budget == 0 {
            return None;
        }
        let cells = pattern.cells(&self.analysis.summaries);
        let trackers: Vec<TrackerId> = pattern.trackers.iter().copied().collect();
        let outsiders = &if self.limits.search.allows(Reduction::Outsiders) {
            Outsiders::find(&pattern.variables, &pattern.trackers, self.analysis, self.facts)
        } else {
            Vec::new()
        };
        let (mut groups, goal) = (self.groups(pattern), self.goal(pattern));
        let mut row = self.start.to_vec();

        let (mut states, mut goals, mut edges) = (States::default(), Vec::new(), Vec::new());
        let remembered = outsiders.iter().fold(0, |all, own| all | own.remembered(&row));
        states.with_subsets(&State::of(&row, &cells, remembered));
        // The values of the variables alone, each with what the outsiders may be seeing then.
        let mut assignments = States::default();
        // For each of those, the last state that led to it, and which state that gave.
        let mut arrived: Vec<Option<(u32, u32)>> = Vec::new();
        while let Some(state) = states.all.get(goals.len()).cloned() {
            let from = goals.len() as u32;
            self.limits.pause(0).await.ok()?;
            state.load(&mut row, &cells);
            let mut known = Known { pattern, outsiders, row: &row, seen: state.seen };
            let present = self.assignment(known, &mut assignments);
            known.seen |= assignments.all[present as usize].seen;
            let seen = known.seen;
            goals.push(self.evaluator.may_hold(&goal, known));
            for group in &mut groups {
                let read =
                    State::of(&row, &group.cells, if group.reads_outsiders { seen } else { 0 });
                if !group.steps.contains_key(&read) {
                    let known = Known { pattern, outsiders, row: &row, seen };
                    let steps = self.steps(&group.moves, known, &mut assignments)?;
                    group.steps.insert(read.clone(), steps);
                    arrived.resize(assignments.all.len(), None);
                }
                let steps = &group.steps[&read];
                self.spend(steps.len())?;
                for &(by, assignment) in steps {
                    let to = match &mut arrived[assignment as usize] {
                        &mut Some((last, to)) if last == from => to,
                        other => {
                            let assignment = &assignments.all[assignment as usize];
                            assignment.load(&mut row, &cells);
                            refresh(&mut row, &trackers);
                            let next = State::of(&row, &cells, seen | assignment.seen);
                            state.load(&mut row, &cells);
                            other.insert((from, states.with_subsets(&next))).1
                        }
                    };
                    if to != from {
                        edges.push(Edge { from, to, by });
                    }
                }
            }
            if states.all.len() > TUNING.projection_states {
                return None;
            }
        }
        edges.sort_unstable_by_key(|edge| edge.to);
        let arrivals = (0..=goals.len() as u32)
            .map(|state| edges.partition_point(|edge| edge.to < state))
            .collect();
        let moves = edges
            .iter()
            .map(|edge| edge.by.index())
            .collect::<FixedBitSet>()
            .ones()
            .map(MoveId::new)
            .collect();
        let (outsiders, states) = (outsiders.clone(), states.all);
        Some(Projection {
            cells,
            width: pattern.width(&self.analysis.summaries),
            outsiders,
            states,
            goals,
            edges,
            moves,
            arrivals,
        })
    }

    /// The moves that write a variable of `pattern`.
    fn groups(&self, pattern: &Pattern) -> Vec<Group> {
        let mut groups: BTreeMap<Reads, Vec<MoveId>> = BTreeMap::new();
        let moves: FixedBitSet = pattern
            .variables
            .iter()
            .flat_map(|var| self.writers[var.index()].iter().map(|by| by.index()))
            .collect();
        for by in moves.ones().map(MoveId::new) {
            groups.entry(self.evaluator.reads(by, pattern)).or_default().push(by);
        }
        let group = |(Reads { trackers, outsiders }, moves): (Reads, _)| {
            let read = Pattern { trackers: trackers.into_iter().collect(), ..pattern.clone() };
            let cells = read.cells(&self.analysis.summaries);
            Group { cells, reads_outsiders: outsiders, moves, steps: HashMap::default() }
        };
        groups.into_iter().map(group).collect()
    }

    /// The conjuncts of the goal that read anything of `pattern`.
    fn goal(&self, pattern: &Pattern) -> Vec<Wire> {
        let conjuncts = self.analysis.ground.goal.iter().zip(&self.cones);
        conjuncts
            .filter(|(_, cone)| pattern.is_among(cone, self.analysis))
            .map(|(&conjunct, _)| conjunct)
            .collect()
    }

    /// Each of the `moves` with each assignment that it can lead to.
    fn steps(
        &mut self,
        moves: &[MoveId],
        known: Known<'_>,
        assignments: &mut States,
    ) -> Option<Vec<(MoveId, u32)>> {
        let (mut steps, mut row) = (Vec::new(), known.row.to_vec());
        let facts = self.facts;
        let held: Vec<_> =
            known.pattern.variables.iter().filter_map(|&v| facts.fact(v, row[v.index()])).collect();
        for &by in
            moves.iter().filter(|&&by| held.iter().all(|&f| facts.possible[by.index()].contains(f)))
        {
            let Some(choices) = self.evaluator.choices(by, known) else { continue };
            let count = choices.iter().map(|own| own.1.len()).fold(1, usize::saturating_mul);
            if steps.len().saturating_add(count) > self.budget {
                return None;
            }
            for mut choice in 0..count {
                for (var, values) in &choices {
                    row[var.index()] = values[choice % values.len()];
                    choice /= values.len();
                }
                steps.push((by, self.assignment(Known { row: &row, ..known }, assignments)));
            }
            for (var, _) in &choices {
                row[var.index()] = known.row[var.index()];
            }
        }
        Some(steps)
    }

    /// The number of the present values of the variables.
    fn assignment(&mut self, known: Known<'_>, assignments: &mut States) -> u32 {
        let values = known.pattern.variables.iter().map(|var| Bits::of(known.row[var.index()]));
        let (number, is_new) = assignments.number(&State { values: values.collect(), seen: 0 });
        if is_new {
            assignments.all[number as usize].seen = self.evaluator.in_sight(known);
        }
        number
    }

    fn spend(&mut self, edges: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(edges);
        (self.budget > 0).then_some(())
    }
}
