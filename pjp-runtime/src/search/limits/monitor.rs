//! Checking a search's limits and reporting its progress.

use std::time::{Duration, Instant};

use super::options::{Cancel, Search};
use super::statistics::{Limit, Statistics};
use crate::belief::Unanswered;

const REPORT_INTERVAL: Duration = Duration::from_millis(100);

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
        Self::Unanswered(error)
    }
}

/// The limits, which any thread may check.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub search: &'a Search,
    started: Instant,
}

impl Limits<'_> {
    /// Fails if the search must stop, given that it takes this many `bytes`.
    pub fn check(&self, bytes: usize) -> Result<(), Limit> {
        let Search { cancel, time_limit, memory_limit, .. } = self.search;
        if cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Err(Limit::Cancelled)
        } else if time_limit.is_some_and(|limit| self.started.elapsed() >= limit) {
            Err(Limit::Time)
        } else if bytes > *memory_limit {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }
}

/// The statistics, which the thread that leads the search keeps.
pub(crate) struct Monitor<'a> {
    pub limits: Limits<'a>,
    pub statistics: Statistics,
    /// The bytes taken by what lasts for the whole search.
    pub overhead: usize,
    reported: Duration,
}

impl<'a> Monitor<'a> {
    pub fn new(search: &'a Search) -> Self {
        Self {
            limits: Limits { search, started: Instant::now() },
            statistics: Statistics::default(),
            overhead: 0,
            reported: Duration::ZERO,
        }
    }

    pub fn search(&self) -> &'a Search {
        self.limits.search
    }

    /// Reports progress, and fails unless the search may go on and grow to this many `bytes`.
    pub fn admit(&mut self, bytes: usize) -> Result<(), Limit> {
        self.limits.check(self.overhead + bytes)?;
        self.statistics.memory = self.statistics.memory.max(self.overhead + bytes);
        if let Some(report) = &self.search().progress {
            let statistics = self.snapshot();
            if statistics.elapsed >= self.reported + REPORT_INTERVAL {
                self.reported = statistics.elapsed;
                report(&statistics);
            }
        }
        Ok(())
    }

    /// Notes that no plan has fewer than `steps`, and fails if no longer plan is wanted.
    pub fn prove_at_least(&mut self, steps: usize) -> Result<(), Limit> {
        self.statistics.lower_bound = self.statistics.lower_bound.max(steps);
        if steps > self.search().max_depth { Err(Limit::Depth) } else { Ok(()) }
    }

    pub fn snapshot(&self) -> Statistics {
        Statistics { elapsed: self.limits.started.elapsed(), ..self.statistics }
    }
}
