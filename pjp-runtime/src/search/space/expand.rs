//! What a search needs from a space.

use super::estimator::Estimator;
use super::layout::Layout;
use super::node::{Parent, Waiting};
use super::store::{NodeId, Store};
use super::successors::Successors;
use crate::search::analysis::{Orbit, Subgoals};
use crate::search::limits::{Halt, Limits};
use crate::task::{Concrete, Domain, Formula, Time};

/// One thread's means of expanding nodes.
pub(crate) trait Space: Send {
    /// Adds the node that the search starts from, unless it is a dead end.
    fn start(&mut self, successors: &mut Successors<'_>);

    /// Adds the successors of `parent` that are not dead ends, in the order of their moves.
    fn expand(&mut self, parent: Parent<'_>, successors: &mut Successors<'_>);

    /// A lower bound on the steps left, for the keys of this space and its `orbits`.
    fn estimator(&mut self, orbits: &[Orbit], limits: &Limits<'_>) -> Result<Estimator, Halt>;

    /// The first part of its keys.
    fn layout(&self) -> &Layout;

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

    /// The same for a node of `store` in a search that counts steps. `path` is only a buffer.
    #[inline]
    pub fn expand_stored(
        &mut self,
        space: &mut dyn Space,
        store: &Store,
        (Waiting { node, unmet }, time): (Waiting, Time),
        path: &mut Vec<u32>,
    ) {
        path.clear();
        if space.needs_paths() {
            store.moves(node, path);
        }
        self.expand(space, node, Parent::new(store.key(node), time, unmet, path));
    }
}

/// How far `goal` is from holding in `reality`: 0 if it holds, and else the number of its parts and
/// `subgoals` that do not.
#[inline]
pub(super) fn count_unmet<D: Domain>(
    (domain, goal): (&D, &impl Formula<D>),
    subgoals: &Subgoals,
    reality: impl Concrete,
) -> u32 {
    let mut unmet = 0;
    goal.parts(domain, reality, |_, truth| {
        unmet += u32::from(!truth.is_true());
        true
    });
    if unmet == 0 { 0 } else { unmet + subgoals.count_unmet(reality) }
}
