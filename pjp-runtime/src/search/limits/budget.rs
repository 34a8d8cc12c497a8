//! The limits of one search, as a budget that all its work runs within.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::task::Poll;
use std::time::Duration;

use super::clock::{Clock, Slice, Work, nanoseconds, poll};
use super::options::{Cancel, Search};
use super::statistics::Statistics;
use super::tuning::TUNING;
use crate::budget::{self, Budget, Limit};

pub(crate) struct SearchBudget {
    pub(super) clock: Clock,
    cancel: Option<Cancel>,
    time_limit: Option<Duration>,
    memory_limit: usize,
    /// The bytes that the search holds, besides those of the loop that asks.
    held: AtomicUsize,
    /// The most bytes that have been allowed.
    peak: AtomicUsize,
    /// Up to this time, in nanoseconds, neither the time limit nor cancelling stops the search.
    grace_until: AtomicU64,
}

impl SearchBudget {
    pub fn new(search: &Search) -> Arc<Self> {
        let (held, peak, grace_until) = Default::default();
        let &Search { ref cancel, time_limit, memory_limit, .. } = search;
        Arc::new(Self {
            clock: Clock::new(),
            cancel: cancel.clone(),
            time_limit,
            memory_limit,
            held,
            peak,
            grace_until,
        })
    }

    /// Runs `search`, whose limits have this budget, for one `slice`.
    pub fn run_slice<T>(
        self: &Arc<Self>,
        search: Pin<&mut (impl Future<Output = T> + ?Sized)>,
        slice: Slice,
    ) -> Poll<T> {
        budget::within(Arc::clone(self) as _, || self.clock.run(search, slice))
    }

    /// Runs such a `search` without a pause.
    pub fn run_to_the_end<T>(self: &Arc<Self>, mut search: Work<'_, T>) -> T {
        budget::within(Arc::clone(self) as _, || {
            loop {
                if let Poll::Ready(result) = poll(search.as_mut()) {
                    return result;
                }
            }
        })
    }

    /// The statistics at the end of the last slice.
    pub fn statistics(&self) -> Statistics {
        Statistics { memory: self.peak(), ..self.clock.statistics() }
    }

    pub(super) fn hold(&self, bytes: usize) {
        self.held.store(bytes, Relaxed);
    }

    pub(super) fn peak(&self) -> usize {
        self.peak.load(Relaxed)
    }

    /// Lets the search go on for a moment from now, even past its time limit or after it is cancelled.
    pub(super) fn grant_grace(&self) {
        self.grace_until.store(nanoseconds(self.clock.elapsed() + TUNING.grace), Relaxed);
    }

    fn check_time(&self) -> Result<(), Limit> {
        let limit = if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Limit::Cancelled
        } else if self.time_limit.is_some_and(|limit| self.clock.elapsed() >= limit) {
            Limit::Time
        } else {
            return Ok(());
        };
        if nanoseconds(self.clock.elapsed()) < self.grace_until.load(Relaxed) {
            Ok(())
        } else {
            Err(limit)
        }
    }
}

impl Budget for SearchBudget {
    fn check(&self, bytes: usize) -> Result<(), Limit> {
        self.check_time()?;
        let total = self.held.load(Relaxed).saturating_add(bytes);
        if total > self.memory_limit {
            return Err(Limit::Memory);
        }
        if total > self.peak() {
            self.peak.fetch_max(total, Relaxed);
        }
        Ok(())
    }

    fn limits_memory(&self) -> bool {
        true
    }
}
