//! Search spaces: nodes as keys, and their successors.
//!
//! Two histories have the same key only if no future can tell them apart.

mod estimator;
mod frame;
mod key;
mod layout;
mod summarised;
mod trailed;

pub(crate) use estimator::Estimator;
pub(crate) use summarised::Summarised;
pub(crate) use trailed::Trailed;

use crate::analysis::{Orbit, Slice};
use crate::history::History;
use crate::search::{Brood, Watch};
use crate::world::World;
use crate::{Domain, Limit, Time, Truth};

/// What is being searched.
pub(crate) struct Quest<'a, D: Domain, G> {
    pub world: &'a World<D>,
    pub lived: &'a History,
    pub goal: &'a G,
    pub actions: &'a [D::Action],
    pub slice: &'a Slice,
}

/// A node to expand.
#[derive(Clone, Copy)]
pub(crate) struct Parent<'a> {
    pub key: &'a [u8],
    /// When it was reached.
    pub time: Time,
    /// The parts of the goal that do not hold in it.
    pub unmet: u32,
}

/// One thread's means of expanding nodes.
pub(crate) trait Space: Send {
    /// Adds the node that the search starts from, unless it is a dead end.
    fn start(&mut self, brood: &mut Brood<'_>);

    /// Adds the successors of `parent` that are not dead ends, in the order of their moves.
    fn expand(&mut self, parent: Parent<'_>, brood: &mut Brood<'_>);

    /// A lower bound on the steps left, for the keys of this space and its `orbits`.
    fn estimator(&mut self, _: &[Orbit], _: &Watch<'_>) -> Result<Estimator, Limit> {
        Ok(Estimator::default())
    }

    /// Whether canonical keys can differ from the others.
    fn is_symmetric(&self) -> bool {
        false
    }
}

/// Counts the parts of a goal that do not hold.
fn count_unmet(unmet: &mut u32) -> impl FnMut(usize, Truth) -> bool {
    |_, truth| {
        *unmet += u32::from(!truth.is_true());
        true
    }
}
