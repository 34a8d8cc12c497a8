//! `--time-limit` and `--memory-limit`, which hold for the whole process.
//!
//! A search keeps to them by itself, and then says how far it got. All other work, such as reading a
//! large file, is watched from a second thread, which ends the process once it is well past a limit.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pjp::__private::budget::Budget;
use pjp::{Limit, Statistics};

use crate::arguments::Arguments;

/// How long past the time limit the process is ended. A search needs some of that to replay its plan.
const TIME_MARGIN: Duration = Duration::from_millis(300);
/// How far past the memory limit it is ended, so that a search that stops in time can still report.
const MEMORY_MARGIN: usize = 24 << 20;
/// No process fills memory faster than this many bytes a millisecond, so it need not be looked at sooner.
const FILLING_SPEED: usize = 4 << 20;
/// The least and the most milliseconds between two looks.
const INTERVALS: (usize, usize) = (2, 50);

pub struct Limits {
    began: Instant,
    time: Option<Duration>,
    memory: usize,
    /// Whether the process took more memory than that at the last look.
    is_over_memory: AtomicBool,
    /// Whether the result is known, and only remains to be written.
    are_lifted: Mutex<bool>,
    progress: Mutex<Statistics>,
}

fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Limits {
    /// Limits that count from now.
    pub fn new(arguments: &Arguments) -> Self {
        Self {
            began: Instant::now(),
            time: arguments.time_limit,
            memory: usize::try_from(arguments.memory_limit.saturating_mul(1 << 20))
                .unwrap_or(usize::MAX),
            is_over_memory: AtomicBool::new(false),
            are_lifted: Mutex::new(false),
            progress: Mutex::default(),
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.time.map(|time| time.saturating_sub(self.began.elapsed()))
    }

    pub fn memory_left(&self) -> usize {
        self.memory.saturating_sub(resident_bytes())
    }

    /// Keeps how far the search has got, in case the process is ended.
    pub fn note_progress(&self, statistics: &Statistics) {
        *lock(&self.progress) = *statistics;
    }

    /// How far the search had got, with the time and the memory of the process.
    pub fn progress(&self) -> Statistics {
        let mut progress = *lock(&self.progress);
        progress.elapsed = self.began.elapsed();
        progress.memory = progress.memory.max(resident_bytes());
        progress
    }

    /// Lets the command write its result, however long that takes.
    pub fn lift(&self) {
        *lock(&self.are_lifted) = true;
    }

    /// Waits until the sender of `running` is dropped. If the process gets well past a limit first, this
    /// calls `end`, and meanwhile the command cannot begin to write its result.
    pub fn watch(&self, running: &Receiver<()>, end: impl FnOnce(Limit)) {
        let mut resident = 0;
        loop {
            let interval = (self.memory.saturating_sub(resident) / FILLING_SPEED)
                .clamp(INTERVALS.0, INTERVALS.1);
            if running.recv_timeout(Duration::from_millis(interval as u64))
                != Err(RecvTimeoutError::Timeout)
            {
                return;
            }
            resident = resident_bytes();
            self.is_over_memory.store(resident > self.memory, Relaxed);
            let limit = if resident > self.memory.saturating_add(MEMORY_MARGIN) {
                Limit::Memory
            } else if self
                .time
                .is_some_and(|time| self.began.elapsed() > time.saturating_add(TIME_MARGIN))
            {
                Limit::Time
            } else {
                continue;
            };
            let are_lifted = lock(&self.are_lifted);
            if !*are_lifted {
                end(limit);
            }
            return;
        }
    }
}

impl Budget for Limits {
    fn check(&self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.memory || self.is_over_memory.load(Relaxed) {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }

    fn limits_memory(&self) -> bool {
        true
    }
}
