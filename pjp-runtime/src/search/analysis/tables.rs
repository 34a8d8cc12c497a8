//! Flat tables for what is left of a condition or an effect once the constants are folded in.
//!
//! Most ground conditions come down to a few comparisons of row positions, and most effects to
//! copies. The search reads those from a table, and calls the domain's code for all the rest.

use super::checks::{Check, Checks, Operand};
use super::circuit::{Circuit, Op, Wire};
use super::ground::{GroundAction, GroundEffect};
use super::summaries::{Summaries, Summary};
use crate::task::{Operation, Range, Signature, Truth, VarId};

/// The effects of an action as a table.
pub(crate) struct Copies {
    pub copies: Vec<Copied>,
    pub cost: f64,
}

/// An effect that copies a value.
#[derive(Clone, Copy)]
pub(crate) struct Copied {
    pub var: VarId,
    pub source: Operand,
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
        let assigned = |wire: &&Wire| matches!(self.circuit.op(**wire), Some(Op::Assigned(_)));
        let passing = [Truth::False, Truth::Unknown, Truth::True].map(Truth::is_true);
        conjuncts
            .iter()
            .filter(|wire| !assigned(wire))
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
    /// A constant added to `cost` is left out, and given beside them.
    pub fn copies(
        &self,
        action: &GroundAction,
        signature: &Signature,
        cost: Option<VarId>,
    ) -> Option<Copies> {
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
            Some(Copied { var, source })
        };
        let plain = |effect: &GroundEffect| {
            effect.when == Wire::TRUE && effect.target.operation == Operation::Assign
        };
        let (costs, others): (Vec<&GroundEffect>, Vec<_>) =
            action.effects.iter().partition(|effect| Some(effect.target.var) == cost);
        let cost = match costs[..] {
            [] => 0.0,
            [only] if only.when == Wire::TRUE && signature.range(only.target.var).is_real() => {
                only.value.constant()?
            }
            _ => return None,
        };
        (action.safe && others.iter().copied().all(plain)).then_some(())?;
        Some(Copies { copies: others.into_iter().map(copy).collect::<Option<_>>()?, cost })
    }
}
