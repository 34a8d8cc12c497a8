//! Which observations a prediction rests on.

use std::ops::Range;

use smallvec::SmallVec;

use crate::task::{Observation, Prediction, PredictorKind, Signature, VariableRule};

/// The position that `static` picks, among `len` observations of which `earlier` are not after
/// the time in question.
#[inline]
pub(super) fn nearest(earlier: usize, len: usize) -> Range<usize> {
    let position = earlier.saturating_sub(1);
    position..len.min(position + 1)
}

/// The positions that `1st_poly` draws its line through.
#[inline]
pub(super) fn bracket(earlier: usize, len: usize) -> Range<usize> {
    let first = earlier.saturating_sub(1).min(len.saturating_sub(2));
    first..len.min(first + 2)
}

impl Prediction {
    /// Whether a fixed number of observations decides each value.
    pub(crate) fn has_fixed_memory(&self) -> bool {
        use PredictorKind::{Cycle, Line, Parabola, Power, Static};
        matches!(self.kind, Static | Cycle | Line | Parabola | Power)
    }

    /// Whether observations of one value make it answer exactly that value at all times.
    pub(crate) fn keeps_a_constant(&self) -> bool {
        use PredictorKind::{Line, Parabola, Static};
        matches!(self.kind, Static | Line | Parabola) && self.known.is_empty()
    }

    /// Whether it draws one straight line, which for observations exactly on a line is that line.
    pub(crate) fn is_line_fit(&self) -> bool {
        use PredictorKind::{DominantLine, Ransac, Regression, ThreeSigma};
        matches!(self.kind, Regression | DominantLine | Ransac | ThreeSigma)
    }

    /// Whether its answers depend only on how long ago each observation was, and not on the time.
    pub(crate) fn is_shift_invariant(&self) -> bool {
        match self.kind {
            PredictorKind::Cycle => true,
            PredictorKind::Line => self.known(1).is_none(),
            _ => self.keeps_a_constant(),
        }
    }

    /// Adds the latest observation to `list`, in place of one of the same time, and forgets those that
    /// no later time needs.
    #[inline]
    pub(crate) fn record(&self, list: &mut SmallVec<[Observation; 3]>, seen: Observation) {
        if list.last().is_some_and(|last| last.time == seen.time) {
            list.pop();
        }
        list.push(seen);
        let needed = self.window(list.len(), list.len()).next().unwrap_or(0);
        list.drain(..needed);
        self.sum_up(list);
    }

    /// The positions of the observations that decide the value at some time, out of `len` of
    /// which `earlier` are not after that time.
    ///
    /// The others can be forgotten: they will not matter for that time whatever is observed
    /// later, not even if the fit degenerates and `static` answers.
    pub(crate) fn window(&self, earlier: usize, len: usize) -> impl Iterator<Item = usize> {
        let (near, latest) = match self.kind {
            PredictorKind::Line if self.unknowns() == 2 => (bracket(earlier, len), 0),
            PredictorKind::Parabola | PredictorKind::Power => {
                (nearest(earlier, len), self.unknowns())
            }
            _ if self.has_fixed_memory() => (nearest(earlier, len), 0),
            _ => (0..len, 0),
        };
        let latest = len.saturating_sub(latest);
        (near.start..near.end.min(latest)).chain(latest..len)
    }
}

impl Signature {
    /// Whether some predictor reads the time itself.
    #[must_use]
    pub fn is_clocked(&self) -> bool {
        self.rules.iter().flat_map(VariableRule::predictions).any(|own| !own.is_shift_invariant())
    }
}
