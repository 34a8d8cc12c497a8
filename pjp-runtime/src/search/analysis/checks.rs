//! Conditions as comparisons of positions in a row.

use smallvec::SmallVec;

use crate::task::{Comparison, finite};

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
    op: Comparison,
    tolerance: f64,
    passing: [bool; 3],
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
        let passes = |gap| passing[op.apply(gap, 0.0, tolerance) as usize];
        Self {
            operands,
            op,
            tolerance,
            passing,
            by_order: [-tolerance, 0.0, tolerance].map(passes),
        }
    }

    #[inline]
    pub fn passes(&self, row: &[f64]) -> bool {
        let gap = self.operands[0].raw(row) - self.operands[1].raw(row);
        if gap.is_finite() {
            self.by_order[usize::from(gap > -self.tolerance) + usize::from(gap >= self.tolerance)]
        } else {
            self.passes_in_full(row)
        }
    }

    fn passes_in_full(&self, row: &[f64]) -> bool {
        let [a, b] = self.operands.map(|operand| operand.read(row));
        self.passing[self.op.apply(a, b, self.tolerance) as usize]
    }
}

/// Checks that must all pass.
pub(crate) type Checks = SmallVec<[Check; 2]>;

#[inline]
pub(crate) fn all_pass(checks: &[Check], row: &[f64]) -> bool {
    checks.iter().all(|check| check.passes(row))
}
