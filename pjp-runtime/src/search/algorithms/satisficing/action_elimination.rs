//! Greedy action elimination (Nakhost and Müller 2010).
//!
//! It drops each step of a plan in turn, with the later ones that then fail, if the goal is still reached
//! and the cost ends no higher.

use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::algorithms::optimal::Rounded;
use crate::search::algorithms::plans::Path;
use crate::search::algorithms::task::SearchTask;
use crate::search::keys::NodeId;
use crate::search::limits::{Halt, Limits, Monitor};
use crate::search::space::{Parent, Space, Successor, Successors};
use crate::task::{MoveId, Time};

/// Some moves from the start, and the node that they lead to.
#[derive(Clone, Default)]
struct Prefix {
    moves: Vec<MoveId>,
    key: Vec<u8>,
    unmet: u32,
    cost: f64,
}

impl Prefix {
    fn end_at(&mut self, successors: &Successors<'_>, node: &Successor) {
        successors.key(node).bytes.clone_into(&mut self.key);
        (self.unmet, self.cost) = (node.unmet, node.cost);
    }
}

/// The search gives each shorter plan in turn.
pub(crate) struct ActionElimination<'a> {
    spaces: &'a SearchTask<'a>,
    space: Box<dyn Space + 'a>,
    successors: Successors<'a>,
    start: MoveId,
    plan: Vec<MoveId>,
    cost: Rounded,
    /// The first steps of the plan, which stay.
    kept: Prefix,
    /// The plan without the next step, and the position of the step that is tried next.
    trial: Option<(Prefix, usize)>,
}

impl<'a> ActionElimination<'a> {
    /// `plan` has this `cost`, or 0 if none is minimised.
    pub fn new(
        spaces: &'a SearchTask<'a>,
        mut space: Box<dyn Space + 'a>,
        plan: &Path,
        cost: Rounded,
        limits: Limits<'a>,
    ) -> Result<Self, Halt> {
        let (moves, start) = (&spaces.analysis.moves, MoveId::new(plan.start.unwrap_or(0)));
        let plan = plan
            .actions
            .iter()
            .map(|&action| MoveId::new(moves.partition_point(|one| one.action < action)))
            .collect();
        let (mut successors, mut kept) = (Successors::new(limits), Prefix::default());
        space.start(&mut successors);
        successors.take_error()?;
        kept.end_at(
            &successors,
            successors
                .children
                .iter()
                .find(|child| child.edge.by == start)
                .ok_or(Halt::Inconsistent)?,
        );
        Ok(Self { spaces, space, successors, start, plan, cost, kept, trial: None })
    }

    /// Extends `prefix` by the step of the plan at this `position`, and says whether that applies.
    fn extend(
        &mut self,
        prefix: &mut Prefix,
        position: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<bool, Halt> {
        let (by, &mut Prefix { ref moves, ref key, unmet, cost }) =
            (self.plan[position], &mut *prefix);
        let parent =
            Parent { key, time: Time(self.spaces.start.0 + moves.len()), unmet, cost, path: moves };
        self.successors.expand_by(&mut *self.space, NodeId::NONE, parent, [by]);
        self.successors.take_error()?;
        monitor.admit(self.successors.shared + self.successors.bytes())?;
        monitor.spend(1);
        let Some(child) = self.successors.children.first() else { return Ok(false) };
        prefix.moves.push(by);
        prefix.end_at(&self.successors, child);
        Ok(true)
    }
}

impl Algorithm for ActionElimination<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let position = self.kept.moves.len();
        if position == self.plan.len() {
            return Ok(Advance::Exhausted);
        }
        let (mut trial, next) =
            self.trial.take().unwrap_or_else(|| (self.kept.clone(), position + 1));
        if next < self.plan.len() {
            self.extend(&mut trial, next, monitor)?;
            self.trial = Some((trial, next + 1));
            return Ok(Advance::Unfinished);
        }
        if trial.unmet == 0 && Rounded::of(trial.cost) <= self.cost {
            (self.plan, self.cost) = (trial.moves, Rounded::of(trial.cost));
            return Ok(Advance::Plan(self.spaces.path(self.start, self.plan.iter().copied())));
        }
        let mut kept = std::mem::take(&mut self.kept);
        let applies = self.extend(&mut kept, position, monitor)?;
        self.kept = kept;
        Ok(if applies { Advance::Unfinished } else { Advance::Exhausted })
    }
}
