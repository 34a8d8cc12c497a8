//! Finding plans.
//!
//! From the bottom up: `limits`, `parallel`, `analysis`, `bound`, `space`, `algorithms`, `advice`,
//! `prepare`, `run`.

mod advice;
mod algorithms;
mod analysis;
mod bound;
mod limits;
mod parallel;
mod prepare;
mod run;
mod space;

pub use self::limits::{
    Cancel, KeyContents, Limit, Reduction, Reductions, Search, Statistics, Strategy,
};
pub(crate) use self::limits::{Clock, Filters, Halt, Limits, Slice, Work, to_the_end};
pub(crate) use self::run::{Replayed, Report, Request, run_search};
