//! Finding plans.
//!
//! From the bottom up: `limits`, `parallel`, `analysis`, `keys`, `symmetry`, `heuristics`, `space`,
//! `algorithms`, `advice`, `prepare`, `replay`, `run`, `policy`.
//!
//! | Word | Meaning |
//! |---|---|
//! | analysis | What is worked out from a task before any node is built |
//! | move | An action that the analysis keeps |
//! | part | One conjunct of the goal |
//! | frame | A state with the summaries of its beliefs |
//! | key | The bytes that stand for a history. A node is a key with the move that led to it. |
//! | space | What builds a node's successors |
//! | effort | Work, counted in nodes of the cheapest kind |
//! | turn | The effort that one algorithm gets before another does |
//! | slice | The time or the nodes that a program gives a search before it pauses |

mod advice;
mod algorithms;
mod analysis;
mod heuristics;
mod keys;
mod limits;
mod parallel;
mod policy;
mod prepare;
mod replay;
mod run;
mod space;
mod symmetry;
#[cfg(test)]
mod tests;

pub(crate) use self::analysis::Recordable;
pub use self::limits::{Cancel, KeyContents, Reduction, Reductions, Search, Statistics, Strategy};
pub(crate) use self::limits::{Filters, Halt, Limits, SearchBudget, Slice, Work};
pub(crate) use self::policy::{PolicyReport, PolicyRequest, policy_start, run_policy_search};
pub(crate) use self::replay::Replayed;
pub(crate) use self::run::{Report, Request, run_search};
