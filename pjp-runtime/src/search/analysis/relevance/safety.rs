//! Which effects can never put their variable out of range.
//!
//! Any other effect is a precondition in disguise, and stays relevant whatever the goal is.

use crate::search::analysis::circuit::{Ground, GroundEffect, Op, Wire};
use crate::task::{Arithmetic, Interval, Operation, Range, Signature};

pub(super) struct Safety<'a> {
    ground: &'a Ground,
    signature: &'a Signature,
    /// The values of the gates that effects store.
    gates: Vec<Interval>,
}

impl<'a> Safety<'a> {
    pub fn new(ground: &'a Ground, signature: &'a Signature) -> Self {
        let circuit = ground.circuit();
        let values = ground.actions.iter().flat_map(|a| &a.effects).map(|effect| effect.value);
        let mut gates = vec![Interval::ANY; circuit.gates.len()];
        Interval::propagate(circuit, &circuit.cone(values, |_| false), &mut gates, |op| match op {
            Op::Var(var) => ground.unsettled(var, signature),
            _ => Interval::ANY,
        });
        Self { ground, signature, gates }
    }

    /// For each effect of each action in turn, the values that it stores if they are all in range.
    pub fn outcomes(&self) -> Vec<Option<Interval>> {
        let actions = &self.ground.actions;
        let mut outcomes = Vec::with_capacity(actions.iter().map(|own| own.effects.len()).sum());
        let same_target = |a: &GroundEffect, b: &GroundEffect| a.target.var == b.target.var;
        for effects in actions.iter().flat_map(|action| action.effects.chunk_by(same_target)) {
            let mut current = self.ground.unsettled(effects[0].target.var, self.signature);
            for effect in effects {
                let outcome = self.outcome(effect, current);
                current = current.union(outcome.unwrap_or(Interval::ANY));
                outcomes.push(outcome);
            }
        }
        outcomes
    }

    fn outcome(&self, effect: &GroundEffect, current: Interval) -> Option<Interval> {
        let range = self.signature.range(effect.target.var);
        let value = Interval::of(effect.value, &self.gates);
        if effect.target.hearsay || value.none {
            return None;
        }
        let result = match (effect.target.operation, range) {
            (Operation::ScaleUp | Operation::ScaleDown | Operation::Unlocated, _) => return None,
            (Operation::Assign, Range::Symbols(_)) => {
                return self.is_among(effect.value, range).then_some(value);
            }
            (_, Range::Symbols(_)) => {
                return (value.is_roundable() && !current.none).then_some(current);
            }
            (Operation::Assign, _) => value,
            (Operation::Increase, _) => current.calculate(Arithmetic::Add, value),
            (Operation::Decrease, _) => current.calculate(Arithmetic::Subtract, value),
        };
        let (low, high) = (range.stored(result.low), range.stored(result.high));
        (!result.none && range.contains(low) && range.contains(high))
            .then(|| Interval::between((low, high)))
    }

    /// Whether `symbol` is always in the enumeration `range`.
    fn is_among(&self, symbol: Wire, range: &Range) -> bool {
        match (symbol.constant(), self.ground.circuit().op(symbol)) {
            (Some(constant), _) => range.contains(constant),
            (_, Some(Op::Var(var))) => match self.signature.range(var) {
                same if same == range => true,
                Range::Symbols(symbols) => symbols.iter().all(|s| range.contains(s.0.into())),
                _ => false,
            },
            _ => false,
        }
    }
}
