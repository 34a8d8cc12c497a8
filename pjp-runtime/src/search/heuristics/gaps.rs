//! A bound from numbers that must meet, and that move only so fast.
//!
//! If the goal wants the guard's x to be the thief's, they are six apart, and each moves by at most one in a
//! step, then three steps are needed. Unlike a projection, this holds from any start.

use crate::search::analysis::{Analysis, GroundAction, Need, Op, Wire};
use crate::search::limits::TUNING;
use crate::task::{Interval, Operation, Range, RuleKind, Signature, VarId};

/// A conjunct of the goal that compares a whole number with another, or with a constant.
pub(crate) struct Gap {
    /// The variables that it reads, each with whether it is subtracted.
    pub terms: Vec<(VarId, bool)>,
    /// For each value of their sum from the least on, the steps that are needed.
    pub steps: Vec<u8>,
}

impl Analysis {
    /// The gaps of the goal, if steps are what counts.
    pub fn gaps(&self, signature: &Signature) -> Vec<Gap> {
        self.ground
            .goal
            .iter()
            .filter(|_| self.objective.is_none())
            .filter_map(|&conjunct| self.gap(conjunct, signature))
            .collect()
    }

    fn gap(&self, conjunct: Wire, signature: &Signature) -> Option<Gap> {
        let circuit = self.ground.circuit();
        let (Op::Compare(op, tolerance), sides) = (circuit.op(conjunct)?, circuit.inputs(conjunct))
        else {
            return None;
        };
        let (mut terms, mut constant, mut bounds, mut speed) = (Vec::new(), 0.0, (0.0, 0.0), 0.0);
        for (&side, is_subtracted) in sides.iter().zip([false, true]) {
            let sign = if is_subtracted { -1.0 } else { 1.0 };
            if let Some(value) = side.constant() {
                constant += sign * value;
                continue;
            }
            let Op::Var(var) = circuit.op(side)? else { return None };
            // A key has only the class of a variable that no effect adds to.
            if self.needs()[var.index()] != Need::Exact {
                return None;
            }
            let &Range::Integer { low, high } = signature.range(var) else { return None };
            if !(high - low < TUNING.far.into() && low.abs() < i16::MAX.into()) {
                return None;
            }
            bounds = (
                bounds.0 + f64::min(sign * low, sign * high),
                bounds.1 + f64::max(sign * low, sign * high),
            );
            speed += self.speed(var, signature)?;
            terms.push((var, is_subtracted));
        }
        let sums = bounds.0 as i32..=bounds.1 as i32;
        let met: Vec<_> = sums
            .clone()
            .filter(|&sum| op.apply(f64::from(sum) + constant, 0.0, tolerance.get()).is_true())
            .collect();
        let steps = |sum: i32| {
            met.iter()
                .map(|&other| (f64::from(sum.abs_diff(other)) / speed.max(1.0)).ceil() as u8)
                .min()
                .unwrap_or(0)
        };
        Some(Gap { terms, steps: sums.map(steps).collect() })
    }

    /// The most that one step adds to `var` or takes from it, if it changes in no other way.
    fn speed(&self, var: VarId, signature: &Signature) -> Option<f64> {
        let (ground, relevance) = (&self.ground, &self.relevance);
        if signature.rule(var).kind != RuleKind::Static || ground.missing[var.index()] {
            return None;
        }
        let (circuit, mut intervals) = (ground.circuit(), Vec::new());
        let mut most = |operator: &GroundAction| {
            operator.effects_on(var).iter().try_fold(0.0, |sum, effect| {
                if !matches!(effect.target.operation, Operation::Increase | Operation::Decrease)
                    || effect.target.hearsay
                {
                    return None;
                }
                intervals.resize(circuit.gates.len(), Interval::ANY);
                Interval::propagate(
                    circuit,
                    &circuit.cone([effect.value], |_| false),
                    &mut intervals,
                    |_| Interval::ANY,
                );
                let Interval { low, high, .. } = Interval::of(effect.value, &intervals);
                Some(sum + f64::max(-low, high).max(0.0).ceil())
            })
        };
        let by_actions = relevance
            .actions
            .iter()
            .try_fold(0.0, |fastest, action| Some(f64::max(fastest, most(action)?)))?;
        let speed = relevance
            .processes
            .iter()
            .chain(&relevance.events)
            .try_fold(by_actions, |sum, happening| Some(sum + most(happening)?))?;
        (speed < TUNING.far.into()).then_some(speed)
    }
}
