//! Counting the unmet conjuncts of a goal that fits a table.

use super::frame::Frame;
use super::tracking::Tracking;
use crate::search::analysis::{Condition, ReaderSet};
use crate::task::Domain;

impl<D: Domain> Tracking<'_, D> {
    /// The positions of the `parts` that do not hold in `frame`.
    #[inline]
    pub(super) fn unmet(&self, parts: &[Condition], frame: &Frame) -> impl Iterator<Item = u32> {
        (0..).zip(parts).filter(|(_, part)| !self.holds(frame, part)).map(|(position, _)| position)
    }

    /// How many there are in `next`, given that `now` has `inherited` many and that only the
    /// `concerned` parts can differ.
    #[inline]
    pub(super) fn recount(
        &self,
        parts: &[Condition],
        [now, next]: [&Frame; 2],
        concerned: &ReaderSet,
        inherited: u32,
    ) -> u32 {
        let unmet = concerned.iter().fold(inherited, |unmet, position| {
            let holds = |frame| u32::from(self.holds(frame, &parts[position]));
            unmet + holds(now) - holds(next)
        });
        debug_assert_eq!(
            unmet as usize,
            self.unmet(parts, next).count(),
            "only readers of a change change"
        );
        unmet
    }
}
