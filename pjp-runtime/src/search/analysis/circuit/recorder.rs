//! The [`Logic`] that turns a domain's code into a [`Circuit`].

use std::cell::RefCell;

use foldhash::HashMap;

use super::gates::{Belief, Bits, Circuit, Inputs, Op, Visit, Wire};
use crate::belief::{Nesting, ViewId, Views};
use crate::budget;
use crate::search::limits::TUNING;
use crate::task::{
    Arithmetic, Comparison, FunctionId, Group, Link, Logic, NONE, Observability, Semantics,
    Signature, Site, Stance, Truth, VarId, Who, finite,
};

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
    signature: &'a Signature,
    semantics: Semantics,
    visibility: &'a dyn Visibility,
    variabilities: &'a [Variability],
    /// For each variable, whether it has been none.
    missing: &'a [bool],
    beliefs: Beliefs,
    /// Whether a user's function is called where its arguments are constants.
    calls: bool,
    recorded: RefCell<Recorded>,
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

    fn visit(&self, visit: Visit) {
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

    fn recording(&self, view: ViewId) -> Recording<'_> {
        Recording { recorder: self, view, unknowns: Unknowns::None }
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

    /// What an observer believes, given what `wire` is in any one of its possibilities in this `view`.
    fn agreed(&self, view: ViewId, wire: Wire) -> Wire {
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

    fn cell(&self, view: ViewId, var: VarId) -> Wire {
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
    recorder: &'a Recorder<'a>,
    view: ViewId,
    unknowns: Unknowns,
}

/// What nothing is known about.
#[derive(Clone, Copy, PartialEq)]
enum Unknowns {
    None,
    /// This variable, which reads as a guess.
    One(VarId),
    /// Every variable, likewise.
    All,
    /// Every epistemic operator.
    Beliefs,
}

impl Recording<'_> {
    fn is_crowded(self) -> bool {
        let Recorder { signature, recorded, .. } = self.recorder;
        self.view != ViewId::REALITY
            && recorded.borrow().views.entry(self.view).depth >= TUNING.group_depth
            && signature.needs_possibilities()
    }
    fn sight(self, observer: Group, var: VarId) -> Wire {
        let condition = self.recorder.visibility.observes(observer, var, self);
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

impl Logic for Recording<'_> {
    type Value = Wire;
    type Truth = Wire;

    fn get(self, var: VarId) -> Wire {
        if self.view != ViewId::REALITY {
            self.recorder.visit(Visit::Variable(var));
        }
        if [Unknowns::One(var), Unknowns::All].contains(&self.unknowns) {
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

    fn choose(
        self,
        condition: Wire,
        then: impl FnOnce() -> Wire,
        otherwise: impl FnOnce() -> Wire,
    ) -> Wire {
        match condition {
            Wire::TRUE => then(),
            Wire::Truth(Truth::False) => otherwise(),
            Wire::Truth(Truth::Unknown) => Wire::number(NONE),
            _ => self.recorder.gate(Op::If, &[condition, then(), otherwise()]),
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

    fn sum<T>(self, items: impl IntoIterator<Item = T>, term: impl FnMut(T) -> Wire) -> Wire {
        let (mut inputs, mut constant) = (Inputs::new(), 0.0);
        for wire in items.into_iter().map(term) {
            for operand in self.recorder.operands(Op::Count, wire) {
                match operand.constant() {
                    Some(value) => constant += value,
                    None => inputs.push(operand),
                }
            }
        }
        if inputs.is_empty() || constant.is_nan() {
            return Wire::number(constant);
        }
        inputs.push(Wire::number(constant));
        inputs.sort_unstable();
        self.recorder.gate(Op::Count, &inputs)
    }

    fn call(self, id: u32, arguments: &[Wire], function: impl FnOnce(&[f64]) -> f64) -> Wire {
        match arguments.iter().map(|argument| argument.constant()).collect::<Option<Vec<_>>>() {
            Some(constants) if self.recorder.calls => Wire::number(finite(function(&constants))),
            _ => self.recorder.gate(Op::Call(id), arguments),
        }
    }

    fn enter(self, link: Link) -> Self {
        let Recorder { signature, recorded, .. } = self.recorder;
        let view = recorded.borrow_mut().views.enter(self.view, link, Nesting::of(signature));
        self.recorder.visit(Visit::View(view));
        Self { view, ..self }
    }

    fn believes(
        self,
        who: Who<'_>,
        _: impl FnOnce() -> Site,
        formula: impl Fn(Self) -> Wire,
    ) -> Wire {
        let agreed = |at: Self| self.recorder.agreed(at.view, formula(at));
        // With many agents, groups inside one another stand for too many chains to list.
        self.epistemic(|| match who {
            Who::All(_) if self.is_crowded() => {
                formula(Self { unknowns: Unknowns::All, ..self });
                self.recorder.gate(Op::Common(self.recorder.size()), &[])
            }
            _ => self.within(Stance::Belief, who, agreed),
        })
    }

    fn epistemic(self, operator: impl FnOnce() -> Wire) -> Wire {
        if self.unknowns == Unknowns::Beliefs { Wire::Truth(Truth::Unknown) } else { operator() }
    }

    fn value_within(self, link: Link, term: impl Fn(Self) -> Wire) -> Wire {
        if self.unknowns == Unknowns::Beliefs {
            return Wire::number(NONE);
        }
        let at = self.enter(link);
        self.recorder.agreed(at.view, term(at))
    }

    fn observed_by(self, observer: Group, var: VarId) -> Wire {
        use Truth::{True, Unknown};
        if self.view != ViewId::REALITY {
            self.recorder.visit(Visit::Variable(var));
        }
        if self.unknowns == Unknowns::All {
            // This only notes what the condition reads.
            self.sight(observer, var);
            return self.recorder.gate(Op::Guess, &[]);
        }
        let (mut present, mut view) = (Wire::TRUE, self.view);
        while view != ViewId::REALITY {
            let entry = self.recorder.recorded.borrow().views.entry(view);
            if entry.link.stance == Stance::Belief {
                break;
            }
            view = entry.parent;
            present =
                self.min(present, self.recorder.recording(view).sight(entry.link.observer, var));
        }
        self.if_true(self.map(present, [Unknown, Unknown, True]), || self.sight(observer, var))
    }

    fn closure(
        self,
        stance: Stance,
        group: Group,
        functions: &[FunctionId],
        formula: &dyn Fn(Self) -> Wire,
    ) -> Wire {
        let recorder = self.recorder;
        recorder.visit(Visit::Common);
        let members: Vec<_> = group
            .members()
            .map(|agent| self.enter(Link { stance, observer: Group::of(agent) }))
            .collect();
        // Deeper in, any part of the formula may be reached, so it is run once with nothing known.
        if let Some(&first) = members.first() {
            formula(Self { unknowns: Unknowns::All, ..first });
        }
        // Possibilities keep all that can be perceived, whatever is asked.
        let functions = if recorder.signature.needs_possibilities() { &[] } else { functions };
        let variables =
            functions.iter().flat_map(|&function| recorder.signature.variables_of(function));
        // Constants stay in, since an agent's predictor may still make beliefs about them move.
        let inputs: Inputs = variables.map(|var| recorder.gate(Op::Var(var), &[])).collect();
        let common = recorder.gate(Op::Common(recorder.size()), &inputs);
        // It is at most its value for each member. That changes nothing, and gives estimates a hold.
        let each: Vec<_> = members.into_iter().map(formula).chain([common]).collect();
        recorder.junction(Op::Min, &each)
    }
}
