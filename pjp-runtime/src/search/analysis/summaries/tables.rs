//! Flat tables for what is left of a condition or an effect once the constants are folded in.
//!
//! Most ground conditions come down to a few comparisons of row positions, and most effects to
//! copies and steps. The search reads those from a table, and calls the domain's code for all the rest.

use super::checks::{Check, Condition, Operand, RowTerm};
use super::trackers::{Summaries, Summary};
use crate::search::analysis::circuit::{
    Circuit, Ground, GroundAction, GroundEffect, Op, Passing, Wire,
};
use crate::search::analysis::relevance::Need;
use crate::task::{Operation, Signature, TrackerId, Truth, VarId};

/// The effects of an action, in the order in which they are stored.
pub(crate) struct EffectTable {
    /// The assignments that are certain, come first for their variable and need no check. Most are such.
    pub constants: Box<[(VarId, f64)]>,
    pub others: Box<[Assignment]>,
}

/// An effect of an action on a variable.
pub(crate) struct Assignment {
    pub var: VarId,
    /// Set unless it is certain.
    pub when: Option<Condition>,
    pub source: Source,
    /// Whether the value must still be rounded, tested against the range and put in its class.
    pub is_checked: bool,
}

/// Where the new value of a variable comes from.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Copy(Operand),
    /// The target's own value and this much.
    Add(f64),
    /// This tracker's belief about the target.
    Repeat(TrackerId),
}

/// Makes tables. Each method gives `None` for what is too rich for one.
pub(crate) struct Tabulator<'a> {
    pub circuit: &'a Circuit,
    pub summaries: &'a Summaries,
}

impl Tabulator<'_> {
    fn operand(&self, wire: Wire) -> Option<Operand> {
        match (wire.constant(), self.circuit.op(wire)) {
            (Some(constant), _) => Some(Operand::Constant(constant)),
            (_, Some(Op::Var(var))) => Some(Operand::Row(var.0)),
            (_, Some(Op::Cell(belief))) => {
                match self.summaries.trackers[self.summaries.tracker_of[belief]?.index()].summary {
                    Summary::Last { cell, .. } => Some(Operand::Row(cell as u32)),
                    Summary::List { .. } => None,
                }
            }
            _ => None,
        }
    }

    fn term(&self, wire: Wire) -> Option<RowTerm> {
        if let Some(operand) = self.operand(wire) {
            return Some(RowTerm::Operand(operand));
        }
        let inputs = self.circuit.inputs(wire);
        match self.circuit.op(wire)? {
            Op::Cell(belief) => self.summaries.tracker_of[belief].map(RowTerm::Predicted),
            Op::Calculate(op) => {
                Some(RowTerm::Calculated(op, [self.operand(inputs[0])?, self.operand(inputs[1])?]))
            }
            Op::Abs => match self.term(inputs[0])? {
                RowTerm::Calculated(op, operands) => Some(RowTerm::Absolute(op, operands)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The condition that holds where `wire` has a `passing` value.
    fn condition(&self, wire: Wire, passing: Passing) -> Option<Condition> {
        let inputs = self.circuit.inputs(wire);
        match self.circuit.op(wire)? {
            Op::Map(table) => self.condition(inputs[0], passing.before(table)),
            op @ (Op::Min | Op::Max) => {
                // No table is read while hearsay is under way.
                let is_given = |&input: &Wire| {
                    op == Op::Min && matches!(self.circuit.op(input), Some(Op::Assigned(_)))
                };
                let parts = inputs
                    .iter()
                    .filter(|input| !is_given(input))
                    .map(|&input| self.condition(input, passing));
                let (needs_all, mut parts) =
                    (passing.needs_all(op)?, parts.collect::<Option<Vec<_>>>()?);
                match parts.len() {
                    1 => parts.pop(),
                    _ if needs_all => Some(Condition::All(parts)),
                    _ => Some(Condition::Any(parts)),
                }
            }
            Op::Assigned(_) => passing.admits(Truth::True).then_some(Condition::All(Vec::new())),
            Op::Compare(op, tolerance) => {
                let terms = [self.term(inputs[0])?, self.term(inputs[1])?];
                let check = Check::new(op, tolerance.get(), passing);
                Some(match terms {
                    [RowTerm::Operand(a), RowTerm::Operand(b)] => {
                        Condition::Operands([a, b], check)
                    }
                    _ => Condition::Terms(Box::new(terms), check),
                })
            }
            _ => None,
        }
    }

    /// For each of the `conjuncts`, the condition that holds where it is true.
    pub fn conjunction(&self, conjuncts: &[Wire]) -> Option<Vec<Condition>> {
        conjuncts.iter().map(|&wire| self.condition(wire, Passing::TRUE)).collect()
    }

    /// The condition for one `sight`, if that reads only the row.
    pub fn visibility(&self, sight: Wire) -> Option<Condition> {
        if sight == Wire::TRUE {
            return Some(Condition::All(Vec::new()));
        }
        self.condition(sight, Passing::TRUE).filter(|condition| !condition.predicts())
    }

    /// The effects of an action, if each is simple.
    pub fn effects(
        &self,
        action: &GroundAction,
        ground: &Ground,
        signature: &Signature,
        needs: &[Need],
    ) -> Option<EffectTable> {
        let (mut constants, mut others) = (Vec::with_capacity(action.effects.len()), Vec::new());
        for effects in action.effects.chunk_by(|a, b| a.target.var == b.target.var) {
            let var = effects[0].target.var;
            let (range, need) = (signature.range(var), &needs[var.index()]);
            // An event could bring a value back into its range, so the table cannot refuse it.
            if !action.safe && ground.writers[var.index()].happening {
                return None;
            }
            for (position, effect) in effects.iter().enumerate() {
                let source = self.source(effect, ground)?;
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
                // Nor can it refuse what a later effect might.
                if !(is_final || effects.len() == 1) {
                    return None;
                }
                match (effect.when, source) {
                    (Wire::TRUE, Source::Copy(Operand::Constant(value)))
                        if is_final && position == 0 =>
                    {
                        constants.push((var, value));
                    }
                    (Wire::TRUE, _) => {
                        others.push(Assignment { var, when: None, source, is_checked: !is_final });
                    }
                    (when, _) => {
                        let when = Some(self.condition(when, Passing::TRUE)?);
                        others.push(Assignment { var, when, source, is_checked: !is_final });
                    }
                }
            }
        }
        Some(EffectTable { constants: constants.into(), others: others.into() })
    }

    fn source(&self, effect: &GroundEffect, ground: &Ground) -> Option<Source> {
        let GroundEffect { target, value, .. } = *effect;
        if target.hearsay {
            let tracker = self.summaries.repeated(self.circuit, effect)?;
            let is_simple = !self.summaries.trackers[tracker.index()].droppable;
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
