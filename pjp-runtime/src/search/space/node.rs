//! What the searches know of a node.

use super::store::NodeId;
use crate::task::Time;

/// A node to expand.
#[derive(Clone, Copy)]
pub(crate) struct Parent<'a> {
    pub key: &'a [u8],
    /// When it was reached.
    pub time: Time,
    /// The parts of the goal that do not hold in it.
    pub unmet: u32,
}

/// A stored node that is still to be expanded.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Waiting {
    pub node: NodeId,
    /// The parts of the goal that do not hold in it.
    pub unmet: u32,
}
