//! Spreading work over threads.

#[cfg_attr(not(feature = "threads"), path = "one_thread.rs")]
mod threads;
mod workers;

pub(crate) use self::workers::{Workers, count_threads};
