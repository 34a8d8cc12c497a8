//! Who observed and believed what at each step of a plan, and why a plan fails.

mod explanation;
mod failure;
mod gaps;
mod mentions;
mod pictures;
mod text;
mod timelines;

pub use self::explanation::{Cell, Explanation, GoalPart, Happened, Origin, Timeline};
pub use self::failure::{Failure, Reading};
pub(crate) use self::gaps::Gaps;
pub(crate) use self::mentions::{Mention, Mentions};
pub(crate) use self::timelines::Timelines;
