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
mod reasons;
mod revision;
mod story;
mod text;
mod timelines;
mod words;

pub use self::explanation::{Cell, Explanation, GoalPart, Happened, Origin, RuledOut, Timeline};
pub use self::failure::Failure;
pub(crate) use self::mentions::{Mention, Mentions};
pub(crate) use self::missing::MissingValues;
pub use self::motive::Motive;
pub(crate) use self::negation::misread_negation;
pub use self::reading::Reading;
pub use self::reasons::Reasons;
pub use self::revision::Revision;
pub(crate) use self::story::story;
pub(crate) use self::timelines::Timelines;
pub use self::words::Decimals;
