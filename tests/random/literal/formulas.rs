//! The values of terms and formulas.

use pjp::Truth;
use pjp_runtime::{Arithmetic, Comparison, Stance, SymbolId, VarId};
use pjp_syntax::model::{Condition, Formula, GroupKind, Mode, Part, Term, Who};

use super::{Cell, Literal, Sequence, bind, object};

impl Literal<'_> {
    pub fn holds(self, condition: &Condition, slots: &[SymbolId], sequence: &Sequence) -> bool {
        self.least(condition.parts.iter(), slots, sequence) == Truth::True
    }

    /// The value of the conjunction of some `parts` of a condition.
    pub(super) fn least<'p>(
        self,
        parts: impl Iterator<Item = &'p Part>,
        slots: &[SymbolId],
        sequence: &Sequence,
    ) -> Truth {
        let instances = parts.flat_map(|part| {
            self.bindings(slots, &part.binders).into_iter().map(move |slots| (part, slots))
        });
        let mut least = Truth::True;
        for (part, slots) in instances {
            least = least.min(self.truth(&part.formula, &slots, sequence));
            if least == Truth::False {
                break;
            }
        }
        least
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

            Formula::Map(inner, table) if !self.simulating => table[here(inner) as usize],
            Formula::HoldsValue(who, term) if !self.simulating => {
                let holds = |observer: &[SymbolId]| {
                    self.agreed(Stance::Belief, observer, term, slots, sequence).is_some()
                };
                observers(who, slots).iter().all(|observer| holds(observer)).into()
            }
            Formula::And(parts) => parts.iter().map(here).fold(Truth::True, Truth::min),
            Formula::Or(parts) => parts.iter().map(here).fold(Truth::False, Truth::max),
            Formula::ForAll(binder, body) => over(binder, body).fold(Truth::True, Truth::min),
            Formula::Exists(binder, body) => over(binder, body).fold(Truth::False, Truth::max),
            Formula::Map(..) | Formula::HoldsValue(..) => Truth::Unknown,
            Formula::Modal(..) | Formula::SeesVariable(..) if self.simulating => Truth::Unknown,
            Formula::Modal(..) | Formula::SeesVariable(..) if self.revised.is_some() => {
                Self { revised: None, ..self }.truth(formula, slots, sequence)
            }
            Formula::Modal(Mode::Believes, who, inner) => {
                self.believes(who, inner, slots, sequence)
            }
            Formula::Modal(mode, who, inner) => {
                let views = self.observations(who, slots, sequence);
                let is_decided =
                    views.iter().all(|view| self.truth(inner, slots, view) != Truth::Unknown);
                match (mode, here(inner)) {
                    (_, Truth::Unknown) => Truth::Unknown,
                    (Mode::Sees, _) => is_decided.into(),
                    (_, truth) => truth.min(is_decided.into()),
                }
            }
            Formula::SeesVariable(who, variable) => {
                self.sees(who, self.variable(variable, slots), slots, sequence)
            }
        }
    }

    fn believes(
        self,
        who: &Who,
        formula: &Formula,
        slots: &[SymbolId],
        sequence: &Sequence,
    ) -> Truth {
        let observers = observers(who, slots);
        if who.group_kind != GroupKind::Common {
            let believes = |observer: &Vec<_>| {
                let (there, all) = self.within(Stance::Belief, observer, sequence);
                unanimous(all.iter().map(|one| there.truth(formula, slots, one)))
            };
            return observers.iter().map(believes).fold(Truth::True, Truth::min);
        }
        // The greatest solution of C = (believes (all G) (and formula C)).
        let closure = self.closure(Stance::Belief, &observers, sequence);
        let own: Vec<_> =
            closure.iter().map(|one| one.there.truth(formula, slots, &one.sequence)).collect();
        let mut common = vec![Truth::True; closure.len()];
        loop {
            let believed = |set: &Vec<usize>| {
                unanimous(set.iter().map(|&member| own[member].min(common[member])))
            };
            let next: Vec<_> = closure
                .iter()
                .map(|one| one.sets.iter().map(believed).fold(Truth::True, Truth::min))
                .collect();
            if next == common || self.gave_up.get() {
                return next[0];
            }
            common = next;
        }
    }

    /// The value of `term` on which all of an observer's possibilities agree.
    fn agreed(
        self,
        stance: Stance,
        observer: &[SymbolId],
        term: &Term,
        slots: &[SymbolId],
        sequence: &Sequence,
    ) -> Option<f64> {
        let (there, all) = Self { revised: None, ..self }.within(stance, observer, sequence);
        let values = all.iter().map(|one| there.value(term, slots, one));
        values.reduce(|a, b| {
            a.zip(b).filter(|(a, b)| (a - b).abs() <= 1e-9 * a.abs().max(1.0)).map(|both| both.0)
        })?
    }

    /// The observations that a subject stands for.
    fn observations(self, who: &Who, slots: &[SymbolId], sequence: &Sequence) -> Vec<Sequence> {
        let observers = observers(who, slots);
        if who.group_kind == GroupKind::Common {
            self.closure(Stance::Observation, &observers, sequence)
                .into_iter()
                .skip(1)
                .map(|one| one.sequence)
                .collect()
        } else {
            observers
                .iter()
                .map(|observer| self.enter(Stance::Observation, observer, sequence))
                .collect()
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
                .observations(who, slots, sequence)
                .iter()
                .all(|view| cell(view) != Cell::LeftOut)
                .into(),
            _ => all,
        }
    }

    pub fn value(self, term: &Term, slots: &[SymbolId], sequence: &Sequence) -> Option<f64> {
        match term {
            Term::None | Term::Hole(_) | Term::Call(..) => None,
            Term::Number(number) => Some(*number),
            Term::Symbol(symbol) => Some(object(*symbol, slots).0.into()),
            Term::Variable(variable) => self.revised.unwrap_or(&sequence[sequence.len() - 1])
                [self.variable(variable, slots).index()]
            .value(),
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
                self.agreed(*stance, &members, inner, slots, sequence)
            }
        }
    }
}

/// A pooled group as one observer, and any other as its members.
fn observers(who: &Who, slots: &[SymbolId]) -> Vec<Vec<SymbolId>> {
    let members: Vec<_> = who.members.iter().map(|&member| object(member, slots)).collect();
    members
        .chunks(if who.group_kind == GroupKind::Pooled { members.len() } else { 1 })
        .map(<[_]>::to_vec)
        .collect()
}

/// 1 if all `truths` are, 0 if all are, and else unknown.
fn unanimous(truths: impl Iterator<Item = Truth>) -> Truth {
    truths.reduce(|a, b| if a == b { a } else { Truth::Unknown }).unwrap_or(Truth::Unknown)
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
