//! Tests of the search on a task that is written by hand.

mod algorithms;
mod analysis;
