//! Keeping long work within its limits on time and memory.
//!
//! One step of twenty unsure agents can take minutes and gigabytes, far below the search that has the
//! limits. So whoever has limits runs the work [`within`] a [`Budget`], and each long loop calls
//! [`check`], which asks all the budgets of its thread. A loop that is stopped returns an error, and
//! leaves no half result behind.

mod address_space;
mod limit;
mod meter;
mod scope;
mod stack;

pub(crate) use self::address_space::check_room;
pub use self::limit::Limit;
pub(crate) use self::meter::Meter;
pub use self::scope::{Budget, check, within};
pub(crate) use self::scope::{Budgets, DEFAULT_MEMORY, unlimited};
pub use self::stack::{Level, on_new_stack};
