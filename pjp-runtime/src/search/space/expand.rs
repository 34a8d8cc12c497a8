//! What a search needs from a space.

use super::estimator::Estimator;
use super::node::Parent;
use super::store::NodeId;
use super::successors::Successors;
use crate::belief::History;
use crate::search::analysis::{Orbit, Slice};
use crate::search::limits::{Limit, Limits};
use crate::task::{Domain, Truth};
use crate::world::World;

/// What is being searched.
pub(crate) struct SearchTask<'a, D: Domain, G> {
    pub world: &'a World<D>,
    pub past: &'a History,
    pub goal: &'a G,
    pub actions: &'a [D::Action],
    pub slice: &'a Slice,
}

/// One thread's means of expanding nodes.
pub(crate) trait Space: Send {
    /// Adds the node that the search starts from, unless it is a dead end.
    fn start(&mut self, successors: &mut Successors<'_>);

    /// Adds the successors of `parent` that are not dead ends, in the order of their moves.
    fn expand(&mut self, parent: Parent<'_>, successors: &mut Successors<'_>);

    /// A lower bound on the steps left, for the keys of this space and its `orbits`.
    fn estimator(&mut self, _: &[Orbit], _: &Limits<'_>) -> Result<Estimator, Limit> {
        Ok(Estimator::default())
    }

    /// Whether canonical keys can differ from the others.
    fn is_symmetric(&self) -> bool {
        false
    }
}

impl Successors<'_> {
    /// Adds the successors of the stored `node`.
    #[inline]
    pub fn expand(&mut self, space: &mut impl Space, node: NodeId, parent: Parent<'_>) {
        if self.begin(node) {
            space.expand(parent, self);
        }
    }
}

/// Counts the parts of a goal that do not hold.
pub(super) fn count_unmet(unmet: &mut u32) -> impl FnMut(usize, Truth) -> bool {
    |_, truth| {
        *unmet += u32::from(!truth.is_true());
        true
    }
}
