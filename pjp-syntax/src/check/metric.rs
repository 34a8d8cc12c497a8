//! The `:metric` section.

use pjp_runtime::{Arithmetic, Function, FunctionId, Operation, Range, RuleKind, VarId};

use super::checker::Checker;
use crate::model::{Effect, Model, Survey, Term};
use crate::tree::Form;

impl Checker<'_> {
    pub(super) fn metric(&mut self) {
        for (_, metric) in self.layers.sections(":metric") {
            match self.cost_variable(metric) {
                Ok(var) => self.model.signature.cost = Some(var),
                Err(reason) => {
                    self.diagnostics
                        .warning(metric.at, format!("this `:metric` is ignored, because {reason}"))
                        .help("plans are shortest in their number of steps");
                }
            }
        }
    }

    /// `total-cost`, or why `metric` cannot be followed.
    fn cost_variable(&self, metric: Form<'_>) -> Result<VarId, &'static str> {
        let (model, signature) = (&self.model, &self.model.signature);
        let named = match metric.rest {
            [direction, target] if direction.word() == Some("minimize") => target.application(),
            _ => None,
        };
        let id = named
            .filter(|form| form.rest.is_empty())
            .and_then(|form| model.scope.functions.get(form.head));
        let id = *id
            .filter(|id| signature.functions[id.index()].is_total_cost())
            .ok_or("only `minimize (total-cost)` is optimised")?;
        if reads(model).contains(&id) {
            return Err("the task reads `total-cost`");
        }
        let (var, signs) = (signature.functions[id.index()].first, Signs::new(model));
        let raises = |effect: &Effect| {
            effect.operation == Operation::Increase
                && !effect.hearsay
                && signs.is_non_negative(&effect.value)
        };
        let mut writes = model.effects().filter(|effect| effect.target.function == id);
        if signature.rule(var).kind == RuleKind::Static && writes.all(raises) {
            Ok(var)
        } else {
            Err("the task can lower `total-cost`")
        }
    }
}

/// Every function that some formula or term of the task reads.
fn reads(model: &Model) -> Vec<FunctionId> {
    let mut survey = Survey::default();
    let preconditions =
        model.actions.iter().chain(&model.happenings).map(|action| &action.precondition);
    for part in preconditions.chain([&model.goal]).flat_map(|condition| &condition.parts) {
        survey.formula(&part.formula);
    }
    for effect in model.effects() {
        survey.formula(&effect.when);
        survey.term(&effect.value);
    }
    for inference in &model.inferences {
        survey.formula(&inference.clause.condition);
        survey.term(&inference.value);
    }
    survey.functions.extend(model.scope.visibility_reads.iter().flatten());
    survey.functions
}

/// For each function, whether it is known that it is never negative.
struct Signs(Vec<bool>);

impl Signs {
    /// Assumes it of all that start so, and takes back what an effect contradicts.
    fn new(model: &Model) -> Self {
        let signature = &model.signature;
        let by_range = |function: &Function| match function.range {
            Range::Integer { low, .. } | Range::Real { low, .. } => low >= 0.0,
            Range::Boolean | Range::Symbols(_) => true,
        };
        let starts_so = |var: VarId| {
            signature.rule(var).kind == RuleKind::Static
                && model.initial[var.index()].is_none_or(|value| value >= 0.0)
        };
        let assumed = (0..).map(FunctionId).zip(&signature.functions);
        let mut signs = Self(
            assumed
                .map(|(id, f)| by_range(f) || signature.variables_of(id).all(starts_so))
                .collect(),
        );
        while let Some(effect) = model.effects().find(|effect| {
            let id = effect.target.function.index();
            let keeps =
                effect.operation != Operation::Decrease && signs.is_non_negative(&effect.value);
            signs.0[id] && !by_range(&signature.functions[id]) && !keeps
        }) {
            signs.0[effect.target.function.index()] = false;
        }
        signs
    }

    fn is_non_negative(&self, term: &Term) -> bool {
        match term {
            Term::Number(number) => *number >= 0.0,
            Term::Variable(variable) => self.0[variable.function.index()],
            Term::None | Term::Symbol(_) | Term::Abs(_) | Term::Select(..) => true,
            Term::Sum(_, inner) | Term::Let(_, inner) => self.is_non_negative(inner),
            Term::If(_, branches) => branches.iter().all(|branch| self.is_non_negative(branch)),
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
}
