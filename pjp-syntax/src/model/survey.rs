//! Facts about formulas that take a walk over them.

use pjp_runtime::{Comparison, FunctionId};

use super::expression::{Application, Condition, Formula, Term};
use super::object::Object;

/// What some formulas and terms contain.
#[derive(Default)]
pub(crate) struct Survey {
    pub functions: Vec<FunctionId>,
    /// A bit for each slot that is read.
    pub slots: u64,
    pub epistemic: bool,
    pub calls: bool,
    /// The number of terms and formulas.
    pub size: usize,
    /// The functions that are read outside every `count`.
    pub uncounted: Vec<FunctionId>,
    /// The variables with named arguments whose being none makes a comparison unknown.
    pub named: Vec<Application>,
}

impl Survey {
    pub fn of(formula: &Formula) -> Self {
        let mut survey = Self::default();
        survey.formula(formula);
        survey
    }

    pub fn of_term(term: &Term) -> Self {
        let mut survey = Self::default();
        survey.term(term);
        survey
    }

    pub fn condition(&mut self, condition: &Condition) {
        condition.parts.iter().for_each(|part| self.formula(&part.formula));
    }

    pub fn formula(&mut self, formula: &Formula) {
        self.size += 1;
        match formula {
            Formula::Constant(_) => {}
            Formula::Compare { op, operands, .. } => {
                let before = self.named.len();
                operands.iter().for_each(|term| self.term(term));
                if matches!(op, Comparison::Same | Comparison::Different) {
                    self.named.truncate(before);
                }
            }
            Formula::Not(inner)
            | Formula::Unknown(inner)
            | Formula::Map(inner, _)
            | Formula::ForAll(_, inner)
            | Formula::Exists(_, inner) => self.formula(inner),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().for_each(|f| self.formula(f)),
            Formula::Modal(_, who, inner) => {
                self.believers(&who.members);
                self.formula(inner);
            }
            Formula::HoldsValue(who, term) => {
                self.believers(&who.members);
                self.term(term);
            }
            Formula::SeesVariable(who, variable) => {
                self.believers(&who.members);
                self.application(variable);
            }
        }
    }

    pub fn term(&mut self, term: &Term) {
        self.size += 1;
        match term {
            Term::None | Term::Number(_) | Term::Hole(_) => {}
            Term::Symbol(object) => self.objects(&[*object]),
            Term::Variable(variable) => self.application(variable),
            Term::Calculate(_, operands) | Term::Call(_, operands) => {
                self.calls |= matches!(term, Term::Call(..));
                for operand in operands {
                    self.term(operand);
                }
            }
            Term::Abs(inner) => self.term(inner),
            Term::Sum(_, inner) => {
                let before = self.uncounted.len();
                self.term(inner);
                self.uncounted.truncate(before);
            }
            Term::If(condition, branches) => {
                self.formula(condition);
                branches.iter().for_each(|branch| self.term(branch));
            }
            Term::Let(binding, inner) => {
                self.term(&binding.value);
                self.term(inner);
            }
            Term::Select(formula, _) => self.formula(formula),
            Term::Within(_, members, inner) => {
                self.believers(members);
                self.term(inner);
            }
        }
    }

    fn application(&mut self, application: &Application) {
        self.functions.push(application.function);
        self.uncounted.push(application.function);
        if application.arguments.iter().all(|argument| matches!(argument, Object::Named(_))) {
            self.named.push(application.clone());
        }
        self.objects(&application.arguments);
    }

    fn believers(&mut self, members: &[Object]) {
        self.epistemic = true;
        self.objects(members);
    }

    fn objects(&mut self, objects: &[Object]) {
        for object in objects {
            if let Object::Bound { slot, .. } = object {
                self.slots |= 1_u64.checked_shl(*slot as u32).unwrap_or(0);
            }
        }
    }
}
