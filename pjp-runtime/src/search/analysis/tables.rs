//! Flat tables for what is left of a condition or an effect once the constants are folded in.
//!
//! Most ground conditions come down to a few comparisons of row positions, and most effects to
//! copies and steps. The search reads those from a table, and calls the domain's code for all the rest.

use super::checks::{Check, Condition, Operand, Term};
use super::circuit::{Circuit, Op, Wire};
use super::code::GroundEffect;
use super::ground::{Ground, GroundAction};
use super::needs::Need;
use super::summaries::{Summaries, Summary};
use crate::task::{Operation, Signature, VarId};

/// Of false, unknown and true, the values with which a condition holds.
const PASSING: [bool; 3] = [false, false, true];

/// The one effect of an action on a variable.
#[derive(Clone, Copy)]
pub(crate) struct Assignment {
    pub var: VarId,
    /// Its bit among what can change.
    pub bit: u64,
    pub source: Source,
    /// Whether the value must still be rounded, tested against the range and put in its class.
    pub is_checked: bool,
}

/// Where the new value of a variable comes from.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Copy(Operand),
    /// Its own value and this much.
    Add(f64),
    /// This tracker's belief about it.
    Repeat(usize),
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

    fn term(&self, wire: Wire) -> Option<Term> {
        if let Some(operand) = self.operand(wire) {
            return Some(Term::Operand(operand));
        }
        let inputs = self.circuit.inputs(wire);
        match self.circuit.op(wire)? {
            Op::Cell(belief) => self.summaries.tracker_of[belief].map(Term::Predicted),
            Op::Calculate(op) => {
                Some(Term::Calculated(op, [self.operand(inputs[0])?, self.operand(inputs[1])?]))
            }
            Op::Abs => match self.term(inputs[0])? {
                Term::Calculated(op, operands) => Some(Term::Absolute(op, operands)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The condition that holds where `wire` has a `passing` value.
    fn condition(&self, wire: Wire, passing: [bool; 3]) -> Option<Condition> {
        let inputs = self.circuit.inputs(wire);
        match self.circuit.op(wire)? {
            Op::Map(table) => self.condition(inputs[0], table.map(|truth| passing[truth as usize])),
            Op::Compare(op, tolerance) => {
                let terms = [self.term(inputs[0])?, self.term(inputs[1])?];
                let check = Check::new(op, tolerance.get(), passing);
                Some(match terms {
                    [Term::Operand(a), Term::Operand(b)] => Condition::Operands([a, b], check),
                    _ => Condition::Terms(terms, check),
                })
            }
            _ => None,
        }
    }

    /// The conditions that hold where all `conjuncts` are true, and no hearsay is under way.
    pub fn conjunction(&self, conjuncts: &[Wire]) -> Option<Vec<Condition>> {
        let mut conditions = Vec::with_capacity(conjuncts.len());
        for &wire in conjuncts {
            if !matches!(self.circuit.op(wire), Some(Op::Assigned(_))) {
                conditions.push(self.condition(wire, PASSING)?);
            }
        }
        Some(conditions)
    }

    /// Alternatives of which one holds exactly where `wire` is true. They read only the row.
    pub fn disjunction(&self, wire: &Wire) -> Option<Vec<Vec<Condition>>> {
        let predicts = |condition: &Condition| {
            matches!(
                condition,
                Condition::Terms([Term::Predicted(_), _] | [_, Term::Predicted(_)], _)
            )
        };
        let alternative = |wire| {
            self.conjunction(self.operands(Op::Min, wire)).filter(|all| !all.iter().any(predicts))
        };
        self.operands(Op::Max, wire).iter().map(alternative).collect()
    }

    /// The inputs of `wire` if it is an `op`, and else `wire` itself.
    fn operands<'w>(&'w self, op: Op, wire: &'w Wire) -> &'w [Wire] {
        if self.circuit.op(*wire) == Some(op) {
            self.circuit.inputs(*wire)
        } else {
            std::slice::from_ref(wire)
        }
    }

    /// The effects of an action, if each is certain and simple.
    pub fn assignments(
        &self,
        action: &GroundAction,
        (ground, signature): (&Ground, &Signature),
        needs: &[Need],
    ) -> Option<Vec<Assignment>> {
        let mut all = Vec::new();
        for effects in action.effects.chunk_by(|a, b| a.target.var == b.target.var) {
            let &[effect @ GroundEffect { target, when: Wire::TRUE, .. }] = effects else {
                return None;
            };
            let (var, range) = (target.var, signature.range(target.var));
            let (source, need) = (self.source(&effect, ground)?, &needs[var.index()]);
            let is_final = action.safe
                && match source {
                    Source::Copy(Operand::Constant(value)) => {
                        range.stored(value) == value && need.representative(value) == value
                    }
                    Source::Copy(Operand::Row(from)) => {
                        (range.is_real() || !signature.range(VarId(from)).is_real())
                            && !matches!(need, Need::Classes(_))
                    }
                    Source::Add(_) | Source::Repeat(_) => false,
                };
            // An event could bring a value back into its range, so the table cannot refuse it.
            (action.safe || !ground.writers[var.index()].happening).then_some(())?;
            let bit = self.summaries.bits[var.index()];
            all.push(Assignment { var, bit, source, is_checked: !is_final });
        }
        Some(all)
    }

    fn source(&self, effect: &GroundEffect, ground: &Ground) -> Option<Source> {
        let GroundEffect { target, value, .. } = *effect;
        if target.hearsay {
            let tracker = self.summaries.repeated(self.circuit, effect)?;
            let is_simple = !self.summaries.trackers[tracker].droppable;
            return (is_simple && !ground.missing[target.var.index()])
                .then_some(Source::Repeat(tracker));
        }
        match target.operation {
            Operation::Assign => self.operand(value).map(Source::Copy),
            Operation::Increase => value.constant().map(Source::Add),
            Operation::Decrease => value.constant().map(|amount| Source::Add(-amount)),
            Operation::ScaleUp | Operation::ScaleDown | Operation::Unlocated => None,
        }
    }
}
