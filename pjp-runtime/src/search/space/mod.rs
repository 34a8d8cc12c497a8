//! Search spaces: nodes as keys, and their successors.
//!
//! Two histories have the same key only if no future can tell them apart.

mod estimator;
mod expand;
mod frame;
mod key;
mod layout;
mod node;
mod store;
mod successors;
mod summarised;
mod tracking;
mod trailed;

pub(crate) use self::estimator::Estimator;
pub(crate) use self::expand::{SearchTask, Space};
pub(crate) use self::node::{Parent, Waiting};
pub(crate) use self::store::{NodeId, Store};
pub(crate) use self::successors::{Successor, Successors};
pub(crate) use self::summarised::Summarised;
pub(crate) use self::trailed::Trailed;
