//! The [`Logic`] that turns a domain's code into a [`Circuit`].

use std::cell::RefCell;

use foldhash::HashMap;

use super::circuit::{Belief, Bits, Circuit, Inputs, Op, Wire};
use crate::belief::{ViewId, Views};
use crate::task::{
    Arithmetic, Comparison, Domain, FunctionId, Group, Logic, NONE, Observability, PredictorKind,
    Stance, Step, Truth, VarId, finite,
};
use crate::world::World;

/// What is known of a variable before any formula is recorded.
#[derive(Clone, Copy)]
pub(crate) enum Variability {
    /// It has had this value all along, and nothing can change it.
    Constant(f64),
    Changing,
    /// Hearsay can change it.
    Hearsay,
}

#[derive(Default)]
pub(crate) struct Recorded {
    pub circuit: Circuit,
    pub views: Views,
    /// What each variable that was read in a perspective turned out to be.
    pub cells: HashMap<(ViewId, VarId), Wire>,
}

pub(crate) struct Recorder<'a, D> {
    world: &'a World<D>,
    variabilities: &'a [Variability],
    recorded: RefCell<Recorded>,
}

impl<'a, D: Domain> Recorder<'a, D> {
    pub fn new(world: &'a World<D>, variabilities: &'a [Variability]) -> Self {
        Self { world, variabilities, recorded: RefCell::default() }
    }

    pub fn reality(&self) -> Recording<'_, D> {
        self.recording(ViewId::REALITY)
    }

    pub fn size(&self) -> usize {
        self.recorded.borrow().circuit.gates.len()
    }

    /// The conjuncts of `wire`.
    pub fn conjuncts(&self, wire: Wire) -> Inputs {
        let gates = &self.recorded.borrow().circuit.gates;
        match wire {
            Wire::TRUE => Inputs::new(),
            Wire::Gate(id) if gates[id].op == Op::Min => gates[id].inputs.clone(),
            _ => Inputs::from_slice(&[wire]),
        }
    }

    pub fn finish(self) -> Recorded {
        self.recorded.into_inner()
    }

    fn recording(&self, view: ViewId) -> Recording<'_, D> {
        Recording { recorder: self, view, guess: None }
    }

    fn gate(&self, op: Op, inputs: &[Wire]) -> Wire {
        self.recorded.borrow_mut().circuit.gate(op, inputs)
    }

    fn junction(&self, op: Op, operands: &[Wire]) -> Wire {
        self.recorded.borrow_mut().circuit.junction(op, operands)
    }

    /// The input and the values of `wire`, if it selects by a truth value.
    fn selection(&self, wire: Wire) -> Option<(Wire, [Bits; 3])> {
        let circuit = &self.recorded.borrow().circuit;
        let Op::Select(values) = circuit.op(wire)? else { return None };
        Some((circuit.inputs(wire)[0], values))
    }

    fn real(&self, var: VarId) -> Wire {
        match self.variabilities[var.index()] {
            Variability::Constant(value) => Wire::number(value),
            Variability::Changing | Variability::Hearsay => self.gate(Op::Var(var), &[]),
        }
    }

    fn cell(&self, view: ViewId, var: VarId) -> Wire {
        if view == ViewId::REALITY
            || self.world.signature.function(var).observability == Observability::Public
        {
            return self.real(var);
        }
        if let Some(&wire) = self.recorded.borrow().cells.get(&(view, var)) {
            return wire;
        }
        let wire = stacker::maybe_grow(256 << 10, 4 << 20, || self.derive(view, var));
        self.recorded.borrow_mut().cells.insert((view, var), wire);
        wire
    }

    fn derive(&self, view: ViewId, var: VarId) -> Wire {
        let link = self.recorded.borrow().views.link(view);
        let (outer, observer) = (self.recording(link.parent), link.step.observer);
        let (source, sight) = (self.cell(link.parent, var), outer.sight(observer, var));
        let never = source == Wire::number(NONE)
            || matches!(sight, Wire::Truth(Truth::False | Truth::Unknown));
        if link.step.stance == Stance::Observation {
            return match sight {
                _ if never => Wire::number(NONE),
                Wire::TRUE => source,
                _ => self.gate(Op::Shown, &[sight, source]),
            };
        }

        let prediction = self.world.prediction(observer, var);
        let remembers = !self.world.semantics.properties().predicts;
        if never && (remembers || prediction.is_all_or_nothing()) {
            return Wire::number(NONE);
        }
        let real = source == self.real(var);
        if real && sight == Wire::TRUE {
            return source;
        }
        // Who remembers a constant believes what is so, and so never has to drop it.
        let infallible = real
            && source.constant().is_some()
            && (remembers || prediction.kind == PredictorKind::Static);
        let droppable = self.world.signature.function(var).observability == Observability::ByItself;
        let supposed = (droppable && !infallible)
            .then(|| Recording { guess: Some(var), ..outer }.sight(observer, var))
            .filter(|&supposed| supposed != sight);

        let circuit = &mut self.recorded.borrow_mut().circuit;
        let gate = circuit.gates.len();
        circuit.beliefs.push(Belief { view, var, source, sight, supposed, gate });
        let op = Op::Cell(circuit.beliefs.len() - 1);
        let inputs: Inputs = [source, sight].into_iter().chain(supposed).collect();
        circuit.gate(op, &inputs)
    }
}

/// One perspective, on which formulas are recorded.
pub(crate) struct Recording<'a, D> {
    recorder: &'a Recorder<'a, D>,
    view: ViewId,
    guess: Option<VarId>,
}

