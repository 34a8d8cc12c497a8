//! What agents observe and believe, given a history.

mod common;
mod dropping;
mod history;
mod outer;
mod perspectives;
mod semantics;
mod sightings;
mod stepper;
mod views;

pub use self::common::COMMON_LIMIT;
pub(crate) use self::common::Unclosed;
pub(crate) use self::dropping::Unconfirmed;
pub(crate) use self::history::History;
pub(crate) use self::outer::{Column, PENDING};
pub(crate) use self::perspectives::{At, Cache, Perspectives};
pub(crate) use self::semantics::Sighting;
pub(crate) use self::sightings::Sightings;
pub(crate) use self::stepper::Stepper;
pub(crate) use self::views::{ViewId, Views};
