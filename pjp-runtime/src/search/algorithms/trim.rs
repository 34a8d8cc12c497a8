//! Greedy action elimination (Nakhost and Müller 2010).
//!
//! It drops each step of a plan in turn, with the later ones that then fail, if the goal is still reached
//! and the cost ends no higher.

use super::cheapest::Rounded;
use super::driver::{Advance, Algorithm};
use super::spaces::Spaces;
use crate::search::limits::{Halt, Limits, Monitor};
use crate::search::space::{NodeId, Parent, Space, Successors};
use crate::task::Time;

/// Some moves, and where they lead from each start at which they all apply.
#[derive(Clone, Default)]
struct Path {
    moves: Vec<u32>,
    ends: Vec<End>,
}

#[derive(Clone)]
struct End {
    key: Vec<u8>,
    unmet: u32,
    cost: f64,
}

/// It gives each shorter plan in turn.
pub(super) struct Trim<'a> {
    spaces: &'a Spaces<'a>,
    space: Box<dyn Space + 'a>,
    successors: Successors<'a>,
    plan: Vec<u32>,
    cost: Rounded,
    /// The first steps of the plan, which stay.
    kept: Path,
    /// The same without the next step, and the position of the step that it tries next.
    trial: Option<(Path, usize)>,
}

impl<'a> Trim<'a> {
    /// `plan` has this `cost`, or 0 if none is minimised.
    pub fn new(
        spaces: &'a Spaces<'a>,
        mut space: Box<dyn Space + 'a>,
        plan: &[usize],
        cost: Rounded,
        limits: Limits<'a>,
    ) -> Self {
        let moves = &spaces.analysis.moves;
        let plan = plan
            .iter()
            .map(|&action| moves.partition_point(|one| one.action < action) as u32)
            .collect();
        let mut successors = Successors::new(limits);
        successors.exhaustive = true;
        space.start(&mut successors);
        let mut this =
            Self { spaces, space, successors, plan, cost, kept: Path::default(), trial: None };
        this.kept.ends = this.ends();
        this
    }

    fn ends(&self) -> Vec<End> {
        let children = self.successors.children.iter();
        children
            .map(|child| End {
                key: self.successors.key(child).bytes.to_vec(),
                unmet: child.unmet,
                cost: child.cost,
            })
            .collect()
    }

    /// Extends `path` by the step of the plan at this `position`, and says whether that applies.
    fn extend(
        &mut self,
        path: &mut Path,
        position: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<bool, Halt> {
        let (by, time) = (self.plan[position], Time(self.spaces.start.0 + path.moves.len()));
        self.successors.clear();
        self.successors.only = vec![by as usize];
        for &End { ref key, unmet, cost } in &path.ends {
            self.successors.expand(
                &mut *self.space,
                NodeId::NONE,
                Parent { key, time, unmet, cost, path: &path.moves },
            );
        }
        self.successors.take_error()?;
        monitor.admit(4 * self.successors.bytes())?;
        monitor.spend(path.ends.len() as u64);
        let applies = !self.successors.children.is_empty();
        if applies {
            path.moves.push(by);
            path.ends = self.ends();
        }
        Ok(applies)
    }
}

impl Algorithm for Trim<'_> {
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
        let costs = trial.ends.iter().filter(|end| end.unmet == 0).map(|end| Rounded::of(end.cost));
        if let Some(cost) = costs.min().filter(|&cost| cost <= self.cost) {
            (self.plan, self.cost) = (trial.moves, cost);
            return Ok(Advance::Plan(
                self.plan
                    .iter()
                    .map(|&by| self.spaces.analysis.moves[by as usize].action)
                    .collect(),
            ));
        }
        let mut kept = std::mem::take(&mut self.kept);
        let applies = self.extend(&mut kept, position, monitor)?;
        self.kept = kept;
        Ok(if applies { Advance::Unfinished } else { Advance::Exhausted })
    }
}
