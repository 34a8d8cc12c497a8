//! The rule of `forward`: how an observer brings one picture up to the next state.

mod coverage;
mod dropping;
mod phases;
mod picture;

pub(crate) use self::coverage::{Coverage, Findings};
pub(crate) use self::dropping::{Unconfirmed, drop_missed_among, grounds};
pub(crate) use self::phases::{Simulated, advance_forward};
pub(crate) use self::picture::{Cause, Observations, Picture, Scene, Scratch};
