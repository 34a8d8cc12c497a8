//! Finding plans.
//!
//! From the bottom up: `limits`, `parallel`, `analysis`, `bound`, `space`, `algorithms`, `advice`,
//! `prepare`, `replay`, `run`.

mod advice;
mod algorithms;
mod analysis;
mod heuristics;
mod keys;
mod limits;
mod parallel;
mod prepare;
mod replay;
mod run;
mod space;
mod symmetry;
#[cfg(test)]
mod tests;

pub use self::limits::{Cancel, KeyContents, Reduction, Reductions, Search, Statistics, Strategy};
pub(crate) use self::limits::{Filters, Halt, Limits, SearchBudget, Slice, Work};
pub(crate) use self::replay::Replayed;
pub(crate) use self::run::{Report, Request, run_search};
