//! How to search, and within what limits.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::reductions::{Reduction, Reductions};
use super::statistics::Statistics;
use crate::budget::DEFAULT_MEMORY;

/// Which search to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// A best plan, found by leaving out all that provably cannot matter.
    #[default]
    Optimal,
    /// A shortest plan, found by the paper's plain breadth-first search over all histories.
    Bfs,
    /// Any plan as early as can be, and then better ones within a bounded effort.
    Fast,
}

/// Stops a search from another thread.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A token that has not been cancelled. Its clones are the same token.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every search with this token stop soon.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    #[must_use]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

type Reporter = dyn Fn(&Statistics) + Send + Sync;

/// The settings of a search.
///
/// By default it finds a best plan, on all cores, with no limit but 4 GiB of memory. A best plan is a
/// shortest one, or under `(:metric minimize (total-cost))` a shortest of the cheapest.
#[derive(Clone)]
#[must_use]
pub struct Search {
    pub(crate) strategy: Strategy,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) memory_limit: usize,
    pub(crate) max_depth: usize,
    pub(crate) threads: usize,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) progress: Option<Arc<Reporter>>,
    pub(crate) counts_steps: bool,
    pub(crate) stops_at_first: bool,
    pub(crate) seed: Option<u64>,
    pub(crate) eager: bool,
    pub(crate) switched_off: Reductions,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            time_limit: None,
            memory_limit: DEFAULT_MEMORY,
            max_depth: usize::MAX,
            threads: 0,
            cancel: None,
            progress: None,
            counts_steps: false,
            stops_at_first: false,
            seed: None,
            eager: false,
            switched_off: Reductions::default(),
        }
    }
}

impl Search {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the search.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Looks for the fewest steps, even if the task has a metric.
    pub fn ignore_metric(self) -> Self {
        Self { counts_steps: true, ..self }
    }

    /// Stops [`Strategy::Fast`] at the first plan that it finds, which is the same on every machine.
    pub fn first(self) -> Self {
        Self { stops_at_first: true, ..self }
    }

    /// Breaks ties in an order that depends on `seed` alone, and not in the order of the task's actions.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Stops after this much wall-clock time. The replay of a plan that is found by then gets 0.1 s more.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops before the search's own data, with the beliefs that it works out, outgrows this many bytes.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Looks only for plans of at most this many steps.
    pub fn max_depth(self, steps: usize) -> Self {
        Self { max_depth: steps, ..self }
    }

    /// Uses this many threads, or one for each core if 0. The plan does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Stops when `token` is cancelled.
    pub fn cancel_with(self, token: &Cancel) -> Self {
        Self { cancel: Some(token.clone()), ..self }
    }

    /// Calls `report` about ten times a second, on the thread that started the search.
    pub fn on_progress(self, report: impl Fn(&Statistics) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Uses from the first node on what is otherwise kept for large tasks, so that small tasks can
    /// test it.
    #[doc(hidden)]
    pub fn eager(self) -> Self {
        Self { eager: true, ..self }
    }

    /// Switches `reduction` off, so that a test or a benchmark can compare.
    #[doc(hidden)]
    pub fn without(mut self, reduction: Reduction) -> Self {
        self.switched_off.add_if(reduction, true);
        self
    }

    /// Whether `reduction` is switched on.
    pub(crate) fn allows(&self, reduction: Reduction) -> bool {
        !self.switched_off.contains(reduction)
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("strategy", &self.strategy)
            .field("time_limit", &self.time_limit)
            .field("memory_limit", &self.memory_limit)
            .field("max_depth", &self.max_depth)
            .field("threads", &self.threads)
            .field("first", &self.stops_at_first)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
