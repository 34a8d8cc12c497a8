//! The `:metric` section.

use pjp_runtime::{Cost, FunctionId, Metric, Operation, Range, RuleKind, VarId};

use super::init::constant;
use super::signs::Signs;
use crate::check::checker::Checker;
use crate::check::expressions::{Expressions, how_to_declare};
use crate::diagnostic::Diagnostics;
use crate::model::{Effect, Model, Survey, Term};
use crate::tree::{Form, Node};

impl Checker<'_> {
    pub(crate) fn metric(&mut self) {
        for (_, section) in self.layers.sections(":metric") {
            self.model.signature.metric = match cost_of(&self.model, section) {
                Ok(cost) => {
                    if cost.rises_given.is_none() {
                        self.diagnostics
                            .warning(
                                section.at,
                                "a step may lower this cost, so no plan is called optimal",
                            )
                            .help("if what is added is never negative, write it as `(max 0 ...)`");
                    }
                    Metric::Minimize(cost)
                }
                Err(cause) => {
                    self.diagnostics
                        .warning(section.at, format!("this `:metric` is ignored, because {cause}"))
                        .help("plans are shortest in their number of steps, and are not called optimal");
                    Metric::Ignored
                }
            };
        }
    }
}

/// The cost that `metric` minimises, or why it cannot be followed.
fn cost_of(model: &Model, metric: Form<'_>) -> Result<Cost, String> {
    let mut cost = Cost::default();
    match metric.rest {
        [direction, term] if direction.word() == Some("minimize") => {
            add(model, term, 1.0, &mut cost)?;
        }
        _ => return Err("only `minimize` and one term can be followed".into()),
    }
    cost.accumulators.retain(|&(_, weight)| weight != 0.0);
    let weights = cost.accumulators.iter().map(|own| own.1);
    if !weights.chain([cost.per_step, cost.constant]).all(f64::is_finite) {
        return Err("it has a factor that is too large".into());
    }
    let read = reads(model);
    cost.accumulators.iter().try_for_each(|&(var, _)| check_accumulator(model, var, &read))?;
    cost.rises_given = rises_given(model, &cost);
    Ok(cost)
}

/// Adds `weight` times the term `node` to `cost`.
fn add(model: &Model, node: &Node, weight: f64, cost: &mut Cost) -> Result<(), String> {
    if let Some(number) = constant(node) {
        cost.constant += weight * number;
        return Ok(());
    }
    let not_a_sum = || format!("{} is not a constant multiple of a function", node.brief());
    let form = node.application().ok_or_else(not_a_sum)?;
    match (form.head, form.rest) {
        (name, _) if model.scope.functions.contains_key(name) => {
            let variable = Expressions::new(model, &mut Diagnostics::default()).application(form);
            let var = variable.and_then(|own| {
                model.signature.variable(
                    own.function,
                    own.arguments.iter().filter_map(|object| object.named()),
                )
            });
            let var = var.ok_or_else(|| format!("there is no variable {node}"))?;
            match cost.accumulators.iter_mut().find(|own| own.0 == var) {
                Some(known) => known.1 += weight,
                None => cost.accumulators.push((var, weight)),
            }
        }
        ("total-time", []) => cost.per_step += weight,
        ("+", terms) => terms.iter().try_for_each(|term| add(model, term, weight, cost))?,
        ("-", [only]) => add(model, only, -weight, cost)?,
        ("-", [first, rest @ ..]) => {
            add(model, first, weight, cost)?;
            rest.iter().try_for_each(|term| add(model, term, -weight, cost))?;
        }
        ("*", factors) => {
            let mut varying = factors.iter().filter(|factor| constant(factor).is_none());
            let (Some(only), None) = (varying.next(), varying.next()) else {
                return Err(not_a_sum());
            };
            add(model, only, weight * factors.iter().filter_map(constant).product::<f64>(), cost)?;
        }
        ("/", [term, by]) => add(model, term, weight / constant(by).ok_or_else(not_a_sum)?, cost)?,
        (name, _)
            if model.scope.declares(name) || form.rest.iter().any(|own| own.list().is_some()) =>
        {
            return Err(not_a_sum());
        }
        (name, _) => {
            return Err(format!("there is no function `{name}`; {}", how_to_declare(name)));
        }
    }
    Ok(())
}

/// Fails unless effects only increase or decrease `var`, and nothing else reads it.
fn check_accumulator(model: &Model, var: VarId, read: &[FunctionId]) -> Result<(), String> {
    let (signature, name) = (&model.signature, model.signature.name(var));
    let function = signature.variables[var.index()].function;
    let sets = |effect: &Effect| {
        effect.target.function == function
            && !matches!(effect.operation, Operation::Increase | Operation::Decrease)
    };
    Err(match signature.range(var) {
        Range::Boolean | Range::Symbols(_) => format!("{name} is not a number"),
        _ if read.contains(&function) => format!("the task reads {name}"),
        _ if signature.rule(var).kind != RuleKind::Static => format!("a rule moves {name}"),
        _ if signature.function(var).momentary => format!("{name} is momentary"),
        _ if model.effects().any(sets) => {
            format!("an effect does more to {name} than increase or decrease it")
        }
        _ if model.initial[var.index()].is_none() => format!("{name} has no initial value"),
        _ => return Ok(()),
    })
}

/// As [`Cost::rises_given`].
fn rises_given(model: &Model, cost: &Cost) -> Option<Vec<FunctionId>> {
    let (signs, mut amounts) = (Signs::new(model), Vec::new());
    for &(var, weight) in &cost.accumulators {
        for effect in model.effects().filter(|effect| model.can_name(&effect.target, var)) {
            let adds = (effect.operation == Operation::Increase) == (weight > 0.0);
            let raises = match effect.value {
                Term::Number(amount) => amount == 0.0 || adds == (amount > 0.0),
                ref amount => adds && !effect.hearsay && signs.is_non_negative(amount),
            };
            raises.then(|| amounts.push(&effect.value))?;
        }
    }
    (cost.per_step >= 0.0).then(|| signs.premises(amounts.into_iter()))
}

/// Every function that some formula or term of the task reads.
fn reads(model: &Model) -> Vec<FunctionId> {
    let mut survey = Survey::default();
    let preconditions =
        model.actions.iter().chain(&model.happenings).map(|action| &action.precondition);
    preconditions
        .chain([&model.goal])
        .chain(&model.constraints)
        .for_each(|condition| survey.condition(condition));
    for effect in model.effects() {
        survey.formula(&effect.when);
        survey.term(&effect.value);
    }
    survey.functions.extend(model.read_by_minds());
    survey.functions
}
