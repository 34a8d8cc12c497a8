//! Running the finished task, to find visibility conditions that break a law.

use pjp_runtime::{AgentId, FunctionId, Observability, find_violation};

use crate::diagnostic::{Diagnostics, Span};
use crate::interpret::Task;

use crate::model::{Cost, Survey, Visibility, total};

/// The operations to spend on looking for a visibility condition that breaks a law.
const SAMPLING_EFFORT: u64 = 400_000;
const SAMPLES: usize = 24;

/// Warns of each function whose visibility is shown, by an example, to break a law.
pub(super) fn visibility(task: &Task, places: &[Option<Span>], diagnostics: &mut Diagnostics) {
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
        if let Some(violation) = find_violation((task, signature), &state, pairs, SAMPLES) {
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
pub(super) fn stopping_value(task: &Task, at: Span, diagnostics: &mut Diagnostics) {
    let model = task.model();
    let can_run =
        model.externs.is_empty() && model.scope.inputs.is_empty() && diagnostics.errors() == 0;
    if can_run
        && !model.happenings.is_empty()
        && model.initial.contains(&None)
        && let Some(cause) = task.problem().stopping_value()
    {
        diagnostics.warning(at, format!("no step applies: {cause}")).help("give it one in `:init`");
    }
}
