//! Checking a search's limits and reporting its progress.

use std::time::Duration;

use super::budget::SearchBudget;
use super::clock::next_slice;
use super::options::Search;
use super::statistics::Statistics;
use super::tuning::TUNING;
use crate::belief::Unanswered;
use crate::budget::{self, Limit};

/// Why a search cannot go on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Limit(Limit),
    Unanswered(Unanswered),
    /// A step that applied once did not apply again.
    Inconsistent,
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Unanswered> for Halt {
    fn from(error: Unanswered) -> Self {
        if let Unanswered::Stopped(limit) = error {
            Self::Limit(limit)
        } else {
            Self::Unanswered(error)
        }
    }
}

/// The limits, which any thread may check.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub search: &'a Search,
    budget: &'a SearchBudget,
}

impl<'a> Limits<'a> {
    /// The search must be run by `budget`.
    pub fn new(search: &'a Search, budget: &'a SearchBudget) -> Self {
        Self { search, budget }
    }

    /// The same budget, for another `search`.
    pub fn with_search(self, search: &'a Search) -> Self {
        Self { search, ..self }
    }

    /// As [`check`](Self::check), after a pause if the slice is over.
    pub async fn pause(&self, bytes: usize) -> Result<(), Limit> {
        if self.budget.clock.is_slice_over(1) {
            next_slice().await;
        }
        self.check(bytes)
    }

    /// As [`pause`](Self::pause), at each few `position`s of a long list.
    pub async fn pause_at(&self, position: usize, bytes: usize) -> Result<(), Limit> {
        if (position + 1).is_multiple_of(TUNING.items_per_pause) {
            self.pause(bytes).await
        } else {
            Ok(())
        }
    }
    /// Fails if the search must stop, given that it takes this many `bytes` besides what it last admitted.
    #[allow(clippy::unused_self, reason = "its budget is among those of the thread")]
    pub fn check(&self, bytes: usize) -> Result<(), Limit> {
        budget::check(bytes)
    }
}

/// The statistics, which the thread that leads the search keeps.
pub(crate) struct Monitor<'a> {
    pub limits: Limits<'a>,
    pub statistics: Statistics,
    /// The bytes taken by what lasts for the whole search.
    pub overhead: usize,
    /// The effort that is left of the present turn.
    pub turn: u64,
    reported: Duration,
    /// The nodes that have been counted against slices.
    counted: u64,
}

impl<'a> Monitor<'a> {
    pub fn new(limits: Limits<'a>) -> Self {
        Self {
            limits,
            turn: u64::MAX,
            counted: 0,
            statistics: Statistics::default(),
            overhead: 0,
            reported: Duration::ZERO,
        }
    }

    pub fn search(&self) -> &'a Search {
        self.limits.search
    }

    /// Counts `effort` against the turn.
    pub fn spend(&mut self, effort: u64) {
        self.turn = self.turn.saturating_sub(effort);
    }

    /// Pauses if the slice is over.
    pub async fn pause(&mut self) {
        let nodes = self.statistics.generated - self.counted;
        self.counted += nodes;
        if self.limits.budget.clock.is_slice_over(nodes.max(1)) {
            self.limits.budget.clock.publish(&self.statistics);
            next_slice().await;
        }
    }

    /// Reports progress, and fails unless the search may go on and grow to this many `bytes`.
    pub fn admit(&mut self, bytes: usize) -> Result<(), Limit> {
        self.admit_beside(bytes, 0)
    }

    /// As [`admit`](Self::admit), beside the bytes of an `engine`, which counts itself whenever it checks the limits.
    pub fn admit_beside(&mut self, bytes: usize, engine: usize) -> Result<(), Limit> {
        self.limits.budget.hold(self.overhead);
        self.limits.check(bytes + engine)?;
        self.limits.budget.hold(self.overhead + bytes);
        if let Some(report) = &self.search().progress {
            let statistics = self.snapshot();
            if statistics.elapsed >= self.reported + TUNING.report_interval {
                self.reported = statistics.elapsed;
                report(&statistics);
            }
        }
        Ok(())
    }

    /// Prepares for the last replay. The nodes are gone by then, and it gets a moment past the time limit.
    pub fn begin_last_replay(&self) {
        self.limits.budget.hold(self.overhead);
        self.limits.budget.grant_grace();
    }

    /// Notes that no plan has fewer than `steps`, and fails if no longer plan is wanted.
    pub fn prove_at_least(&mut self, steps: usize) -> Result<(), Limit> {
        self.statistics.lower_bound = self.statistics.lower_bound.max(steps);
        if steps > self.search().max_depth { Err(Limit::Depth) } else { Ok(()) }
    }

    pub fn snapshot(&self) -> Statistics {
        let budget = self.limits.budget;
        Statistics { elapsed: budget.clock.elapsed(), memory: budget.peak(), ..self.statistics }
    }
}
