//! Search spaces: nodes as keys, and their successors.
//!
//! Two histories have the same key only if no future can tell them apart.

mod expand;
mod factory;
mod goal;
mod modelled;
mod node;
mod setup;
mod successors;
mod summaries;
mod summarised;

pub(crate) use self::expand::{Space, Survey};
pub(crate) use self::factory::SpaceFactory;
pub(crate) use self::modelled::Merging;
pub(crate) use self::node::{OpenNode, Parent};
pub(crate) use self::successors::{Successor, Successors};
