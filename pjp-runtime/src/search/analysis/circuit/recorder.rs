//! Turns a domain's code into a [`Circuit`], with a gate for each belief that it reads.

use std::cell::RefCell;

use foldhash::HashMap;

use super::gates::{Belief, Bits, Circuit, Inputs, Op, Visit, Wire};
use crate::belief::{ViewId, Views};
use crate::budget;
use crate::search::limits::TUNING;
use crate::task::{Group, Logic, NONE, Observability, Semantics, Signature, Stance, Truth, VarId};

/// What is known of a variable before any formula is recorded.
#[derive(Clone, Copy)]
pub(crate) enum Variability {
    /// The variable has had this value all along, and nothing can change it.
    Constant(f64),
    Changing,
    /// Hearsay can change it.
    Hearsay,
}

/// How beliefs are recorded.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Beliefs {
    /// Each belief with what decides it.
    Apart,
    /// Each belief with what decides it, and with what each formula asks of perspectives. Pictures need that.
    Visited,
    /// As parts of pictures, which alone decide them. Visits are noted too.
    Joint,
}

#[derive(Default)]
pub(crate) struct Recorded {
    pub circuit: Circuit,
    pub views: Views,
    /// What each variable that was read in a perspective turned out to be.
    pub cells: HashMap<(ViewId, VarId), Wire>,
    /// The visits since they were last taken.
    visits: Vec<Visit>,
}

/// A task's visibility conditions.
pub(crate) trait Visibility: Sync {
    fn observes(&self, observer: Group, var: VarId, at: Recording<'_>) -> Wire;
}

pub(crate) struct Recorder<'a> {
    pub(super) signature: &'a Signature,
    semantics: Semantics,
    visibility: &'a dyn Visibility,
    variabilities: &'a [Variability],
    /// For each variable, whether it has been none.
    missing: &'a [bool],
    beliefs: Beliefs,
    /// Whether a user's function is called where its arguments are constants.
    pub(super) calls: bool,
    pub(super) recorded: RefCell<Recorded>,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(
        signature: &'a Signature,
        semantics: Semantics,
        visibility: &'a dyn Visibility,
        variabilities: &'a [Variability],
        missing: &'a [bool],
    ) -> Self {
        let recorded = RefCell::default();
        Self {
            signature,
            semantics,
            visibility,
            variabilities,
            missing,
            beliefs: Beliefs::Apart,
            calls: true,
            recorded,
        }
    }

