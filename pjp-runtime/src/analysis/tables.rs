//! Flat tables for what is left of a condition or an effect once the constants are folded in.
//!
//! Most ground conditions come down to a few comparisons of row positions, and most effects to
//! copies. The search reads those from a table, and calls the domain's code for all the rest.

use smallvec::SmallVec;

use super::circuit::{Circuit, Op, Wire};
use super::ground::{GroundAction, GroundEffect};
use super::summaries::{Summaries, Summary};
use crate::number::finite;
use crate::{Comparison, Operation, Range, Signature, Truth, VarId};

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
    fn new(op: Comparison, operands: [Operand; 2], tolerance: f64, passing: [bool; 3]) -> Self {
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

/// Makes tables. Each method gives `None` for what is too rich for one.
pub(super) struct Tabulator<'a> {
    pub circuit: &'a Circuit,
    pub summaries: &'a Summaries,
}

impl Tabulator<'_> {
    fn operand(&self, wire: Wire) -> Option<Operand> {
        match (wire.constant(), self.circuit.op(wire)) {
            (Some(constant), _) => Some(Operand::Constant(constant)),
            (_, Some(Op::Var(var))) => Some(Operand::Row(var.0)),
            (_, Some(Op::Cell(belief))) => {
                match self.summaries.trackers[self.summaries.tracker_of[belief]?].summary {
                    Summary::Last { cell, .. } => Some(Operand::Row(cell as u32)),
                    Summary::List { .. } => None,
                }
            }
            _ => None,
        }
    }

    /// The check that passes where `wire` has a `passing` value.
    fn check(&self, wire: Wire, passing: [bool; 3]) -> Option<Check> {
        let inputs = self.circuit.inputs(wire);
        match self.circuit.op(wire)? {
            Op::Map(table) => self.check(inputs[0], table.map(|truth| passing[truth as usize])),
            Op::Compare(op, tolerance) => {
                let operands = [self.operand(inputs[0])?, self.operand(inputs[1])?];
                Some(Check::new(op, operands, tolerance.get(), passing))
            }
            _ => None,
        }
    }

    /// The checks that pass where all `conjuncts` are true, and no hearsay is under way.
    pub fn conjunction(&self, conjuncts: &[Wire]) -> Option<Checks> {
        let spoken = |wire: &&Wire| matches!(self.circuit.op(**wire), Some(Op::Spoken(_)));
        let passing = [Truth::False, Truth::Unknown, Truth::True].map(Truth::is_true);
        conjuncts
            .iter()
            .filter(|wire| !spoken(wire))
            .map(|&wire| self.check(wire, passing))
            .collect()
    }

    /// Alternatives of which one passes exactly where `wire` is true.
    pub fn disjunction(&self, wire: &Wire) -> Option<Vec<Checks>> {
        let alternatives = self.operands(Op::Max, wire).iter();
        alternatives
            .map(|alternative| self.conjunction(self.operands(Op::Min, alternative)))
            .collect()
    }

    /// The inputs of `wire` if it is an `op`, and else `wire` itself.
    fn operands<'w>(&'w self, op: Op, wire: &'w Wire) -> &'w [Wire] {
        if self.circuit.op(*wire) == Some(op) {
            self.circuit.inputs(*wire)
        } else {
            std::slice::from_ref(wire)
        }
    }

    /// The effects of an action that cannot leave a range, if each just copies a value.
    pub fn copies(
        &self,
        action: &GroundAction,
        signature: &Signature,
    ) -> Option<Vec<(VarId, Operand)>> {
        let copy = |effect: &GroundEffect| {
            let (var, range) = (effect.target.var, signature.range(effect.target.var));
            let is_real = |range: &Range| matches!(range, Range::Real { .. });
            let source = match self.operand(effect.value)? {
                Operand::Constant(value) => Operand::Constant(range.stored(value)),
                Operand::Row(from) if is_real(signature.range(VarId(from))) && !is_real(range) => {
                    return None;
                }
                source @ Operand::Row(_) => source,
            };
            Some((var, source))
        };
        let plain = |effect: &GroundEffect| {
            effect.when == Wire::TRUE && effect.target.operation == Operation::Assign
        };
        (action.safe && action.effects.iter().all(plain))
            .then(|| action.effects.iter().map(copy).collect())?
    }
}
