//! The calling thread and its helpers. This is not generic, so that it is compiled only once.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use crate::budget::Budgets;
use crate::search::limits::TUNING;
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use web_time::Instant;

/// The system is asked only once, since that reads files and takes longer than a small search.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

pub(super) struct Threads {
    wanted: usize,
    helpers: Option<ThreadPool>,
    /// The number of broadcasts so far. The atomics here only end waits; rayon orders the data.
    rounds: Arc<AtomicUsize>,
}

impl Threads {
    /// `wanted` is 0 for one on each core.
    pub fn new(wanted: usize) -> Self {
        Self { wanted: wanted.min(TUNING.most_threads), helpers: None, rounds: Arc::default() }
    }

    pub fn count(&mut self) -> usize {
        if self.wanted == 0 {
            self.wanted = *CORES;
        }
        self.wanted
    }

    /// Starts the helpers if they are to be had, and gives the number of threads.
    pub fn start(&mut self) -> usize {
        if self.helpers.is_none() && self.count() > 1 {
            let builder = ThreadPoolBuilder::new().num_threads(self.wanted - 1);
            self.helpers = builder.stack_size(8 << 20).build().ok();
            self.wanted = 1 + self.helpers.as_ref().map_or(0, ThreadPool::current_num_threads);
        }
        self.wanted
    }

    /// Calls `work` on this many `threads`, with the number of each. The calling thread, which is
    /// number 0, does `serial_part` first.
    pub fn broadcast(
        &self,
        threads: usize,
        work: &(dyn Fn(usize) + Sync),
        serial_part: &mut dyn FnMut(),
    ) {
        let Some(helpers) = self.helpers.as_ref().filter(|_| threads > 1) else {
            serial_part();
            return work(0);
        };
        let (round, busy) = (self.rounds.load(Relaxed), AtomicUsize::new(threads - 1));
        helpers.in_place_scope(|scope| {
            let (busy, rounds, budgets) = (&busy, &self.rounds, Budgets::current());
            scope.spawn_broadcast(move |_, helper| {
                budgets.clone().run(|| work(1 + helper.index()));
                busy.fetch_sub(1, Relaxed);
                let rounds = Arc::clone(rounds);
                rayon_core::spawn(move || spin_while(|| rounds.load(Relaxed) <= round + 1));
            });
            rounds.fetch_add(1, Relaxed);
            serial_part();
            work(0);
            spin_while(|| busy.load(Relaxed) > 0);
        });
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.rounds.fetch_add(1, Relaxed);
    }
}

/// Stays awake while `waiting`, within `spin_time`, but gives way to any other thread.
fn spin_while(waiting: impl Fn() -> bool) {
    let began = Instant::now();
    while waiting() && began.elapsed() < TUNING.spin_time {
        std::thread::yield_now();
    }
}
