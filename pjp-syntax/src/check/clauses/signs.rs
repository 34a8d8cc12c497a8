//! Which terms are never negative.

use pjp_runtime::{Arithmetic, FunctionId, Operation, Range, RuleKind, VarId};

use crate::model::{Action, Model, Object, Survey, Term};

/// Why a function is never negative where an effect reads it.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    /// Its range says so, and only effects that come after all reading can leave the range.
    ByRange,
    /// It does not start negative, and no effect makes it so.
    ByInduction,
    Unknown,
}

pub(crate) struct Signs<'a> {
    model: &'a Model,
    functions: Vec<Sign>,
}

impl<'a> Signs<'a> {
    /// Assumes it of all that start so, and takes back what an effect contradicts.
    pub fn new(model: &'a Model) -> Self {
        let signature = &model.signature;
        // An action's effects read what the rules and processes have left, and events read that and
        // one another's work, all before ranges are checked.
        let mut moved = vec![false; signature.functions.len()];
        for effect in model.happenings.iter().flat_map(Action::writes) {
            moved[effect.target.function.index()] = true;
        }
        let is_static = |var: VarId| signature.rule(var).kind == RuleKind::Static;
        let starts_so = |var: VarId| model.initial[var.index()].is_none_or(|value| value >= 0.0);
        let sign = |id: FunctionId| match signature.functions[id.index()].range {
            Range::Boolean | Range::Symbols(_) => Sign::ByRange,
            _ if !signature.variables_of(id).all(is_static) => Sign::Unknown,
            Range::Integer { low, .. } | Range::Real { low, .. }
                if low >= 0.0 && !moved[id.index()] =>
            {
                Sign::ByRange
            }
            _ if signature.variables_of(id).all(starts_so) => Sign::ByInduction,
            _ => Sign::Unknown,
        };
        let mut signs =
            Self { model, functions: (0..moved.len()).map(FunctionId::new).map(sign).collect() };
        while let Some(effect) = model.effects().find(|effect| {
            let keeps =
                effect.operation != Operation::Decrease && signs.is_non_negative(&effect.value);
            signs.functions[effect.target.function.index()] == Sign::ByInduction && !keeps
        }) {
            signs.functions[effect.target.function.index()] = Sign::Unknown;
        }
        signs
    }

    pub fn is_non_negative(&self, term: &Term) -> bool {
        match term {
            Term::Number(number) => *number >= 0.0,
            Term::Variable(variable) => self.functions[variable.function.index()] != Sign::Unknown,
            Term::None | Term::Symbol(_) | Term::Abs(_) | Term::Select(..) => true,
            Term::Sum(_, inner) | Term::Let(_, inner) => self.is_non_negative(inner),
            Term::If(_, branches) => branches.iter().all(|branch| self.is_non_negative(branch)),
            Term::Calculate(Arithmetic::AddExactly, operands)
                if let [Term::Symbol(Object::Bound { ty, .. }), _] = operands[..] =>
            {
                self.model.least_integer(ty).is_some_and(|least| least >= 0.0)
            }
            Term::Calculate(Arithmetic::Max, operands) => {
                operands.iter().any(|term| self.is_non_negative(term))
            }
            Term::Calculate(Arithmetic::Subtract | Arithmetic::SubtractExactly, _)
            | Term::Within(..)
            | Term::Hole(_)
            | Term::Call(..) => false,
            Term::Calculate(_, operands) => operands.iter().all(|term| self.is_non_negative(term)),
        }
    }

    /// The functions whose initial values the signs of `terms` rest on.
    pub fn premises<'t>(&self, terms: impl Iterator<Item = &'t Term>) -> Vec<FunctionId> {
        let mut open: Vec<_> = terms.flat_map(|term| Survey::of_term(term).functions).collect();
        let mut premises = Vec::new();
        while let Some(function) = open.pop() {
            if self.functions[function.index()] == Sign::ByInduction
                && !premises.contains(&function)
            {
                premises.push(function);
                let writes =
                    self.model.effects().filter(|effect| effect.target.function == function);
                open.extend(writes.flat_map(|effect| Survey::of_term(&effect.value).functions));
            }
        }
        premises
    }
}
