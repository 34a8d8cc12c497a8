//! Workers, and the threads they run on.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Spreads jobs over threads, each with its own worker. No thread starts before it is needed.
pub(super) struct Crew<W, F> {
    hire: F,
    workers: Vec<Mutex<W>>,
    threads: Threads,
}

impl<W: Send, F: Fn() -> W> Crew<W, F> {
    /// `threads` is 0 for one on each core.
    pub fn new(threads: usize, hire: F) -> Self {
        Self { workers: vec![Mutex::new(hire())], hire, threads: Threads::new(threads) }
    }

    /// The worker of the calling thread.
    pub fn leader(&mut self) -> &mut W {
        self.workers[0].get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many jobs to hand over at once, so that all threads finish at about the same time.
    pub fn appetite(&mut self) -> usize {
        match self.threads.count() {
            1 => 1,
            threads => 24 * threads,
        }
    }

    /// Does all `jobs`.
    pub fn run<J: Send>(&mut self, jobs: &mut [J], work: impl Fn(&mut W, &mut J) + Sync) {
        let threads = if jobs.len() > 1 { self.threads.start() } else { 1 };
        if self.workers.len() < threads {
            self.workers.resize_with(threads, || Mutex::new((self.hire)()));
        }
        let (queue, workers) = (Mutex::new(jobs.iter_mut()), &self.workers);
        let drain = |thread: usize| {
            let worker = &mut *lock(&workers[thread]);
            std::iter::from_fn(|| lock(&queue).next()).for_each(|job| work(worker, job));
        };
        self.threads.broadcast(threads, &drain);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The calling thread and its helpers. This is not generic, so that it is compiled only once.
#[cfg(feature = "threads")]
struct Threads {
    wanted: usize,
    helpers: Option<rayon::ThreadPool>,
}

#[cfg(feature = "threads")]
impl Threads {
    const MOST: usize = 256;

    fn new(wanted: usize) -> Self {
        Self { wanted: wanted.min(Self::MOST), helpers: None }
    }

    fn count(&mut self) -> usize {
        if self.wanted == 0 {
            self.wanted = std::thread::available_parallelism().map_or(1, usize::from);
        }
        self.wanted
    }

    /// Starts the helpers if they are to be had, and gives the number of threads.
    fn start(&mut self) -> usize {
        if self.helpers.is_none() && self.count() > 1 {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(self.wanted - 1);
            self.helpers = builder.stack_size(8 << 20).build().ok();
            self.wanted =
                1 + self.helpers.as_ref().map_or(0, rayon::ThreadPool::current_num_threads);
        }
        self.wanted
    }

    /// Calls `work` on this many `threads`, with the number of each.
    fn broadcast(&self, threads: usize, work: &(dyn Fn(usize) + Sync)) {
        match &self.helpers {
            Some(helpers) if threads > 1 => helpers.in_place_scope(|scope| {
                (1..threads).for_each(|thread| scope.spawn(move |_| work(thread)));
                work(0);
            }),
            _ => work(0),
        }
    }
}

#[cfg(not(feature = "threads"))]
struct Threads;

#[cfg(not(feature = "threads"))]
#[allow(clippy::unused_self, reason = "it stands in for the type with threads")]
impl Threads {
    fn new(_: usize) -> Self {
        Self
    }

    fn count(&mut self) -> usize {
        1
    }

    fn start(&mut self) -> usize {
        1
    }

    fn broadcast(&self, _: usize, work: &(dyn Fn(usize) + Sync)) {
        work(0);
    }
}
