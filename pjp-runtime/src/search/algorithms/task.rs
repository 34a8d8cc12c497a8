//! A task as the searches see it.

use super::plans::Plans;
use crate::search::analysis::{Orbit, Slice};
use crate::search::limits::Halt;
use crate::search::space::{Merging, Space};
use crate::task::{Signature, Time};

/// Makes a space that merges these orbits. Only one with a trail can merge inexactly.
type MakeSpace<'a> = dyn Fn(&[Orbit], Merging) -> Box<dyn Space + 'a> + Sync + 'a;

/// A reduced task, and the means to make its spaces.
///
/// It hides the task's type, so that the searches are compiled once and not for every task. That
/// costs one indirect call for each expanded node.
pub(crate) struct Searchable<'a> {
    pub slice: &'a Slice,
    pub signature: &'a Signature,
    /// The time and the cost that plans start from.
    pub start: Time,
    pub spent: f64,
    pub has_several_starts: bool,
    pub plans: &'a dyn Plans,
    pub space: &'a MakeSpace<'a>,
}

impl Searchable<'_> {
    /// The cost that is minimised, or 0 if there is none.
    pub(super) fn cost(&self, plan: &[usize]) -> Result<f64, Halt> {
        self.plans.replay(plan, self.slice.objective.as_ref())
    }

    /// Whether the cost that is minimised is proved never to fall.
    pub(super) fn cost_only_rises(&self) -> bool {
        self.slice.objective.as_ref().is_none_or(|own| own.only_rises)
    }
}
