//! Listing the plans that are as good as a best one: depth-first search that remembers which
//! nodes lead to none.

use foldhash::HashSet;

use super::cost_a_star::Rounded;
use crate::belief::put;
use crate::budget::Limit;
use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::algorithms::plans::Path;
use crate::search::algorithms::task::SearchTask;
use crate::search::heuristics::Heuristic;
use crate::search::keys::{Key, NodeId, Store};
use crate::search::limits::{Halt, Limits, Monitor};
use crate::search::space::{Parent, Space, Successor, Successors};
use crate::task::{MoveId, Time};

/// Different best plans.
pub(crate) struct Enumerated {
    pub plans: Vec<Path>,
    /// What stopped the listing before it had all that were wanted.
    pub stopped: Option<Limit>,
}

/// A node on the present path, with its successors that are still to be tried.
struct Level<'a> {
    successors: Successors<'a>,
    tried: usize,
    /// Whether a plan goes through the node.
    has_plan: bool,
}

impl<'a> Level<'a> {
    fn new(limits: Limits<'a>) -> Self {
        let mut successors = Successors::new(limits);
        successors.exhaustive = true;
        Self { successors, tried: 0, has_plan: false }
    }
}

/// The search gives each other plan in turn.
pub(crate) struct AllPlans<'a> {
    spaces: &'a SearchTask<'a>,
    space: &'a mut dyn Space,
    heuristic: &'a Heuristic,
    limits: Limits<'a>,
    /// The length and the cost of a best plan.
    length: usize,
    cost: Rounded,
    /// The least that a move costs if it costs anything.
    unit: f64,
    listed: HashSet<Vec<usize>>,
    /// The keys, each with its depth and cost, through which no plan goes.
    planless: Store,
    levels: Vec<Level<'a>>,
    path: Vec<MoveId>,
    bytes: Vec<u8>,
}

impl<'a> AllPlans<'a> {
    /// The space must keep every action and merge no symmetric nodes.
    pub fn new(
        spaces: &'a SearchTask<'a>,
        space: &'a mut dyn Space,
        heuristic: &'a Heuristic,
        best: &Path,
        limits: Limits<'a>,
    ) -> Result<Self, Halt> {
        let (mut first, analysis) = (Level::new(limits), spaces.analysis);
        space.start(&mut first.successors);
        Ok(Self {
            spaces,
            space,
            heuristic,
            limits,
            length: best.len(),
            cost: Rounded::of(spaces.cost(best)?),
            unit: analysis.objective.as_ref().map_or(0.0, |_| analysis.least_positive_cost()),
            listed: HashSet::from_iter([best.actions.clone()]),
            planless: Store::default(),
            levels: vec![first],
            path: Vec::new(),
            bytes: Vec::new(),
        })
    }

    /// Leaves a node whose successors have all been tried.
    fn go_back(&mut self) {
        let has_plan = self.levels.pop().is_some_and(|level| level.has_plan);
        let steps = self.levels.len();
        if let Some(outer) = self.levels.last_mut() {
            outer.has_plan |= has_plan;
            let parent = &outer.successors.children[outer.tried - 1];
            if !has_plan {
                self.planless.add(
                    identity(&outer.successors, parent, steps - 1, &mut self.bytes),
                    parent.edge,
                    0,
                );
            }
        }
    }
}

impl Algorithm for AllPlans<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let (steps, length) = (self.levels.len().saturating_sub(1), self.length);
        let Some(level) = self.levels.last_mut() else { return Ok(Advance::Exhausted) };
        let held = 2 * self.listed.len() * (length + 4) * size_of::<usize>()
            + (steps + 1) * level.successors.bytes();
        level.successors.account(monitor, &self.planless, held)?;
        let Some(child) = level.successors.children.get(level.tried) else {
            self.go_back();
            return Ok(Advance::Unfinished);
        };
        level.tried += 1;
        self.path.truncate(steps.saturating_sub(1));
        if steps > 0 {
            self.path.push(child.edge.by);
        }
        let key = level.successors.key(child).bytes;
        let is_in_reach = |distance: u32| {
            steps + distance as usize <= length
                && Rounded::of(child.cost + self.unit * f64::from(distance)) <= self.cost
        };
        if !self.heuristic.estimate(key).is_some_and(is_in_reach) {
            return Ok(Advance::Unfinished);
        }
        if steps == length {
            let plan =
                Path { start: None, ..self.spaces.path(MoveId(0), self.path.iter().copied()) };
            level.has_plan |= child.unmet == 0;
            // Several starts can have a plan in common.
            if child.unmet == 0 && self.listed.insert(plan.actions.clone()) {
                return Ok(Advance::Plan(plan));
            }
        } else if self
            .planless
            .find(identity(&level.successors, child, steps, &mut self.bytes))
            .is_none()
        {
            let (time, mut inner) = (Time(self.spaces.start.0 + steps), Level::new(self.limits));
            inner.successors.expand(
                self.space,
                NodeId::NONE,
                Parent { key, time, unmet: child.unmet, cost: child.cost, path: &self.path },
            );
            self.levels.push(inner);
        }
        Ok(Advance::Unfinished)
    }
}

/// The key of `node`, with the steps and the cost that it was reached at.
fn identity<'b>(
    successors: &Successors<'_>,
    node: &Successor,
    steps: usize,
    bytes: &'b mut Vec<u8>,
) -> Key<'b> {
    bytes.clear();
    put(bytes, steps as f64);
    put(bytes, node.cost);
    bytes.extend_from_slice(successors.key(node).bytes);
    Key::of(bytes)
}
