//! Search spaces: nodes as keys, and their successors.
//!
//! Two histories have the same key only if no future can tell them apart.

mod detailed;
mod expand;
mod goal;
mod maker;
mod node;
mod pictured;
mod possible;
mod record;
mod replayed;
mod setup;
mod successors;
mod summaries;
mod summarised;

pub(crate) use self::expand::{Space, Survey};
pub(crate) use self::maker::{MakeSpace, Maker};
pub(crate) use self::node::{OpenNode, Parent};
pub(crate) use self::replayed::Merging;
pub(crate) use self::successors::{Successor, Successors};
