//! Workers, and the jobs that they share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::threads::Threads;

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
