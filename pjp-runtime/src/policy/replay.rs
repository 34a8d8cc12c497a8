//! Following a policy through every possibility and every outcome, with none of the search's shortcuts.

use std::sync::Arc;

use foldhash::HashSet;

use super::graph::{Decision, PolicyGraph};
use crate::belief::{
    Branching, Costing, Outcomes, Past, Possibilities, Refused, Roots, Unanswered,
};
use crate::code::AnyFormula;
use crate::task::{AgentId, Cost, NONE, VarId};
use crate::transition::Refusal;
use crate::world::World;

/// Where a policy starts.
pub(crate) struct PolicyStart {
    pub world: Arc<World>,
    pub agent: AgentId,
    pub roots: Roots,
}

impl PolicyStart {
    pub fn branching(&self) -> (Branching<'_>, Possibilities) {
        Branching::new(&self.world, self.agent, self.roots.graph())
    }
}

/// How a policy fails.
pub(crate) enum Breach {
    /// The action of this node does not apply.
    Refused(usize, Refusal),
    Goal,
    /// No edge from this node fits what is observed.
    Unexpected(usize, Vec<Option<f64>>),
}

/// A history on which a policy fails.
pub(crate) struct Broken {
    /// The member of the start that it comes from.
    pub origin: usize,
    /// The nodes whose actions it has taken.
    pub steps: Vec<usize>,
    pub past: Past,
    pub breach: Breach,
}

/// A node of the policy, with some possibilities that have come to it.
struct Visit {
    node: usize,
    set: Possibilities,
    /// For each member, one of the start that it comes from.
    origins: Vec<usize>,
    /// The node before it, if any, and how many steps have been taken.
    previous: Option<usize>,
    depth: usize,
}

/// What the agent observes of an uncertain variable that a step brings into sight, along each edge of a node.
struct Sighting {
    var: VarId,
    /// For each edge, whether it has been taken, and the value if it is observed there.
    observed: Vec<(bool, Option<f64>)>,
    /// Whether that has been the same at each visit.
    is_steady: bool,
}

/// A policy that is being judged, one node at a time.
pub(crate) struct Replay<'a> {
    start: &'a PolicyStart,
    policy: &'a PolicyGraph,
    goal: &'a dyn AnyFormula,
    branching: Branching<'a>,
    open: Vec<Visit>,
    /// The nodes on the way to the present visit.
    path: Vec<usize>,
    /// The visits to nodes that several edges lead to. Chance can bring the same possibilities there on very many paths.
    visited: HashSet<Vec<u8>>,
    visited_bytes: usize,
    is_shared: Vec<bool>,
    /// For each node that has been visited, the variables that its step brought into sight then.
    sightings: Vec<Option<Vec<Sighting>>>,
    metric: Option<&'a Cost>,
    /// The greatest cost, and the most steps, at any end so far.
    pub cost: f64,
    pub depth: usize,
}

