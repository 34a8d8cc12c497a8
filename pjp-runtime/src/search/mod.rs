//! Finding plans.
//!
//! From the bottom up: `limits`, `parallel`, `analysis`, `bound`, `space`, `algorithms`, `advice`, `run`.

mod advice;
mod algorithms;
mod analysis;
mod bound;
mod limits;
mod parallel;
mod run;
mod space;

pub use self::limits::{Cancel, Limit, Reductions, Search, Statistics, Strategy};
pub(crate) use self::limits::{Filters, Halt};
pub(crate) use self::run::{Replayed, Report, run_search};
