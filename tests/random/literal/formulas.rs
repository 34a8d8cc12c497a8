//! The values of terms and formulas.

use pjp::Truth;
use pjp_runtime::{Arithmetic, Comparison, Stance, SymbolId, VarId};
use pjp_syntax::model::{Condition, Formula, GroupKind, Mode, Term, Who};

use super::{Cell, Literal, Sequence, bind, object};

impl Literal<'_> {
    pub fn holds(self, condition: &Condition, slots: &[SymbolId], sequence: &Sequence) -> bool {
        condition.parts.iter().all(|part| {
            let mut bindings = self.bindings(slots, &part.binders).into_iter();
            bindings.all(|slots| self.truth(&part.formula, &slots, sequence) == Truth::True)
        })
    }

    pub(super) fn truth(self, formula: &Formula, slots: &[SymbolId], sequence: &Sequence) -> Truth {
        let here = |formula| self.truth(formula, slots, sequence);
        let over = |binder, body| {
            let bindings = self.bindings(slots, std::slice::from_ref(binder));
            bindings.into_iter().map(move |slots| self.truth(body, &slots, sequence))
        };
        match formula {
            Formula::Constant(truth) => *truth,
            Formula::Compare { op, operands, tolerance } => {
                let [a, b] = operands.each_ref().map(|term| self.value(term, slots, sequence));
                compare(*op, a, b, *tolerance)
            }
            Formula::Not(inner) => !here(inner),
            Formula::Unknown(inner) => (here(inner) == Truth::Unknown).into(),
            Formula::And(parts) => parts.iter().map(here).fold(Truth::True, Truth::min),
            Formula::Or(parts) => parts.iter().map(here).fold(Truth::False, Truth::max),
            Formula::ForAll(binder, body) => over(binder, body).fold(Truth::True, Truth::min),
            Formula::Exists(binder, body) => over(binder, body).fold(Truth::False, Truth::max),
            Formula::Modal(..) | Formula::SeesVariable(..) if self.simulating => Truth::Unknown,
            Formula::Modal(mode, who, inner) => {
                let stance =
                    if *mode == Mode::Believes { Stance::Belief } else { Stance::Observation };
                let views = self.views(stance, who, slots, sequence);
                let mut inside = views.iter().map(|(there, view)| there.truth(inner, slots, view));
                match (mode, (*mode != Mode::Believes).then(|| here(inner))) {
                    (_, None) => inside.fold(Truth::True, Truth::min),
                    (_, Some(Truth::Unknown)) => Truth::Unknown,
                    (Mode::Sees, _) => inside.all(|truth| truth != Truth::Unknown).into(),
                    (_, Some(truth)) => {
                        truth.min(inside.all(|truth| truth != Truth::Unknown).into())
                    }
                }
            }
            Formula::SeesVariable(who, variable) => {
                self.sees(who, self.variable(variable, slots), slots, sequence)
            }
        }
    }

    fn sees(self, who: &Who, var: VarId, slots: &[SymbolId], sequence: &Sequence) -> Truth {
        let members: Vec<_> = who.members.iter().map(|&member| object(member, slots)).collect();
        let cell = |sequence: &Sequence| sequence[sequence.len() - 1][var.index()];
        let sees = |observer: &[SymbolId]| match cell(sequence) {
            Cell::LeftOut => Truth::Unknown,
            _ => self.visibility(observer, var, &sequence[sequence.len() - 1], true),
        };
        let all = members.chunks(1).map(sees).fold(Truth::True, Truth::min);
        match who.group_kind {
            GroupKind::Pooled => sees(&members),
            GroupKind::Common if all == Truth::True => self
                .views(Stance::Observation, who, slots, sequence)
                .iter()
                .all(|(_, view)| cell(view) != Cell::LeftOut)
                .into(),
            _ => all,
        }
    }

    pub fn value(self, term: &Term, slots: &[SymbolId], sequence: &Sequence) -> Option<f64> {
        match term {
            Term::None | Term::Hole(_) | Term::Call(..) => None,
            Term::Number(number) => Some(*number),
            Term::Symbol(symbol) => Some(object(*symbol, slots).0.into()),
            Term::Variable(variable) => {
                sequence[sequence.len() - 1][self.variable(variable, slots).index()].value()
            }
            Term::Calculate(op, operands) => {
                let values = operands.iter().map(|operand| self.value(operand, slots, sequence));
                values
                    .reduce(|a, b| Some(calculate(*op, a?, b?)).filter(|value| value.is_finite()))?
            }
            Term::Abs(inner) => self.value(inner, slots, sequence).map(f64::abs),
            Term::Sum(binder, inner) => self
                .bindings(slots, std::slice::from_ref(binder))
                .iter()
                .map(|slots| self.value(inner, slots, sequence))
                .sum(),
            Term::Select(formula, values) => values[self.truth(formula, slots, sequence) as usize],
            Term::If(condition, branches) => match self.truth(condition, slots, sequence) {
                Truth::Unknown => None,
                truth => self.value(&branches[usize::from(truth == Truth::False)], slots, sequence),
            },
            Term::Let(binding, inner) => {
                let argument = SymbolId(self.value(&binding.value, slots, sequence)? as u32);
                self.model.members(binding.binder.ty).contains(&argument).then_some(())?;
                self.value(inner, &bind(slots, binding.binder.slot, argument), sequence)
            }
            Term::Within(..) if self.simulating => None,
            Term::Within(stance, members, inner) => {
                let members: Vec<_> = members.iter().map(|&member| object(member, slots)).collect();
                let (there, view) = self.within(*stance, &members, sequence);
                there.value(inner, slots, &view)
            }
        }
    }
}

fn calculate(op: Arithmetic, a: f64, b: f64) -> f64 {
    match op {
        Arithmetic::Add | Arithmetic::AddExactly => a + b,
        Arithmetic::Subtract | Arithmetic::SubtractExactly => a - b,
        Arithmetic::Multiply | Arithmetic::MultiplyExactly => a * b,
        Arithmetic::Divide => a / b,
        Arithmetic::Power => a.powf(b),
        Arithmetic::Min => a.min(b),
        Arithmetic::Max => a.max(b),
    }
}

fn compare(op: Comparison, a: Option<f64>, b: Option<f64>, tolerance: f64) -> Truth {
    let equal = a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < tolerance);
    Truth::from(match op {
        Comparison::Same => equal,
        Comparison::Different => !equal,
        _ if a.is_none() || b.is_none() => return Truth::Unknown,
        Comparison::Equal => equal,
        Comparison::NotEqual => !equal,
        Comparison::Less => a < b && !equal,
        Comparison::LessOrEqual => a < b || equal,
        Comparison::Greater => a > b && !equal,
        Comparison::GreaterOrEqual => a > b || equal,
    })
}
