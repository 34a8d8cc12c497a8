//! What it is to believe: one file for each semantics.
//!
//! Each gives its definition over a whole history, and beside it the incremental forms that
//! tracking and search use. `choose` is the only place that tells them apart.

mod choose;
mod jp;
mod outer;
mod pjp;
mod properties;

pub(crate) use self::outer::{Column, IndexedOuter, Outer, PENDING, Subject};
pub(crate) use self::properties::{Properties, Sighting};
