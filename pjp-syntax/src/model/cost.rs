//! The size of formulas once they are written out.

use pjp_runtime::Signature;

use super::expression::{Binder, Condition, Formula, GroupKind, Mode, Term};
use super::task::Action;

/// Counts the operations in a formula once its quantifiers and groups are written out.
#[derive(Clone, Copy)]
pub(crate) struct Cost<'a>(pub &'a Signature);

impl Cost<'_> {
    pub fn formula(self, formula: &Formula) -> u64 {
        1_u64.saturating_add(match formula {
            Formula::Constant(_) => 0,
            Formula::Compare { operands, .. } => total(operands.iter().map(|term| self.term(term))),
            Formula::Not(inner) | Formula::Unknown(inner) | Formula::Map(inner, _) => {
                self.formula(inner)
            }
            Formula::And(parts) | Formula::Or(parts) => {
                total(parts.iter().map(|f| self.formula(f)))
            }
            Formula::ForAll(binder, inner) | Formula::Exists(binder, inner) => {
                self.repeated(std::slice::from_ref(binder), self.formula(inner))
            }
            Formula::Modal(mode, who, inner) => {
                let members = who.members.len() as u64;
                let views = match who.group_kind {
                    GroupKind::Pooled => 1,
                    GroupKind::All => members,
                    GroupKind::Common => members * members,
                };
                self.formula(inner).saturating_mul(views + u64::from(*mode != Mode::Believes))
            }
            Formula::HoldsValue(who, term) => {
                self.term(term).saturating_mul(who.members.len() as u64)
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
            Term::If(condition, branches) => total(
                branches.iter().map(|branch| self.term(branch)).chain([self.formula(condition)]),
            ),
            // The analyses try every object that the argument can be.
            Term::Let(binding, inner) => {
                let each = self.repeated(std::slice::from_ref(&binding.binder), self.term(inner));
                each.saturating_add(self.term(&binding.value))
            }
            Term::Select(formula, _) => self.formula(formula),
        })
    }

    pub fn condition(self, condition: &Condition) -> u64 {
        total(
            condition
                .parts
                .iter()
                .map(|part| self.repeated(&part.binders, self.formula(&part.formula))),
        )
    }

    /// The operations in one ground action.
    pub fn action(self, action: &Action) -> u64 {
        let effects = action.effects.iter().map(|effect| {
            self.repeated(
                &effect.binders,
                self.formula(&effect.when).saturating_add(self.term(&effect.value)),
            )
        });
        let in_minds = action.mind_effects.iter().map(|effect| {
            let own = total(
                effect
                    .conditions()
                    .map(|when| self.formula(when))
                    .chain([self.term(&effect.write.value)]),
            );
            let chains = effect.levels.iter().map(|level| level.hearers.len() as u64);
            self.repeated(&effect.write.binders, chains.fold(own, u64::saturating_mul))
        });
        total(effects.chain(in_minds).chain([self.condition(&action.precondition)]))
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
