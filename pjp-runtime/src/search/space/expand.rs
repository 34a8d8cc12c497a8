//! What a search needs from a space.

use super::estimator::Estimator;
use super::layout::Layout;
use super::node::Parent;
use super::store::NodeId;
use super::successors::Successors;
use crate::search::analysis::{Equivalences, Subgoals};
use crate::search::limits::{Halt, Limits, Work};
use crate::task::{Concrete, Domain, Formula};

/// What can be told of a node without building its successors.
#[derive(Default)]
pub(crate) struct Survey {
    /// The moves that may apply.
    pub moves: Vec<usize>,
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

    /// A lower bound on the steps left, for the keys of this space and its `equivalences`.
    fn estimator<'s>(
        &'s mut self,
        equivalences: &'s Equivalences,
        limits: &'s Limits<'_>,
    ) -> Work<'s, Result<Estimator, Halt>>;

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
    if unmet == 0 {
        0
    } else {
        unmet + subgoals.truths(reality).filter(|holds| !holds).count() as u32
    }
}

/// Adds the numbers of those parts and subgoals to `unmet`.
pub(super) fn list_unmet<D: Domain>(
    (domain, goal): (&D, &impl Formula<D>),
    subgoals: &Subgoals,
    reality: impl Concrete,
    unmet: &mut Vec<u32>,
) {
    let mut number = 0;
    let mut note = |holds: bool| {
        unmet.extend((!holds).then_some(number));
        number += 1;
        true
    };
    goal.parts(domain, reality, |_, truth| note(truth.is_true()));
    subgoals.truths(reality).all(note);
}
