//! A search's own time, which stands still while it is paused.
//!
//! A search is a future that is pending whenever its slice is over. It waits for nothing else, so
//! it needs no executor and no waker.

use std::pin::Pin;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use web_time::Instant;

use super::statistics::Statistics;

/// A slice that has no end.
const ENDLESS: u64 = u64::MAX;

/// A part of a search that may pause. Behind the box it is compiled once, and not for each task.
pub(crate) type Work<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// How long a search runs before it pauses.
#[derive(Clone, Copy)]
pub(crate) enum Slice {
    Time(Duration),
    Nodes(u64),
}

/// What a search shares with whoever runs it. Times are in nanoseconds.
pub(super) struct Clock {
    created: Instant,
    /// The time since then that does not count.
    paused: AtomicU64,
    /// The search's own time at the end of the last slice, and at the end of this one.
    stopped: AtomicU64,
    deadline: AtomicU64,
    nodes_left: AtomicU64,
    statistics: Mutex<Statistics>,
}

pub(super) fn nanoseconds(time: Duration) -> u64 {
    u64::try_from(time.as_nanos()).unwrap_or(ENDLESS)
}

impl Clock {
    /// The clock runs, and the search does not pause until it is given a slice.
    pub fn new() -> Self {
        let [paused, stopped, deadline, nodes_left] = [0, 0, ENDLESS, ENDLESS].map(AtomicU64::new);
        Self {
            created: Instant::now(),
            paused,
            stopped,
            deadline,
            nodes_left,
            statistics: Mutex::default(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.created.elapsed().saturating_sub(Duration::from_nanos(self.paused.load(Relaxed)))
    }

    /// Runs `search`, which reads this clock, for one `slice`.
    pub fn run<T>(
        &self,
        search: Pin<&mut (impl Future<Output = T> + ?Sized)>,
        slice: Slice,
    ) -> Poll<T> {
        let stopped = self.stopped.load(Relaxed);
        self.paused.store(nanoseconds(self.created.elapsed()).saturating_sub(stopped), Relaxed);
        let (deadline, nodes) = match slice {
            Slice::Time(time) => (stopped.saturating_add(nanoseconds(time)), ENDLESS),
            Slice::Nodes(nodes) => (ENDLESS, nodes),
        };
        self.deadline.store(deadline, Relaxed);
        self.nodes_left.store(nodes, Relaxed);
        let result = poll(search);
        self.stopped.store(nanoseconds(self.elapsed()), Relaxed);
        result
    }

    /// Counts `nodes` against the slice, and says whether it is over.
    #[inline]
    pub(super) fn is_slice_over(&self, nodes: u64) -> bool {
        let (deadline, left) = (self.deadline.load(Relaxed), self.nodes_left.load(Relaxed));
        if left != ENDLESS {
            self.nodes_left.store(left.saturating_sub(nodes), Relaxed);
            return left <= nodes;
        }
        deadline != ENDLESS && nanoseconds(self.elapsed()) >= deadline
    }

    pub(super) fn publish(&self, statistics: &Statistics) {
        *self.statistics.lock().unwrap_or_else(PoisonError::into_inner) = *statistics;
    }

    /// The statistics at the end of the last slice.
    pub fn statistics(&self) -> Statistics {
        let elapsed = Duration::from_nanos(self.stopped.load(Relaxed));
        Statistics { elapsed, ..*self.statistics.lock().unwrap_or_else(PoisonError::into_inner) }
    }
}

/// Returns in the next slice.
pub(super) async fn next_slice() {
    let mut has_paused = false;
    std::future::poll_fn(|_| {
        if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
}

/// Runs `search` until it pauses or ends.
pub(super) fn poll<T>(search: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Poll<T> {
    search.poll(&mut Context::from_waker(Waker::noop()))
}
