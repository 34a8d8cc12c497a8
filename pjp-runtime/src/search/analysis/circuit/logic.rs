//! Each operation of [`Logic`] as gates of a circuit.

use super::gates::{Bits, Inputs, Op, Visit, Wire};
use super::recorder::{Recorder, Recording, Unknowns};
use crate::belief::{Nesting, ViewId};
use crate::task::{
    Arithmetic, Comparison, FunctionId, Group, Link, Logic, NONE, Site, Stance, Truth, VarId, Who,
    finite,
};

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
