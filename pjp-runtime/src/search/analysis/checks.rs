//! Conditions as comparisons of positions in a row.

use smallvec::SmallVec;

use crate::task::{Comparison, NONE, finite};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operand {
    Constant(f64),
    /// A position of the row.
    Row(u32),
}

impl Operand {
    /// Its value. A memory that is still waiting for one reads as none.
    #[inline]
    pub fn read(self, row: &[f64]) -> f64 {
        finite(self.raw(row))
    }

    #[inline]
    fn raw(self, row: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => value,
            Self::Row(position) => row[position as usize],
        }
    }
}

/// A comparison, and which of its three values let it pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Check {
    operands: [Operand; 2],
    tolerance: f64,
    /// Whether it passes if the first is none, if the second is, or if both are.
    by_none: [bool; 3],
    /// Whether it passes for a first number that is less than, equal to or more than the second.
    by_order: [bool; 3],
}

impl Check {
    pub(super) fn new(
        op: Comparison,
        operands: [Operand; 2],
        tolerance: f64,
        passing: [bool; 3],
    ) -> Self {
        let passes = |(a, b)| passing[op.apply(a, b, tolerance) as usize];
        Self {
            operands,
            tolerance,
            by_none: [(NONE, 0.0), (0.0, NONE), (NONE, NONE)].map(passes),
            by_order: [(-tolerance, 0.0), (0.0, 0.0), (tolerance, 0.0)].map(passes),
        }
    }

    #[inline]
    pub fn passes(&self, row: &[f64]) -> bool {
        let (a, b) = (self.operands[0].raw(row), self.operands[1].raw(row));
        let gap = a - b;
        if gap.is_finite() || (a.is_finite() && b.is_finite()) {
            self.by_order[usize::from(gap > -self.tolerance) + usize::from(gap >= self.tolerance)]
        } else {
            self.by_none[if b.is_finite() { 0 } else { 1 + usize::from(!a.is_finite()) }]
        }
    }
}

/// Checks that must all pass.
pub(crate) type Checks = SmallVec<[Check; 2]>;

#[inline]
pub(crate) fn all_pass(checks: &[Check], row: &[f64]) -> bool {
    checks.iter().all(|check| check.passes(row))
}
