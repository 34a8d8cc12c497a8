//! Replaying the plans that a search finds, with none of its shortcuts, before they are given out.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::algorithms::{Enumerated, Path, Rounded};
use super::analysis::{Objective, Task};
use super::limits::{Halt, Statistics};
use crate::budget::Limit;
use crate::code::Actions;
use crate::task::Metric;

/// A plan that has been replayed.
pub(crate) struct Replayed {
    pub steps: Actions,
    /// The plan's cost, if the task has a metric.
    pub cost: Option<f64>,
    pub shortest: bool,
    pub cheapest: bool,
}

/// The plans of a search that have been replayed.
pub(super) struct AllReplayed {
    pub plans: Vec<Replayed>,
    /// The limit that cut the search or the replay short.
    pub stopped: Option<Limit>,
}

/// Replays the plans of one search.
pub(super) struct Replayer<'a> {
    task: &'a Task<'a>,
    objective: Option<&'a Objective>,
    /// Whether the search goes by that cost, and no step lowers it.
    is_minimised: bool,
    /// The latest plan that has been replayed, with its cost.
    latest: Mutex<Option<(Path, f64)>>,
}

impl<'a> Replayer<'a> {
    pub fn new(task: &'a Task<'a>, objective: Option<&'a Objective>, is_minimised: bool) -> Self {
        Self { task, objective, is_minimised, latest: Mutex::new(None) }
    }

    fn lock(&self) -> MutexGuard<'_, Option<(Path, f64)>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The latest plan that has been replayed.
    pub fn latest(&self) -> Option<Path> {
        self.lock().as_ref().map(|(plan, _)| plan.clone())
    }

    /// `plan`, with what the bounds that are `proved` say of it. The latest plan is not replayed again.
    pub fn replay(&self, plan: &Path, proved: Option<&Statistics>) -> Result<Replayed, Halt> {
        let known =
            self.lock().as_ref().filter(|(latest, _)| latest == plan).map(|&(_, cost)| cost);
        let cost = known.map_or_else(|| self.task.replay(plan, self.objective), Ok)?;
        *self.lock() = Some((plan.clone(), cost));
        let cost = match (self.objective, &self.task.world.signature.metric) {
            (Some(_), _) => Some(cost),
            (None, Metric::Length) => None,
            (None, _) => Some(plan.len() as f64),
        };
        let shortest = proved.is_some_and(|proved| plan.len() <= proved.lower_bound);
        let is_least = |cost| {
            self.is_minimised
                && proved.is_some_and(|proved| Rounded::of(cost) <= Rounded::of(proved.cost_bound))
        };
        let steps = self.task.actions.select(plan.actions.iter().copied());
        Ok(Replayed { steps, cost, shortest, cheapest: cost.map_or(shortest, is_least) })
    }

    /// Each plan that was `found`, as far as the limits allow. If they allow none,
    /// the latest plan that has been replayed stands in.
    pub fn replay_all(&self, found: &Enumerated, proved: &Statistics) -> Result<AllReplayed, Halt> {
        let mut replayed = Vec::new();
        for plan in &found.plans {
            match self.replay(plan, Some(proved)) {
                Ok(plan) => replayed.push(plan),
                Err(Halt::Limit(limit)) => {
                    if replayed.is_empty() {
                        replayed.push(self.replay(&self.latest().ok_or(limit)?, Some(proved))?);
                    }
                    return Ok(AllReplayed { plans: replayed, stopped: Some(limit) });
                }
                Err(halt) => return Err(halt),
            }
        }
        Ok(AllReplayed { plans: replayed, stopped: found.stopped })
    }
}
