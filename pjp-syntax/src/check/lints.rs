//! Checks that run the finished task: its ground size, and what is probably a mistake.

use std::ops::ControlFlow;

use pjp_runtime::{AgentId, FunctionId, Observability, Row, find_violation};

use crate::diagnostic::{Diagnostics, Span};
use crate::interpret::Task;
use crate::limits::Limits;
use crate::model::{Cost, Survey, Visibility, total};

/// The operations to spend on looking for a visibility condition that breaks a law.
const SAMPLING_EFFORT: u64 = 400_000;
const SAMPLES: usize = 24;

/// Counts the ground actions against the limits, and warns of a schema that has none.
pub(super) fn ground_actions(task: &Task, places: &[Span], diagnostics: &mut Diagnostics) {
    let (model, state) = (task.model(), task.initial());
    let (limits, cost) = (model.scope.limits, Cost(&model.signature));
    let (mut actions, mut candidates, mut operations) = (0, 0, 0_u64);
    for (action, &at) in model.actions.iter().zip(places) {
        let (before, each) = (actions, cost.action(action));
        let guards = action.guards.iter().map(|guards| {
            total(
                guards.iter().map(|&guard| cost.formula(&action.precondition.parts[guard].formula)),
            )
        });
        // A try counts for more where the guards that it runs are large.
        let weight = 1 + (guards.max().unwrap_or(0) / 16).min(1 << 24) as usize;
        let over = |actions, candidates, operations| match () {
            () if each > limits.formula => {
                Some(format!("{} operations in one action", limits.formula))
            }
            () if actions > limits.actions => Some(format!("{} ground actions", limits.actions)),
            () if candidates > limits.candidates => {
                Some(format!("{} combinations of arguments to try", limits.candidates))
            }
            () if operations > limits.ground => {
                Some(format!("{} operations in all ground actions", limits.ground))
            }
            () => None,
        };
        let _ = task.ground(action, Row(&state), &mut |complete| {
            candidates += weight;
            actions += usize::from(complete.is_some());
            operations = operations.saturating_add(if complete.is_some() { each } else { 0 });
            over(actions, candidates, operations)
                .map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        });
        if let Some(limit) = over(actions, candidates, operations) {
            diagnostics
                .error(at, format!("with `{}`, the task is over the limit of {limit}", action.name))
                .help("give the parameters narrower types, or split the action");
            return;
        }
        if actions == before {
            let silence = if limits == Limits::MACRO {
                "; if the program sets that at run time, put `#[allow(deprecated)]` at the start of the macro's input"
            } else {
                ""
            };
            let empty =
                action.parameters.iter().find(|parameter| model.members(parameter.ty).is_empty());
            diagnostics.warning(at, format!("the action `{}` can never apply", action.name)).help(match empty {
                Some(parameter) => format!("there is no object of type `{}`", model.types[parameter.ty.index()]),
                None => format!("for every choice of arguments its precondition fails on something that no action, process, event or rule changes{silence}"),
            });
        }
    }
}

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
