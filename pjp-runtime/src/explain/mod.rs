//! Who observed and believed what at each step of a plan, and why a plan fails.

mod cells;
mod explanation;
mod failure;
mod forward;
mod mentions;
mod missing;
mod motive;
mod negation;
mod reading;
mod revision;
mod text;
mod timelines;

pub use self::explanation::{Cell, Explanation, GoalPart, Happened, Origin, RuledOut, Timeline};
pub use self::failure::Failure;
pub(crate) use self::mentions::{Mention, Mentions};
pub(crate) use self::missing::MissingValues;
pub use self::motive::Motive;
pub(crate) use self::negation::misread_negation;
pub use self::reading::Reading;
pub use self::revision::Revision;
pub(crate) use self::timelines::Timelines;
