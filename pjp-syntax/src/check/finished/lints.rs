//! Warnings about a finished task that means something else than it seems to.

use pjp_runtime::{
    AgentId, FunctionId, Observability, Range, Semantics, breaks_constraint, find_violation,
    never_infers,
};

use crate::diagnostic::{Diagnostics, Span};
use crate::interpret::Task;
use crate::model::{Cost, Effect, Model, Survey, Visibility, total};

/// The operations to spend on looking for a visibility condition that breaks a law.
const SAMPLING_EFFORT: u64 = 400_000;
const SAMPLES: usize = 24;
/// The operations to spend on showing that one `infers` clause is idle. Checking must stay instant.
const INFERRING_EFFORT: u64 = 200_000;

/// Warns of each function whose visibility is shown, by an example, to break a law.
pub(crate) fn visibility(task: &Task, places: &[Option<Span>], diagnostics: &mut Diagnostics) {
    let (model, state) = (task.model(), task.initial());
    let signature = &model.signature;
    let conditions = |visibility: &'_ Visibility| match visibility {
        Visibility::Clauses(clauses) => {
            clauses.iter().map(|clause| clause.condition.clone()).collect()
        }
        _ => Vec::new(),
    };
    let all: Vec<Vec<_>> = model.visibility.iter().map(conditions).collect();
    let costs: Vec<u64> =
        all.iter().map(|own| total(own.iter().map(|c| Cost(signature).formula(c)))).collect();
    let dearest = costs.iter().copied().max().unwrap_or(0);
    if !model.is_covered() || dearest > 1_000 || all.iter().flatten().any(|c| Survey::of(c).calls) {
        return;
    }
    let mut effort = 0;
    for (index, (function, at)) in signature.functions.iter().zip(places).enumerate() {
        let Some(at) = at.filter(|_| {
            matches!(function.observability, Observability::ByHidden | Observability::ByItself)
        }) else {
            continue;
        };
        // The first and the last agent and variable: some pair of them is related, and some not.
        let variables: Vec<_> = signature.variables_of(FunctionId::new(index)).collect();
        let pairs = ends(signature.agents)
            .flat_map(|agent| ends(variables.len()).map(move |var| (agent, var)));
        let pairs = pairs.map(|(agent, var)| (AgentId::new(agent), variables[var]));
        if let Some(violation) = find_violation(task, signature, &state, pairs, SAMPLES) {
            diagnostics
                .warning(at, format!("the visibility of `{}` depends on what the observer cannot see: {violation}", function.name))
                .help("an agent then cannot tell what it has seen, so its beliefs about its own beliefs go wrong");
        }
        effort += 4 * SAMPLES as u64 * (costs[index] + 1);
        if effort > SAMPLING_EFFORT {
            return;
        }
    }
}

fn ends(len: usize) -> impl Iterator<Item = usize> {
    (0..len).step_by(len.saturating_sub(1).max(1))
}

/// Warns if a process needs a missing value, so that no first step applies.
pub(crate) fn stopping_value(task: &Task, at: Span, diagnostics: &mut Diagnostics) {
    let model = task.model();
    if can_run(model, diagnostics)
        && !model.happenings.is_empty()
        && model.initial.contains(&None)
        && let Some(cause) = pjp_runtime::stopping_value(task, &model.signature, &task.initial())
    {
        diagnostics.warning(at, format!("no step applies: {cause}")).help("give it one in `:init`");
    }
}

/// Whether the start is known, and no Rust code is needed to judge it.
fn can_run(model: &Model, diagnostics: &Diagnostics) -> bool {
    model.externs.is_empty() && model.scope.inputs.is_empty() && diagnostics.errors() == 0
}

