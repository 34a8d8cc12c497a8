//! Search spaces: nodes as keys, and their successors.
//!
//! Two histories have the same key only if no future can tell them apart.

mod cases;
mod colouring;
mod detailed;
mod estimator;
mod expand;
mod frame;
mod goal;
mod graph_renaming;
mod layout;
mod lists;
mod maker;
mod node;
mod pictured;
mod possible;
mod record;
mod renaming;
mod replayed;
mod start;
mod store;
mod successors;
mod summarised;
mod tracking;

pub(crate) use self::colouring::Colouring;
pub(crate) use self::estimator::Estimator;
pub(crate) use self::expand::{Space, Survey};
pub(crate) use self::layout::Layout;
pub(crate) use self::maker::{MakeSpace, Maker};
pub(crate) use self::node::{Parent, Waiting};
pub(crate) use self::replayed::Merging;
pub(crate) use self::store::{Edge, Key, NodeId, Store};
pub(crate) use self::successors::{Successor, Successors};
