//! What the searches know of a node.

use crate::search::keys::NodeId;
use crate::task::{MoveId, Time};

/// A node to expand.
#[derive(Clone, Copy)]
pub(crate) struct Parent<'a> {
    pub key: &'a [u8],
    /// When it was reached.
    pub time: Time,
    /// The parts of the goal that do not hold in it.
    pub unmet: u32,
    /// The cost so far, in a search that goes by cost.
    pub cost: f64,
    /// The moves that lead to it, if the space needs them.
    pub path: &'a [MoveId],
}

impl<'a> Parent<'a> {
    /// A node of a search that counts steps.
    #[inline]
    pub fn new(key: &'a [u8], time: Time, unmet: u32, path: &'a [MoveId]) -> Self {
        Self { key, time, unmet, cost: 0.0, path }
    }
}

/// What a step arrives at.
#[derive(Clone, Copy)]
pub(crate) struct Reached {
    /// The position of the move.
    pub by: MoveId,
    /// The parts of the goal that do not hold. The goal is reached at 0.
    pub unmet: u32,
    /// As [`Parent::cost`].
    pub cost: f64,
}

/// A stored node that is still to be expanded.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OpenNode {
    pub node: NodeId,
    /// The parts of the goal that do not hold in it.
    pub unmet: u32,
}
