//! One step of the world. [`Transition`] holds its order, for every way of keeping a history.

mod clock;
mod motion;
mod step;
mod watch;

pub(crate) use self::motion::{Dynamics, Motion, Tracked};
pub(crate) use self::step::{Hearsay, Memory, NextState, Refusal, Transition};
