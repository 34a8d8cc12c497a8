//! A checked model as a `Domain`: the run-time back end.
//!
//! It lives beside the checker because the checker's warnings run the task too.

mod action;
mod frame;
mod task;

pub use self::action::GroundAction;
pub use self::task::Task;
