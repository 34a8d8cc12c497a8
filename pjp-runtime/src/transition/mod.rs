//! One step of the world. [`Transition`] holds its order, for every way of keeping a history.

mod clock;
mod motion;
mod step;
mod witnessed;
mod write;
mod writes;

pub(crate) use self::motion::{Motion, Tracked, WriteFilter};
pub(crate) use self::step::{Memory, NextState, Refusal, Transition};
pub(crate) use self::witnessed::Witnessed;
pub(crate) use self::writes::{Heard, Hearsay};
