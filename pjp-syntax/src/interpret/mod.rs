//! A checked model as a `Domain`: the run-time back end.
//!
//! It lives beside the checker because the checker's warnings run the task too.

mod action;
mod frame;
mod joins;
#[cfg(feature = "planner")]
mod pattern;
#[cfg(feature = "planner")]
mod state;
mod task;

pub use self::action::GroundAction;
pub(crate) use self::frame::Progress;
#[cfg(feature = "planner")]
pub use self::state::{Agent, Beliefs, State, Variable};
pub(crate) use self::task::Grounding;
pub use self::task::Task;
