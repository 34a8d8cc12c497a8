//! The values that each variable can come to have if it keeps every value that it has had.
//!
//! They include those of every state that any steps lead to, and of every moment within a step.

use std::collections::BTreeSet;

use super::operators::{GroundOperator, Operators};
use crate::belief::{Roots, ViewId};
use crate::budget;
use crate::search::analysis::circuit::{
    Belief, Bits, Circuit, Gate, GroundEffect, Op, Operator, Passing, Task, Wire,
};
use crate::search::limits::TUNING;
use crate::task::{Arithmetic, Interval, NONE, Operation, Range, RuleKind, Truth, VarId};

/// The values of one variable.
#[derive(Clone, PartialEq)]
struct Values {
    bounds: Interval,
    /// Each of them, while they are few and all are known.
    each: Option<BTreeSet<Bits>>,
}

impl Values {
    fn exactly(values: impl IntoIterator<Item = f64>) -> Self {
        let each: BTreeSet<_> = values.into_iter().map(Bits::of).collect();
        let bounds = each
            .iter()
            .map(|own| Interval::exactly(own.get()))
            .fold(Interval::EMPTY, Interval::union);
        Self { bounds, each: Some(each) }
    }

    fn within(bounds: Interval) -> Self {
        Self { bounds, each: None }
    }

    /// Adds `more`, and says whether that is news. A bound that moves with the values unknown goes
    /// to its `limits` at once, so that the values settle.
    fn add(&mut self, more: Self, limits: Interval) -> bool {
        let before = (self.bounds, self.each.as_ref().map(BTreeSet::len));
        self.each = self.each.take().zip(more.each).map(|(mut each, more)| {
            each.extend(more);
            each
        });
        self.each.take_if(|each| each.len() > TUNING.traced_values);
        self.bounds = self.bounds.union(more.bounds);
        if self.each.is_none() && self.bounds.low < before.0.low {
            self.bounds.low = limits.low.min(before.0.low);
        }
        if self.each.is_none() && self.bounds.high > before.0.high {
            self.bounds.high = limits.high.max(before.0.high);
        }
        before != (self.bounds, self.each.as_ref().map(BTreeSet::len))
    }
}

/// What is within reach of a task.
pub(super) struct Reach<'a> {
    pub task: &'a Task<'a>,
    pub operators: &'a Operators,
    /// Whether a belief can only come from seeing, or from what is said of its variable.
    starts_afresh: bool,
    variables: Vec<Values>,
    gates: Vec<Interval>,
}

impl<'a> Reach<'a> {
    /// It is `None` if the values take too long to settle.
    pub fn new(task: &'a Task<'a>, operators: &'a Operators, is_believed: bool) -> Option<Self> {
        let &Task { signature, past, roots, .. } = task;
        let mut variables: Vec<_> =
            past.last().iter().map(|&value| Values::exactly([value])).collect();
        for root in 0..roots.map_or(0, Roots::len) {
            budget::check(0).ok()?;
            for (values, value) in variables.iter_mut().zip(roots?.state(root)) {
                values.add(Values::exactly([value]), Interval::ANY);
            }
        }
        for var in signature.momentary() {
            variables[var.index()]
                .add(Values::exactly([signature.function(var).reset()]), Interval::ANY);
        }
        for var in signature.ids().filter(|&var| signature.rule(var).kind != RuleKind::Static) {
            variables[var.index()] = Values::within(Interval::ANY);
        }
        let starts_afresh = past.now().0 == 0 && !is_believed && !task.world.has_possibilities;
        let mut reach = Self { task, operators, starts_afresh, variables, gates: Vec::new() };
        let size = reach.circuit().gates.len() + operators.all.len() + 1;
        for _ in 0..TUNING.tracing_work / size {
            budget::check(0).ok()?;
            reach.gates = reach.circuit().fold(|gate, before| reach.of_gate(gate, before));
            if !reach.apply_all() {
                return Some(reach);
            }
        }
        None
    }

