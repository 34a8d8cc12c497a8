//! What a search needs from a space.

use super::node::Parent;
use super::successors::Successors;
use crate::search::keys::{Layout, NodeId};
use crate::search::limits::Halt;
use crate::search::symmetry::Colouring;
use crate::task::MoveId;

/// What can be told of a node without building its successors.
#[derive(Default)]
pub(crate) struct Survey {
    /// The moves that may apply.
    pub moves: Vec<MoveId>,
    /// The parts of the goal that do not hold, numbered alike at every node.
    pub unmet: Vec<u32>,
}

/// One thread's means of expanding nodes.
pub(crate) trait Space: Send {
    /// Adds the node that the search starts from, unless it is a dead end.
    fn start(&mut self, successors: &mut Successors<'_>);

    /// Adds the successors of `parent` that are not dead ends, in the order of their moves.
    fn expand(&mut self, parent: Parent<'_>, successors: &mut Successors<'_>);

    /// Looks at `node`. The list of unmet parts is added to.
    fn survey(&mut self, node: Parent<'_>, survey: &mut Survey) -> Result<(), Halt>;

    /// The first part of its keys.
    fn layout(&self) -> &Layout;

    /// What decides how it renames objects, where that is more than sorting.
    fn colourings(&mut self) -> Vec<&mut Colouring>;

    /// Whether a node is rebuilt from its path, and not from its key.
    fn needs_paths(&self) -> bool {
        false
    }
}

impl Successors<'_> {
    /// Adds the successors of the stored `node`.
    #[inline]
    pub fn expand(&mut self, space: &mut dyn Space, node: NodeId, parent: Parent<'_>) {
        if self.begin(node) {
            space.expand(parent, self);
        }
    }

    /// Replaces the successors by those of `node` by these `moves` alone.
    pub fn expand_by(
        &mut self,
        space: &mut dyn Space,
        node: NodeId,
        parent: Parent<'_>,
        moves: impl IntoIterator<Item = MoveId>,
    ) {
        self.clear();
        self.only.extend(moves);
        self.expand(space, node, parent);
        self.only.clear();
    }
}