/// Warns of each `infers` clause of which no copy can fire. The copies of a clause share its place.
pub(crate) fn idle_inferences(task: &Task, places: &[Span], diagnostics: &mut Diagnostics) {
    let (model, mut first) = (task.model(), 0);
    let (signature, cost) = (&model.signature, Cost(&model.signature));
    let effort = |clause: usize| {
        let (own, function) = (&model.inferences[clause], signature.inferences[clause].function);
        let cases = signature.agents * signature.variables_of(function).count();
        total([cost.formula(&own.clause.condition), cost.term(&own.value)].into_iter())
            .saturating_mul(cases as u64)
    };
    for copies in places.chunk_by(|a, b| a == b) {
        let mut clauses = first..first + copies.len();
        first = clauses.end;
        if signature.agents > 0
            && total(clauses.clone().map(effort)) <= INFERRING_EFFORT
            && clauses.all(|clause| never_infers(task, signature, clause))
        {
            diagnostics
                .warning(copies[0], "this `infers` clause can never fire")
                .help("its term and its condition are read on what the agent observes, not on what it believes; for a change that an agent can work out, let it witness the action that makes it");
        }
    }
}

/// Warns of each `:where` that is false at the start.
pub(crate) fn broken_constraints(task: &Task, places: &[Span], diagnostics: &mut Diagnostics) {
    let model = task.model();
    if places.is_empty() || !can_run(model, diagnostics) {
        return;
    }
    let state = task.initial();
    for (id, (constraint, &at)) in model.signature.constraints.iter().zip(places).enumerate() {
        if constraint.chain.is_empty() && breaks_constraint(task, id, &state) {
            diagnostics
                .warning(at, "`:init` breaks this `:where`")
                .help("agents take it to hold always, so they rule out the state that is real; mend `:init`, or the `:where`");
        }
    }
}

/// Warns of each effect of a process that depends on a belief, where agents must predict its target.
pub(crate) fn unforeseen_processes(model: &Model, diagnostics: &mut Diagnostics) {
    let signature = &model.signature;
    let is_predicted = |effect: &&Effect| {
        let function = effect.target.function;
        model.visibility[function.index()] != Visibility::Public
            && signature.variables_of(function).any(|var| signature.rule(var).prediction.simulates)
    };
    for process in model.happenings.iter().filter(|_| signature.semantics == Semantics::Forward) {
        let mut trigger = Survey::default();
        trigger.condition(&process.precondition);
        let reads_belief = |effect: &&Effect| {
            trigger.epistemic
                || Survey::of(&effect.when).epistemic
                || Survey::of_term(&effect.value).epistemic
        };
        if let Some(effect) = process.writes().filter(reads_belief).find(is_predicted) {
            let name = &signature.functions[effect.target.function.index()].name;
            diagnostics
                .warning(effect.at.0, format!("the process `{}` reads a belief and writes `{name}`, which not everyone observes, so no agent can foresee it", process.name))
                .help(format!("an agent who does not observe `{name}` goes on believing its old value; let the process read what is so, or make `{name}` public"));
        }
    }
}

/// Warns of each effect in a mind whose variable everyone observes at all times.
pub(crate) fn overridden_tellings(model: &Model, diagnostics: &mut Diagnostics) {
    for write in model.mind_effects().map(|effect| &effect.write) {
        let function = write.target.function.index();
        if model.visibility[function] == Visibility::Public {
            let name = &model.signature.functions[function].name;
            diagnostics
                .warning(write.at.0, format!("`{name}` is public, so sight overrides this effect at once"))
                .help(format!("if everyone only starts out knowing it, write `(known-at-start {name})` in place of `(public {name})`"));
        }
    }
}

/// Warns of each predicate that is uncertain and momentary, and that nothing writes. It looks like chance, but is always false.
pub(crate) fn idle_chance(model: &Model, places: &[Span], diagnostics: &mut Diagnostics) {
    for ((id, function), &at) in (0..).map(FunctionId).zip(&model.signature.functions).zip(places) {
        if function.momentary
            && function.range == Range::Boolean
            && !function.written
            && model.is_uncertain(id)
        {
            let name = &function.name;
            diagnostics
                .warning(at, format!("`{name}` is uncertain and momentary, but a predicate turns false at each step, so it cannot serve as chance"))
                .help(format!("declare it in `:functions`, with a range such as `({name} enumerate [yes, no])`"));
        }
    }
}