    pub fn circuit(&self) -> &'a Circuit {
        &self.operators.recorded.circuit
    }

    /// Whether `wire` can have a truth value that is `passing`.
    pub fn passes(&self, wire: Wire, passing: Passing) -> bool {
        let truths = Interval::of(wire, &self.gates);
        [Truth::False, Truth::Unknown, Truth::True]
            .into_iter()
            .any(|own| passing.admits(own) && truths.can_be(own))
    }

    pub fn has_value(&self, var: VarId) -> bool {
        self.variables[var.index()].bounds.has_number()
    }

    /// The variables without a value for want of which an effect of `operator` is sure to fail.
    pub fn lacks(&self, operator: &GroundOperator) -> Vec<VarId> {
        let Operator::Action(_) = operator.operator else { return Vec::new() };
        let mut lacked = Vec::new();
        for effect in &operator.effects {
            let (var, circuit) = (effect.target.var, self.circuit());
            let (writers, when) =
                (self.operators.writers[var.index()], Interval::of(effect.when, &self.gates));
            if !self.result(effect).bounds.has_number()
                && when == Interval::truth(Truth::True)
                && !(writers.happening || writers.hearsay)
                && operator.effects.iter().filter(|other| other.target.var == var).count() == 1
            {
                let read = circuit.cone([effect.value], |_| false);
                let own = (effect.target.operation != Operation::Assign).then_some(var);
                lacked.extend(
                    circuit.variables(&read).chain(own).filter(|&var| !self.has_value(var)),
                );
            }
        }
        lacked
    }

    /// Whether the observer of `belief` can come by it in no way but by seeing.
    pub fn needs_sight(&self, belief: &Belief) -> bool {
        let &Task { signature, semantics, happenings, .. } = self.task;
        let (var, properties) = (belief.var, semantics.properties());
        let observer = self.operators.recorded.views.entry(belief.view).link.observer;
        let is_foreseen = if properties.joint {
            signature.rule(var).kind != RuleKind::Static
                || signature.function(var).momentary
                || !(happenings.processes.is_empty() && happenings.events.is_empty())
        } else {
            properties.predicts && !signature.prediction(observer, var).is_all_or_nothing()
        };
        let function = signature.variables[var.index()].function;
        self.starts_afresh
            && !is_foreseen
            && !signature.function(var).known_at_start
            && signature.priors.iter().all(|prior| prior.var != var)
            && signature.inferences.iter().all(|inference| inference.function != function)
    }

    fn of_gate(&self, gate: &Gate, before: &[Interval]) -> Interval {
        let input = |position: usize| Interval::of(gate.inputs[position], before);
        match gate.op {
            Op::Var(var) => self.variables[var.index()].bounds,
            Op::Cell(belief) => self.of_belief(&self.circuit().beliefs[belief], before),
            Op::Compare(..)
                if let Some((ViewId::REALITY, test)) =
                    self.circuit().test_in_view(Wire::Gate(before.len()))
                    && let Some(each) = &self.variables[test.var.index()].each =>
            {
                each.iter()
                    .map(|value| Interval::truth(test.on(value.get())))
                    .fold(Interval::EMPTY, Interval::union)
            }
            op => Interval::through(op, gate.inputs.len(), input),
        }
    }

    fn of_belief(&self, belief: &Belief, before: &[Interval]) -> Interval {
        let Task { signature, semantics, .. } = self.task;
        let observer = self.operators.recorded.views.entry(belief.view).link.observer;
        let source = Interval::of(belief.source, before);
        let is_remembered = !semantics.properties().predicts
            || semantics.properties().joint
            || (source.low >= source.high
                && signature.prediction(observer, belief.var).keeps_a_constant());
        if !self.needs_sight(belief) {
            Interval::ANY
        } else if !Interval::of(belief.sight, before).can_be(Truth::True) {
            Interval::exactly(NONE)
        } else if is_remembered {
            Interval { none: true, ..source }
        } else {
            Interval::ANY
        }
    }

    /// Applies each effect that can take place, and says whether a variable gained a value.
    fn apply_all(&mut self) -> bool {
        let (operators, mut is_news) = (self.operators, false);
        for operator in operators.all.iter().filter(|operator| operator.is_listed) {
            let holds = |reach: &Self, wire| reach.passes(wire, Passing::TRUE);
            if !operator.precondition.iter().all(|&(_, wire)| holds(self, wire))
                || !self.lacks(operator).is_empty()
            {
                continue;
            }
            for effect in &operator.effects {
                if holds(self, effect.when) {
                    let (var, result) = (effect.target.var, self.result(effect));
                    let limits = self.limits(var);
                    is_news |= self.variables[var.index()].add(result, limits);
                }
            }
        }
        is_news
    }

    /// The bounds of `var` wherever it is read. A process or an event may repair what is outside its range.
    fn limits(&self, var: VarId) -> Interval {
        let (signature, writers) = (self.task.signature, self.operators.writers[var.index()]);
        if writers.happening || writers.hearsay || signature.rule(var).kind != RuleKind::Static {
            Interval::ANY
        } else {
            Interval::between(signature.range(var).bounds())
        }
    }

    /// The values that `effect` can store.
    fn result(&self, effect: &GroundEffect) -> Values {
        let (var, operation) = (effect.target.var, effect.target.operation);
        let (range, current) = (self.task.signature.range(var), self.variables[var.index()].bounds);
        let value = Interval::of(effect.value, &self.gates);
        let combined = |op| current.calculate(op, value);
        let bounds = match (operation, self.circuit().op(effect.value)) {
            (Operation::Assign, Some(Op::Var(from)))
                if let Some(each) = &self.variables[from.index()].each =>
            {
                return Values::exactly(each.iter().map(|value| range.stored(value.get())));
            }
            (Operation::Assign, None) => {
                return Values::exactly(effect.value.constant().map(|value| range.stored(value)));
            }
            (Operation::Assign, _) => value,
            (Operation::Unlocated, _) => current,
            _ if matches!(range, Range::Symbols(_)) => Interval::ANY,
            (Operation::Increase, _) => combined(Arithmetic::Add),
            (Operation::Decrease, _) => combined(Arithmetic::Subtract),
            (Operation::ScaleUp, _) => combined(Arithmetic::Multiply),
            (Operation::ScaleDown, _) => combined(Arithmetic::Divide),
        };
        let is_rounded = matches!(range, Range::Integer { .. });
        let (low, high) = if is_rounded {
            (bounds.low.floor(), bounds.high.ceil())
        } else {
            (bounds.low, bounds.high)
        };
        Values::within(Interval {
            low,
            high,
            none: bounds.none || (is_rounded && !bounds.is_roundable()),
        })
    }
}
