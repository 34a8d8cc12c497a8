//! The settings of a search, and keeping to them.

mod clock;
mod filters;
mod monitor;
mod options;
mod reductions;
mod statistics;
mod tuning;

pub(crate) use self::clock::{Clock, Slice, Work, to_the_end};
pub(crate) use self::filters::Filters;
pub(crate) use self::monitor::{Halt, Limits, Monitor};
pub use self::options::{Cancel, Search, Strategy};
pub use self::reductions::{Reduction, Reductions};
pub use self::statistics::{KeyContents, Limit, Statistics};
pub(crate) use self::tuning::TUNING;
