//! Workers, and the threads they run on.

use std::sync::{Mutex, PoisonError};

/// The most threads that a search starts.
const MAX_THREADS: usize = 256;

/// Spreads jobs over threads, each with its own worker. No thread starts before it is needed.
pub(super) struct Crew<W, F> {
    hire: F,
    workers: Vec<Mutex<W>>,
    threads: usize,
    #[cfg(feature = "threads")]
    pool: Option<rayon::ThreadPool>,
}

impl<W: Send, F: Fn() -> W> Crew<W, F> {
    /// `threads` is 0 for one on each core.
    pub fn new(threads: usize, hire: F) -> Self {
        Self {
            workers: vec![Mutex::new(hire())],
            hire,
            threads: if cfg!(feature = "threads") { threads.min(MAX_THREADS) } else { 1 },
            #[cfg(feature = "threads")]
            pool: None,
        }
    }

    /// The worker of the calling thread.
    pub fn leader(&mut self) -> &mut W {
        self.workers[0].get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many jobs to hand over at once, so that all threads finish at about the same time.
    pub fn appetite(&mut self) -> usize {
        if self.threads == 0 {
            self.threads = std::thread::available_parallelism().map_or(1, usize::from);
        }
        if self.threads == 1 { 1 } else { 16 * self.threads }
    }

    /// Does all `jobs`.
    pub fn run<J: Send>(&mut self, jobs: &mut [J], work: impl Fn(&mut W, &mut J) + Sync) {
        if jobs.len() > 1 && self.run_in_parallel(jobs, &work) {
            return;
        }
        jobs.iter_mut().for_each(|job| work(self.leader(), job));
    }

    /// False if no threads are to be had.
    #[cfg(feature = "threads")]
    fn run_in_parallel<J: Send>(
        &mut self,
        jobs: &mut [J],
        work: &(impl Fn(&mut W, &mut J) + Sync),
    ) -> bool {
        use rayon::prelude::*;

        if self.pool.is_none() && self.threads > 1 {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
            self.pool = builder.stack_size(8 << 20).build().ok();
            self.threads = self.pool.as_ref().map_or(1, rayon::ThreadPool::current_num_threads);
            self.workers.resize_with(self.threads, || Mutex::new((self.hire)()));
        }
        let Some(pool) = &self.pool else { return false };
        let workers = &self.workers;
        pool.install(|| {
            jobs.par_iter_mut().with_max_len(1).for_each(|job| {
                let worker = &workers[rayon::current_thread_index().unwrap_or(0)];
                work(&mut worker.lock().unwrap_or_else(PoisonError::into_inner), job);
            });
        });
        true
    }

    #[cfg(not(feature = "threads"))]
    fn run_in_parallel<J>(&mut self, _: &mut [J], _: &impl Fn(&mut W, &mut J)) -> bool {
        let _ = &self.hire;
        false
    }
}
