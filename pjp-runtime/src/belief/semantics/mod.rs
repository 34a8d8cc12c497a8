//! What it is to believe: one file for each semantics.
//!
//! Each gives its definition over a whole history, and beside it the incremental forms that
//! tracking and search use. `choose` is the only place that tells them apart.

mod choose;
mod forward;
mod jp;
mod outer;
mod pjp;
mod properties;
mod unconfirmed;

pub(crate) use self::forward::Scratch;
pub(crate) use self::outer::{Column, IndexedOuter, Outer, Subject, count_until};
pub(crate) use self::properties::{Properties, Sighting};
pub(crate) use self::unconfirmed::Unconfirmed;
