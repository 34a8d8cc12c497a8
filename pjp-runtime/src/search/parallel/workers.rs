//! Workers, and the jobs that they share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::threads::Threads;

/// How many threads a search gets that asks for so many, or with 0 for one on each core.
pub(crate) fn count_threads(wanted: usize) -> usize {
    Threads::new(wanted).count()
}

/// Spreads jobs over threads, each with its own worker. No thread starts before it is needed.
pub(crate) struct Workers<'a, W> {
    create: Box<dyn Fn() -> W + Send + Sync + 'a>,
    slots: Vec<WorkerSlot<W>>,
    threads: Threads,
}

/// A thread's worker. The thread creates it itself, which with the alignment keeps its memory apart
/// from that of the others.
#[repr(align(128))]
struct WorkerSlot<W>(Mutex<Option<W>>);

impl<'a, W: Send> Workers<'a, W> {
    /// `threads` is 0 for one on each core.
    pub fn new(threads: usize, create: impl Fn() -> W + Send + Sync + 'a) -> Self {
        let create = Box::new(create);
        Self { slots: vec![WorkerSlot(Mutex::new(None))], create, threads: Threads::new(threads) }
    }

    /// The worker of the calling thread.
    pub fn local(&mut self) -> &mut W {
        let slot = self.slots[0].0.get_mut().unwrap_or_else(PoisonError::into_inner);
        slot.get_or_insert_with(&self.create)
    }

    /// How many jobs to hand over at once, so that all threads finish at about the same time.
    pub fn jobs_per_round(&mut self) -> usize {
        match self.threads.count() {
            1 => 1,
            threads => 24 * threads,
        }
    }

    /// Does all `jobs`.
    pub fn run<J: Send>(&mut self, jobs: &mut [J], work: impl Fn(&mut W, &mut J) + Sync) {
        self.run_beside(jobs, work, || {});
    }

    /// Does all `jobs`. The calling thread does `serial_part` before it joins in.
    pub fn run_beside<J: Send>(
        &mut self,
        jobs: &mut [J],
        work: impl Fn(&mut W, &mut J) + Sync,
        mut serial_part: impl FnMut(),
    ) {
        let threads = if jobs.len() > 1 { self.threads.start() } else { 1 };
        if self.slots.len() < threads {
            self.slots.resize_with(threads, || WorkerSlot(Mutex::new(None)));
        }
        let (queue, workers, create) = (Mutex::new(jobs.iter_mut()), &self.slots, &self.create);
        let drain = |thread: usize| {
            let mut slot = lock(&workers[thread].0);
            let worker = slot.get_or_insert_with(create);
            std::iter::from_fn(|| lock(&queue).next()).for_each(|job| work(worker, job));
        };
        self.threads.broadcast(threads, &drain, &mut serial_part);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
