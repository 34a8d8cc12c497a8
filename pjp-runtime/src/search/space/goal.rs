//! Which parts of the goal do not hold.

use super::summaries::Tracking;
use crate::code::{AnyFormula, View};
use crate::search::analysis::{Condition, ReaderSet, Subgoals};
use crate::search::keys::Frame;

/// A goal as the task's code evaluates it.
pub(crate) struct Parts<'a> {
    pub goal: &'a dyn AnyFormula,
    pub subgoals: &'a Subgoals,
}

impl Parts<'_> {
    /// How far the goal is from holding in `reality`: 0 if it holds, and else the number of its parts and
    /// subgoals that do not.
    #[inline]
    pub fn count_unmet(&self, reality: View<'_>) -> u32 {
        let mut unmet = 0;
        self.goal.parts(reality, &mut |_, truth| {
            unmet += u32::from(!truth.is_true());
            true
        });
        if unmet == 0 {
            0
        } else {
            unmet + self.subgoals.truths(reality).filter(|holds| !holds).count() as u32
        }
    }

    /// Adds the numbers of those parts and subgoals to `unmet`.
    pub fn list_unmet(&self, reality: View<'_>, unmet: &mut Vec<u32>) {
        let mut number = 0;
        let mut note = |holds: bool| {
            if !holds {
                unmet.push(number);
            }
            number += 1;
            true
        };
        self.goal.parts(reality, &mut |_, truth| note(truth.is_true()));
        self.subgoals.truths(reality).all(note);
    }
}

/// A goal that fits a table.
impl Tracking<'_> {
    /// The positions of the `parts` that do not hold in `frame`.
    #[inline]
    pub(super) fn unmet(&self, parts: &[Condition], frame: &Frame) -> impl Iterator<Item = u32> {
        (0..).zip(parts).filter(|(_, part)| !self.holds(frame, part)).map(|(position, _)| position)
    }

    /// How many parts do not hold in `next`, given that `now` has `inherited` many and that only the
    /// `concerned` parts can differ.
    #[inline]
    pub(super) fn recount(
        &self,
        parts: &[Condition],
        now: &Frame,
        next: &Frame,
        concerned: &ReaderSet,
        inherited: u32,
    ) -> u32 {
        if 2 * concerned.len() >= parts.len() {
            return self.unmet(parts, next).count() as u32;
        }
        let mut unmet = inherited;
        concerned.for_each(|position| {
            let holds = |frame| u32::from(self.holds(frame, &parts[position]));
            unmet = unmet + holds(now) - holds(next);
        });
        debug_assert_eq!(
            unmet as usize,
            self.unmet(parts, next).count(),
            "only readers of a change change"
        );
        unmet
    }
}
