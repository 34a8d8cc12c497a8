//! The settings of a search, and keeping to them.

mod filters;
mod monitor;
mod options;
mod statistics;

pub(crate) use self::filters::Filters;
pub(crate) use self::monitor::{Halt, Limits, Monitor};
pub use self::options::{Cancel, Search, Strategy};
pub use self::statistics::{Limit, Reductions, Statistics};
