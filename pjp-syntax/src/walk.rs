//! Facts about formulas that take a walk over them.

use pjp_runtime::{FunctionId, Signature};

use crate::model::{Application, Binder, Formula, Gathering, Mode, Object, Term};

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

    pub fn formula(&mut self, formula: &Formula) {
        self.size += 1;
        match formula {
            Formula::Constant(_) => {}
            Formula::Compare { operands, .. } => operands.iter().for_each(|term| self.term(term)),
            Formula::Not(inner)
            | Formula::Unknown(inner)
            | Formula::ForAll(_, inner)
            | Formula::Exists(_, inner) => self.formula(inner),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().for_each(|f| self.formula(f)),
            Formula::Modal(_, who, inner) => {
                self.believers(&who.members);
                self.formula(inner);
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
            Term::Abs(inner) | Term::Sum(_, inner) => self.term(inner),
            Term::Select(formula, _) => self.formula(formula),
            Term::Within(_, members, inner) => {
                self.believers(members);
                self.term(inner);
            }
        }
    }

    fn application(&mut self, application: &Application) {
        self.functions.push(application.function);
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

/// Counts the operations in a formula once its quantifiers and groups are written out.
#[derive(Clone, Copy)]
pub(crate) struct Cost<'a>(pub &'a Signature);

impl Cost<'_> {
    pub fn formula(self, formula: &Formula) -> u64 {
        1_u64.saturating_add(match formula {
            Formula::Constant(_) => 0,
            Formula::Compare { operands, .. } => total(operands.iter().map(|term| self.term(term))),
            Formula::Not(inner) | Formula::Unknown(inner) => self.formula(inner),
            Formula::And(parts) | Formula::Or(parts) => {
                total(parts.iter().map(|f| self.formula(f)))
            }
            Formula::ForAll(binder, inner) | Formula::Exists(binder, inner) => {
                self.repeated(std::slice::from_ref(binder), self.formula(inner))
            }
            Formula::Modal(mode, who, inner) => {
                let members = who.members.len() as u64;
                let views = match who.gathering {
                    Gathering::Pooled => 1,
                    Gathering::All => members,
                    Gathering::Common => members * members,
                };
                self.formula(inner).saturating_mul(views + u64::from(*mode != Mode::Believes))
            }
            Formula::SeesVariable(who, _) => who.members.len() as u64,
        })
    }

    pub fn term(self, term: &Term) -> u64 {
        1_u64.saturating_add(match term {
            Term::None | Term::Number(_) | Term::Hole(_) | Term::Symbol(_) | Term::Variable(_) => 0,
            Term::Calculate(_, operands) | Term::Call(_, operands) => {
                total(operands.iter().map(|operand| self.term(operand)))
            }
            Term::Abs(inner) | Term::Within(_, _, inner) => self.term(inner),
            Term::Sum(binder, inner) => {
                self.repeated(std::slice::from_ref(binder), self.term(inner))
            }
            Term::Select(formula, _) => self.formula(formula),
        })
    }

    /// `cost` for each combination of values of `binders`. An empty type counts as one value, since
    /// the loops around it still run.
    pub fn repeated(self, binders: &[Binder], cost: u64) -> u64 {
        let sizes =
            binders.iter().map(|binder| self.0.types[binder.ty.index()].len().max(1) as u64);
        sizes.fold(cost, u64::saturating_mul)
    }
}

pub(crate) fn total(costs: impl Iterator<Item = u64>) -> u64 {
    costs.fold(0, u64::saturating_add)
}
