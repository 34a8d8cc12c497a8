//! Workers, and the threads they run on.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Spreads jobs over threads, each with its own worker. No thread starts before it is needed.
pub(super) struct Crew<W, F> {
    hire: F,
    workers: Vec<Desk<W>>,
    threads: Threads,
}

/// A thread's worker. The thread hires it itself, which with the alignment keeps its memory apart
/// from that of the others.
#[repr(align(128))]
struct Desk<W>(Mutex<Option<W>>);

impl<W: Send, F: Fn() -> W + Sync> Crew<W, F> {
    /// `threads` is 0 for one on each core.
    pub fn new(threads: usize, hire: F) -> Self {
        Self { workers: vec![Desk(Mutex::new(None))], hire, threads: Threads::new(threads) }
    }

    /// The worker of the calling thread.
    pub fn leader(&mut self) -> &mut W {
        let desk = self.workers[0].0.get_mut().unwrap_or_else(PoisonError::into_inner);
        desk.get_or_insert_with(&self.hire)
    }

    pub fn threads(&mut self) -> usize {
        self.threads.count()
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
        self.run_beside(jobs, work, || {});
    }

    /// Does all `jobs`. The calling thread does `chore` before it joins in.
    pub fn run_beside<J: Send>(
        &mut self,
        jobs: &mut [J],
        work: impl Fn(&mut W, &mut J) + Sync,
        mut chore: impl FnMut(),
    ) {
        let threads = if jobs.len() > 1 { self.threads.start() } else { 1 };
        if self.workers.len() < threads {
            self.workers.resize_with(threads, || Desk(Mutex::new(None)));
        }
        let (queue, workers, hire) = (Mutex::new(jobs.iter_mut()), &self.workers, &self.hire);
        let drain = |thread: usize| {
            let mut desk = lock(&workers[thread].0);
            let worker = desk.get_or_insert_with(hire);
            std::iter::from_fn(|| lock(&queue).next()).for_each(|job| work(worker, job));
        };
        self.threads.broadcast(threads, &drain, &mut chore);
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

    /// Calls `work` on this many `threads`, with the number of each. The calling thread, which is
    /// number 0, does `chore` first.
    fn broadcast(&self, threads: usize, work: &(dyn Fn(usize) + Sync), chore: &mut dyn FnMut()) {
        let mut lead = || {
            chore();
            work(0);
        };
        match &self.helpers {
            Some(helpers) if threads > 1 => helpers.in_place_scope(|scope| {
                (1..threads).for_each(|thread| scope.spawn(move |_| work(thread)));
                lead();
            }),
            _ => lead(),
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

    fn broadcast(&self, _: usize, work: &(dyn Fn(usize) + Sync), chore: &mut dyn FnMut()) {
        chore();
        work(0);
    }
}
