//! Spacing out the checks of a loop whose rounds are cheap.

/// The limits are checked after about this many values have been read or written. That is some tens
/// of microseconds, beside which reading the clock costs little.
const WORK_PER_CHECK: usize = 16 << 10;

/// What a round of a loop costs besides its values.
const WORK_PER_ROUND: usize = 16;

/// The work since the limits were last checked.
#[derive(Clone, Default)]
pub(crate) struct Meter(usize);

impl Meter {
    /// Counts a round on so many `values`, and says whether the limits are due to be checked.
    #[inline]
    pub fn is_due(&mut self, values: usize) -> bool {
        self.0 += WORK_PER_ROUND + values;
        let is_due = self.0 >= WORK_PER_CHECK;
        if is_due {
            self.0 = 0;
        }
        is_due
    }
}