    pub fn reality(&self) -> Recording<'_> {
        self.recording(ViewId::REALITY)
    }

    /// A picture on which an agent runs processes and events. Every epistemic operator is unknown there.
    pub fn simulation(&self) -> Recording<'_> {
        Recording { unknowns: Unknowns::Beliefs, ..self.reality() }
    }

    pub fn size(&self) -> usize {
        self.recorded.borrow().circuit.gates.len()
    }

    /// The distinct visits since the last call.
    pub fn take_visits(&self) -> Vec<Visit> {
        let mut visits = std::mem::take(&mut self.recorded.borrow_mut().visits);
        visits.sort_unstable();
        visits.dedup();
        visits
    }

    pub(super) fn visit(&self, visit: Visit) {
        if self.beliefs != Beliefs::Apart || visit == Visit::Common {
            self.recorded.borrow_mut().visits.push(visit);
        }
    }

    pub fn with_beliefs(self, beliefs: Beliefs) -> Self {
        Self { beliefs, ..self }
    }

    /// Calls no function of the user's, which may rely on a condition that is not folded here.
    pub fn without_calls(self) -> Self {
        Self { calls: false, ..self }
    }

    /// The variables of the real world that `wires` read, other than through a belief.
    pub fn variables(&self, wires: impl IntoIterator<Item = Wire>) -> Vec<VarId> {
        let circuit = &self.recorded.borrow().circuit;
        circuit.variables(&circuit.cone(wires, |_| false)).collect()
    }

    /// The conjuncts of `wire`.
    pub fn conjuncts(&self, wire: Wire) -> Inputs {
        if wire == Wire::TRUE { Inputs::new() } else { self.operands(Op::Min, wire) }
    }

    /// The inputs of `wire` if it is an `op`, and else `wire` itself.
    pub fn operands(&self, op: Op, wire: Wire) -> Inputs {
        let circuit = &self.recorded.borrow().circuit;
        Inputs::from_slice(if circuit.op(wire) == Some(op) {
            circuit.inputs(wire)
        } else {
            std::slice::from_ref(&wire)
        })
    }

    pub fn finish(self) -> Recorded {
        self.recorded.into_inner()
    }

    pub(super) fn recording(&self, view: ViewId) -> Recording<'_> {
        Recording { recorder: self, view, unknowns: Unknowns::None }
    }

    pub(super) fn gate(&self, op: Op, inputs: &[Wire]) -> Wire {
        self.recorded.borrow_mut().circuit.gate(op, inputs)
    }

    pub(super) fn junction(&self, op: Op, operands: &[Wire]) -> Wire {
        self.recorded.borrow_mut().circuit.junction(op, operands)
    }

    /// The input and the values of `wire`, if it selects by a truth value.
    pub(super) fn selection(&self, wire: Wire) -> Option<(Wire, [Bits; 3])> {
        let circuit = &self.recorded.borrow().circuit;
        let Op::Select(values) = circuit.op(wire)? else { return None };
        Some((circuit.inputs(wire)[0], values))
    }

    /// What an observer believes, given what `wire` is in any one of its possibilities in this `view`.
    pub(super) fn agreed(&self, view: ViewId, wire: Wire) -> Wire {
        let differs = || {
            let circuit = &self.recorded.borrow().circuit;
            circuit
                .cone([wire], |_| false)
                .into_iter()
                .any(|id| matches!(circuit.gates[id].op, Op::Cell(_) | Op::Common(_) | Op::Guess))
        };
        if !self.signature.uncertain.is_empty() && differs() {
            self.gate(Op::Agreed(view), &[wire])
        } else {
            wire
        }
    }

    fn real(&self, var: VarId) -> Wire {
        match self.variabilities[var.index()] {
            Variability::Constant(value) => Wire::number(value),
            Variability::Changing | Variability::Hearsay => self.gate(Op::Var(var), &[]),
        }
    }

    pub(super) fn cell(&self, view: ViewId, var: VarId) -> Wire {
        if view.is_too_deep() {
            return Wire::number(NONE);
        }
        if view == ViewId::REALITY
            || self.signature.function(var).observability == Observability::Public
        {
            return self.real(var);
        }
        if let Some(&wire) = self.recorded.borrow().cells.get(&(view, var)) {
            return wire;
        }
        let level = budget::Level::enter();
        let wire = if level.is_too_deep {
            self.derive_on_new_stack(view, var)
        } else {
            self.derive(view, var)
        };
        self.recorded.borrow_mut().cells.insert((view, var), wire);
        wire
    }

    #[cold]
    fn derive_on_new_stack(&self, view: ViewId, var: VarId) -> Wire {
        let (mut moved, mut wire) =
            (Self { recorded: RefCell::new(self.recorded.take()), ..*self }, Wire::number(NONE));
        let (lent, result) = (&mut moved, &mut wire);
        budget::on_new_stack(&mut move || *result = lent.derive(view, var));
        self.recorded.swap(&moved.recorded);
        wire
    }

    fn derive(&self, view: ViewId, var: VarId) -> Wire {
        let entry = self.recorded.borrow().views.entry(view);
        let (outer, observer) = (self.recording(entry.parent), entry.link.observer);
        if self.beliefs == Beliefs::Joint && entry.link.stance == Stance::Belief {
            // Only a whole picture decides it. For estimates, the outermost belief keeps its sight.
            let (source, sight) = if entry.parent == ViewId::REALITY {
                (self.real(var), outer.sight(observer, var))
            } else {
                (self.gate(Op::Guess, &[]), Wire::TRUE)
            };
            return self.belief(Belief { view, var, source, sight, supposed: None, gate: 0 });
        }
        let (source, sight) = (self.cell(entry.parent, var), outer.sight(observer, var));
        let never = source == Wire::number(NONE)
            || matches!(sight, Wire::Truth(Truth::False | Truth::Unknown));
        if entry.link.stance == Stance::Observation {
            return match sight {
                _ if never => Wire::number(NONE),
                Wire::TRUE => source,
                _ => self.gate(Op::Shown, &[sight, source]),
            };
        }

        let prediction = self.signature.prediction(observer, var);
        let remembers = !self.semantics.properties().predicts;
        if never && (remembers || prediction.is_all_or_nothing()) {
            return Wire::number(NONE);
        }
        // Memory or hindsight can fill in a time at which the real variable has no value.
        let real = source == self.real(var) && !self.missing[var.index()];
        // A picture has neither, and takes whatever it sees.
        let is_copied = self.semantics.properties().joint
            && self.recorded.borrow().circuit.op(source) != Some(Op::Shown);
        if (real || is_copied) && sight == Wire::TRUE {
            return source;
        }
        // Who remembers a constant believes what is so, and so never has to drop it.
        let infallible =
            real && source.constant().is_some() && (remembers || prediction.keeps_a_constant());
        // Pictures are recorded apart only if they drop nothing.
        let droppable = self.signature.function(var).observability == Observability::ByItself
            && !self.semantics.properties().joint;
        let supposed = (droppable && !infallible)
            .then(|| Recording { unknowns: Unknowns::One(var), ..outer }.sight(observer, var))
            .filter(|&supposed| supposed != sight);

        self.belief(Belief { view, var, source, sight, supposed, gate: 0 })
    }

    /// Adds `belief` and the gate of its cell.
    fn belief(&self, belief @ Belief { source, sight, supposed, .. }: Belief) -> Wire {
        let circuit = &mut self.recorded.borrow_mut().circuit;
        circuit.beliefs.push(Belief { gate: circuit.gates.len(), ..belief });
        let op = Op::Cell(circuit.beliefs.len() - 1);
        let inputs: Inputs = [source, sight].into_iter().chain(supposed).collect();
        circuit.gate(op, &inputs)
    }
}

/// One perspective, on which formulas are recorded.
#[derive(Clone, Copy)]
pub(crate) struct Recording<'a> {
    pub(super) recorder: &'a Recorder<'a>,
    pub(super) view: ViewId,
    pub(super) unknowns: Unknowns,
}

/// What nothing is known about.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknowns {
    None,
    /// This variable, which reads as a guess.
    One(VarId),
    /// Every variable, likewise.
    All,
    /// Every epistemic operator.
    Beliefs,
}

impl Recording<'_> {
    pub(super) fn is_crowded(self) -> bool {
        let Recorder { signature, recorded, .. } = self.recorder;
        self.view != ViewId::REALITY
            && recorded.borrow().views.entry(self.view).depth >= TUNING.group_depth
            && signature.needs_possibilities()
    }
    pub(super) fn sight(self, observer: Group, var: VarId) -> Wire {
        let condition = self.recorder.visibility.observes(observer, var, self);
        match self.recorder.variabilities[var.index()] {
            Variability::Hearsay => {
                self.and(condition, || self.recorder.gate(Op::Assigned(var), &[]))
            }
            Variability::Constant(_) | Variability::Changing => condition,
        }
    }

    pub(super) fn junction<T>(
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
