//! Conditions as comparisons of what a search node holds.

use crate::search::analysis::circuit::Passing;
use crate::task::{Arithmetic, Comparison, NONE, TrackerId, finite};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operand {
    Constant(f64),
    /// A position of the row.
    Row(u32),
}

impl Operand {
    /// The operand's value. A memory that is still waiting for one reads as none.
    #[inline]
    pub fn read(self, row: &[f64]) -> f64 {
        finite(self.raw(row))
    }

    /// The operand's value, or anything that is not finite for none.
    #[inline]
    pub fn raw(self, row: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => value,
            Self::Row(position) => row[position as usize],
        }
    }
}

/// One side of a comparison.
#[derive(Clone, Copy, Debug)]
pub(crate) enum RowTerm {
    Operand(Operand),
    /// What this tracker predicts from its list.
    Predicted(TrackerId),
    Calculated(Arithmetic, [Operand; 2]),
    /// The absolute value of that, as in a distance.
    Absolute(Arithmetic, [Operand; 2]),
}

/// A part of a precondition, an effect, the goal or a visibility condition.
#[derive(Clone, Debug)]
pub(crate) enum Condition {
    /// Most are of this kind, which is quicker.
    Operands([Operand; 2], Check),
    Terms(Box<[RowTerm; 2]>, Check),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub(super) fn predicts(&self) -> bool {
        match self {
            Self::Operands(..) => false,
            Self::Terms(terms, _) => terms.iter().any(|term| matches!(term, RowTerm::Predicted(_))),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(Self::predicts),
        }
    }
}

/// A comparison, and which of its three values let it pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Check {
    tolerance: f64,
    /// Whether it passes if the first is none, if the second is, or if both are.
    by_none: [bool; 3],
    /// Whether it passes for a first number that is less than, equal to or more than the second.
    by_order: [bool; 3],
}

impl Check {
    pub(super) fn new(op: Comparison, tolerance: f64, passing: Passing) -> Self {
        let passes = |(a, b)| passing.admits(op.apply(a, b, tolerance));
        Self {
            tolerance,
            by_none: [(NONE, 0.0), (0.0, NONE), (NONE, NONE)].map(passes),
            by_order: [(-tolerance, 0.0), (0.0, 0.0), (tolerance, 0.0)].map(passes),
        }
    }

    /// What is not finite counts as none.
    #[inline]
    pub fn passes(&self, a: f64, b: f64) -> bool {
        let gap = a - b;
        if gap.is_finite() || (a.is_finite() && b.is_finite()) {
            self.by_order[usize::from(gap > -self.tolerance) + usize::from(gap >= self.tolerance)]
        } else {
            self.by_none[if b.is_finite() { 0 } else { 1 + usize::from(!a.is_finite()) }]
        }
    }
}