impl<D> Clone for Recording<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Recording<'_, D> {}

impl<D: Domain> Recording<'_, D> {
    fn sight(self, observer: Group, var: VarId) -> Wire {
        let condition = self.recorder.world.observes(observer, var, self);
        match self.recorder.variabilities[var.index()] {
            Variability::Hearsay => {
                self.and(condition, || self.recorder.gate(Op::Assigned(var), &[]))
            }
            Variability::Constant(_) | Variability::Changing => condition,
        }
    }

    fn junction<T>(
        self,
        op: Op,
        items: impl IntoIterator<Item = T>,
        mut formula: impl FnMut(T) -> Wire,
    ) -> Wire {
        let mut operands = Inputs::new();
        for item in items {
            let operand = formula(item);
            if self.is(operand, Truth::from(op == Op::Max)) {
                return operand;
            }
            operands.push(operand);
        }
        self.recorder.junction(op, &operands)
    }
}

impl<D: Domain> Logic for Recording<'_, D> {
    type Value = Wire;
    type Truth = Wire;

    fn get(self, var: VarId) -> Wire {
        if self.guess == Some(var) {
            self.recorder.gate(Op::Guess, &[])
        } else {
            self.recorder.cell(self.view, var)
        }
    }

    fn number(self, value: f64) -> Wire {
        Wire::number(value)
    }

    fn truth(self, truth: Truth) -> Wire {
        Wire::Truth(truth)
    }

    fn is(self, truth: Wire, constant: Truth) -> bool {
        truth == Wire::Truth(constant)
    }

    fn calculate(self, op: Arithmetic, a: Wire, b: Wire) -> Wire {
        match (a.constant(), b.constant()) {
            (Some(a), Some(b)) => Wire::number(op.apply(a, b)),
            _ => self.recorder.gate(Op::Calculate(op), &[a, b]),
        }
    }

    fn abs(self, value: Wire) -> Wire {
        let gate = || self.recorder.gate(Op::Abs, &[value]);
        value.constant().map_or_else(gate, |value| Wire::number(value.abs()))
    }

    fn compare(self, op: Comparison, a: Wire, b: Wire, tolerance: f64) -> Wire {
        match (a.constant(), b.constant()) {
            (Some(a), Some(b)) => Wire::Truth(op.apply(a, b, tolerance)),
            // `(= (@epi ...) epi.true)` is a table on the truth value inside.
            (_, Some(b)) if let Some((truth, values)) = self.recorder.selection(a) => {
                self.map(truth, values.map(|a| op.apply(a.get(), b, tolerance)))
            }
            _ => self.recorder.gate(Op::Compare(op, Bits::of(tolerance)), &[a, b]),
        }
    }

    fn select(self, truth: Wire, values: [f64; 3]) -> Wire {
        match truth {
            Wire::Truth(truth) => Wire::number(values[truth as usize]),
            _ => self.recorder.gate(Op::Select(values.map(Bits::of)), &[truth]),
        }
    }

    fn map(self, truth: Wire, table: [Truth; 3]) -> Wire {
        match truth {
            Wire::Truth(truth) => Wire::Truth(table[truth as usize]),
            _ => self.recorder.gate(Op::Map(table), &[truth]),
        }
    }

    fn min(self, a: Wire, b: Wire) -> Wire {
        self.recorder.junction(Op::Min, &[a, b])
    }

    fn max(self, a: Wire, b: Wire) -> Wire {
        self.recorder.junction(Op::Max, &[a, b])
    }

    fn all<T>(self, items: impl IntoIterator<Item = T>, formula: impl FnMut(T) -> Wire) -> Wire {
        self.junction(Op::Min, items, formula)
    }

    fn any<T>(self, items: impl IntoIterator<Item = T>, formula: impl FnMut(T) -> Wire) -> Wire {
        self.junction(Op::Max, items, formula)
    }

    fn call<const N: usize>(
        self,
        id: u32,
        arguments: [Wire; N],
        function: impl FnOnce([f64; N]) -> f64,
    ) -> Wire {
        if arguments.iter().all(|argument| argument.constant().is_some()) {
            Wire::number(finite(function(arguments.map(|a| a.constant().unwrap_or(NONE)))))
        } else {
            self.recorder.gate(Op::Call(id), &arguments)
        }
    }

    fn enter(self, step: Step) -> Self {
        Self { view: self.recorder.recorded.borrow_mut().views.enter(self.view, step), ..self }
    }

    fn observed_by(self, observer: Group, var: VarId) -> Wire {
        use Truth::{True, Unknown};
        let (mut present, mut view) = (Wire::TRUE, self.view);
        while view != ViewId::REALITY {
            let link = self.recorder.recorded.borrow().views.link(view);
            if link.step.stance == Stance::Belief {
                break;
            }
            view = link.parent;
            present =
                self.min(present, self.recorder.recording(view).sight(link.step.observer, var));
        }
        self.if_true(self.map(present, [Unknown, Unknown, True]), || self.sight(observer, var))
    }

    fn closure(
        self,
        _: Stance,
        _: Group,
        functions: &[FunctionId],
        _: impl Fn(Self) -> Wire,
    ) -> Wire {
        let signature = &self.recorder.world.signature;
        let variables = functions.iter().flat_map(|&function| signature.variables_of(function));
        // Constants stay in, since an agent's predictor may still make beliefs about them move.
        let inputs: Inputs = variables.map(|var| self.recorder.gate(Op::Var(var), &[])).collect();
        self.recorder.gate(Op::Common(self.recorder.size()), &inputs)
    }
}
