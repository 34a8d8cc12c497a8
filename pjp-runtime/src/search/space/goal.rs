//! Counting the unmet conjuncts of a goal that fits a table.

use super::frame::Frame;
use super::tracking::Tracking;
use crate::search::analysis::{ALWAYS, Condition};
use crate::task::Domain;

/// A step changes few conjuncts, so a successor's count is its parent's, corrected for those.
pub(super) struct GoalTable<'a> {
    conditions: &'a [Condition],
    /// For each bit of a change, a bit for each condition that reads it. `None` if there are too
    /// many conditions, or one can change at every step.
    readers: Option<Vec<u64>>,
}

impl<'a> GoalTable<'a> {
    /// `inputs` has the bits of what each condition reads.
    pub fn new(conditions: &'a [Condition], inputs: &[u64]) -> Self {
        let fits = (3..=64).contains(&inputs.len()) && inputs.iter().all(|own| own & ALWAYS == 0);
        let readers = fits.then(|| {
            let mut readers = vec![0; 64];
            for (position, &own) in inputs.iter().enumerate() {
                ones(own).for_each(|bit| readers[bit] |= 1 << position);
            }
            readers
        });
        Self { conditions, readers }
    }

    #[inline]
    pub fn count_unmet<D: Domain>(&self, tracking: &Tracking<'_, D>, frame: &Frame) -> u32 {
        self.conditions.iter().filter(|own| !tracking.holds(frame, own)).count() as u32
    }

    /// The same of `next`. It differs by the bits `changed` from `now`, which has `inherited` many.
    #[inline]
    pub fn recount<D: Domain>(
        &self,
        tracking: &Tracking<'_, D>,
        (now, next): (&Frame, &Frame),
        (changed, inherited): (u64, u32),
    ) -> u32 {
        let Some(readers) = &self.readers else { return self.count_unmet(tracking, next) };
        let affected = ones(changed).fold(0, |all, bit| all | readers[bit]);
        let unmet = ones(affected).fold(inherited, |unmet, position| {
            let holds = |frame| u32::from(tracking.holds(frame, &self.conditions[position]));
            unmet + holds(now) - holds(next)
        });
        debug_assert_eq!(
            unmet,
            self.count_unmet(tracking, next),
            "only readers of a change change"
        );
        unmet
    }
}

/// The positions of the bits that are set.
#[inline]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
