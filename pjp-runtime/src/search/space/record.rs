//! What a node keeps beside its frame, where some belief has no summary.

use super::goal::Parts;
use super::node::Parent;
use crate::belief::Reader;
use crate::search::analysis::Analysis;
use crate::search::limits::Halt;
use crate::search::symmetry::Colouring;
use crate::task::{Domain, Formula};

/// A history, or all of it that matters. It answers every formula, and the frame answers none.
pub(crate) trait Record<D: Domain>: Send {
    /// Whether a node is rebuilt from its path, and not from its key.
    const NEEDS_PATHS: bool;

    /// The number of nodes that a search starts from.
    fn starts(&self) -> usize {
        1
    }

    /// Makes the start at this `position` the successor.
    fn start(&mut self, position: usize) -> Result<(), Halt>;

    /// Goes to `parent`. Unless it needs paths, that has this real `state`, and `rest` is what
    /// [`write`](Self::write) wrote.
    fn load(&mut self, parent: Parent<'_>, state: &[f64], rest: Reader<'_>) -> Result<(), Halt>;

    /// False only if `action` does not apply in the node that has just been loaded.
    fn may_apply(&self, _action: &D::Action) -> bool {
        true
    }

    /// Adds the parts of `goal` that do not hold in that node to `unmet`.
    fn list_unmet(&mut self, goal: &Parts<'_, D, impl Formula<D>>, unmet: &mut Vec<u32>);

    /// Builds the successor by `action`, and says whether it applies.
    fn extend(&mut self, action: &D::Action) -> Result<bool, Halt>;

    /// Puts interchangeable objects in the successor in order, if that is for the record to do.
    fn rename(&mut self) -> Result<(), Halt> {
        Ok(())
    }

    /// What decides that order.
    fn colourings(&mut self) -> impl Iterator<Item = &mut Colouring> {
        std::iter::empty()
    }

    /// The real states from the first step of the plan up to the parent, if it needs paths.
    fn states(&self) -> impl Iterator<Item = &[f64]> {
        std::iter::empty()
    }

    /// The cost of the successor, given that of the parent.
    fn cost_after(&self, analysis: &Analysis, so_far: f64) -> f64;

    /// The memory that it takes and that grows with the search.
    fn bytes(&self) -> usize {
        0
    }

    /// The real state of the successor.
    fn state(&self) -> &[f64];

    /// Counts the parts of `goal` that do not hold in the successor, and appends the successor's
    /// part of the key.
    fn write(
        &mut self,
        goal: &Parts<'_, D, impl Formula<D>>,
        key: &mut Vec<u8>,
    ) -> Result<u32, Halt>;
}
