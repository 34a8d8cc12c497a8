//! The settings of a search, and keeping to them.

mod budget;
mod clock;
mod filters;
mod monitor;
mod options;
mod reductions;
mod statistics;
mod tuning;

pub(crate) use self::budget::SearchBudget;
pub(crate) use self::clock::{Slice, Work};
pub(crate) use self::filters::Filters;
pub(crate) use self::monitor::{Halt, Limits, Monitor};
pub use self::options::{Cancel, Search, Strategy};
pub use self::reductions::{Reduction, Reductions};
pub use self::statistics::{KeyContents, Statistics};
pub(crate) use self::tuning::TUNING;
