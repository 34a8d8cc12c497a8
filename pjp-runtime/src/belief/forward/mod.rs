//! The rule of `forward`: how an observer brings one picture up to the next state.

mod coverage;
mod dropping;
mod phases;
mod picture;
mod sight;

pub(crate) use self::coverage::{Coverage, Findings, Predicted, Private};
pub(crate) use self::dropping::grounds;
pub(crate) use self::phases::{Phases, can_be_missed};
pub(crate) use self::picture::{Cause, Observations, Picture};
pub(crate) use self::sight::{Scene, Sight, TakenIn, extended};