impl<'a> Replay<'a> {
    pub fn new(start: &'a PolicyStart, policy: &'a PolicyGraph, goal: &'a dyn AnyFormula) -> Self {
        let (branching, set) = start.branching();
        let mut entries = vec![0_usize; policy.nodes.len()];
        policy.nodes.iter().flat_map(|node| &node.edges).for_each(|edge| entries[edge.node] += 1);
        Self {
            start,
            policy,
            goal,
            metric: start.world.signature.metric.cost_from(&start.roots.state(0)),
            branching,
            open: vec![Visit {
                node: 0,
                origins: (0..set.len()).collect(),
                set,
                previous: None,
                depth: 0,
            }],
            path: Vec::new(),
            visited: HashSet::default(),
            visited_bytes: 0,
            is_shared: entries.iter().map(|&entries| entries > 1).collect(),
            sightings: policy.nodes.iter().map(|_| None).collect(),
            cost: f64::NEG_INFINITY,
            depth: 0,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.open.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.branching.bytes() + self.visited_bytes
    }

    /// Takes the next step that is due, and says so if the policy fails there.
    pub fn advance(&mut self) -> Result<Option<Broken>, Unanswered> {
        if self.branching.trim(self.visited_bytes, self.open.iter_mut().map(|visit| &mut visit.set))
        {
            (self.visited, self.visited_bytes) = Default::default();
        }
        let Some(visit) = self.open.pop().filter(|visit| self.is_new(visit)) else {
            return Ok(None);
        };
        self.path.truncate(visit.depth.saturating_sub(1));
        self.path.extend(visit.previous);
        let Some(action) = self.policy.action(visit.node) else { return self.end(&visit) };
        let branches = match self.branching.step(&visit.set, action, Costing::default())? {
            Ok(branches) => branches,
            Err(Refused { member, refusal }) => {
                return self.broken(&visit, member, Breach::Refused(visit.node, refusal));
            }
        };
        if self.sightings[visit.node].is_none() {
            self.sightings[visit.node] = Some(self.newly_sighted(&visit, &branches));
        }
        let (decision, signature) = (&self.policy.nodes[visit.node], &self.start.world.signature);
        for Outcomes { possibilities: set, arrivals } in branches {
            let mut origins = vec![0; set.len()];
            for arrival in arrivals {
                origins[arrival.to] = visit.origins[arrival.from];
            }
            let observed: Vec<_> =
                decision.named.iter().map(|&var| self.branching.observed(&set, var)).collect();
            let mut next =
                Visit { node: 0, set, origins, previous: Some(visit.node), depth: visit.depth + 1 };
            let Some(edge) = self.policy.edge(signature, visit.node, &observed) else {
                self.path.push(visit.node);
                return self.broken(&next, 0, Breach::Unexpected(visit.node, observed));
            };
            for sighting in self.sightings[visit.node].iter_mut().flatten() {
                let now = self.branching.observed(&next.set, sighting.var);
                let (was_taken, before) =
                    std::mem::replace(&mut sighting.observed[edge], (true, now));
                sighting.is_steady &=
                    !was_taken || before.map(f64::to_bits) == now.map(f64::to_bits);
            }
            next.node = decision.edges[edge].node;
            self.open.push(next);
        }
        Ok(None)
    }

    fn is_new(&mut self, visit: &Visit) -> bool {
        if !self.is_shared[visit.node] {
            return true;
        }
        let mut key: Vec<_> =
            [visit.node, visit.depth].iter().flat_map(|word| word.to_le_bytes()).collect();
        visit.set.encode(&mut key);
        self.visited_bytes += key.len() + size_of_val(&key);
        self.visited.insert(key)
    }

    /// Checks the goal at an end of the policy, and notes the cost there.
    fn end(
        &mut self,
        visit @ Visit { set, depth, .. }: &Visit,
    ) -> Result<Option<Broken>, Unanswered> {
        if let Some(&member) = self.branching.unmet(set, self.goal).first() {
            return self.broken(visit, member, Breach::Goal);
        }
        self.depth = self.depth.max(*depth);
        let Some(cost) = self.metric else {
            self.cost = self.depth as f64;
            return Ok(None);
        };
        let mut state = vec![NONE; self.start.world.signature.variables.len()];
        for member in 0..set.len() {
            cost.accumulators
                .iter()
                .for_each(|&(var, _)| state[var.index()] = self.branching.value(set, member, var));
            self.cost = self.cost.max(cost.of(&state, set.now));
        }
        Ok(None)
    }

    fn broken(
        &mut self,
        visit: &Visit,
        member: usize,
        breach: Breach,
    ) -> Result<Option<Broken>, Unanswered> {
        let past = Roots::of(self.branching.export(&visit.set)?, visit.set.now).past(member);
        Ok(Some(Broken { origin: visit.origins[member], steps: self.path.clone(), past, breach }))
    }

    /// The uncertain variables that the node of `visit` does not name, and that are in sight in one of its `branches` and were not before.
    fn newly_sighted(&self, visit: &Visit, branches: &[Outcomes]) -> Vec<Sighting> {
        let decision = &self.policy.nodes[visit.node];
        let is_new = |&var: &VarId| {
            let is_seen = |set| self.branching.observed(set, var).is_some();
            branches.iter().any(|own| is_seen(&own.possibilities))
                && !is_seen(&visit.set)
                && !decision.named.contains(&var)
        };
        let sighting = |var| Sighting {
            var,
            observed: vec![(false, None); decision.edges.len()],
            is_steady: true,
        };
        self.start.world.signature.uncertain.iter().copied().filter(is_new).map(sighting).collect()
    }

    /// The policy, which has been found valid, with each node also naming the uncertain variables that its step brings into
    /// sight. They tell no branches apart, but whoever follows the policy learns by them that it was made on wrong beliefs.
    pub fn with_expectations(self) -> Vec<Decision> {
        let mut nodes = self.policy.nodes.clone();
        for (node, sightings) in nodes.iter_mut().zip(self.sightings) {
            for sighting in sightings.into_iter().flatten().filter(|own| own.is_steady) {
                node.named.push(sighting.var);
                node.edges
                    .iter_mut()
                    .zip(sighting.observed)
                    .for_each(|(edge, (_, observed))| edge.observed.push(observed));
            }
        }
        nodes
    }
}
