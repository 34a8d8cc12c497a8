//! Counting the ground actions against the limits.

use std::ops::ControlFlow;

use pjp_runtime::{Limit, Row, budget};

use crate::diagnostic::{Diagnostics, Span};
use crate::interpret::{Grounding, Progress, Task};
use crate::limits::Limits;
use crate::model::{Action, Cost, Model, Survey, total};

/// A task is grounded by joins if an action has more combinations of arguments than this.
const WIDE: usize = 100_000;
/// So many tries take well under a millisecond, and share one look at whether reading is cancelled.
const TRIES_PER_LOOK: usize = 1024;

/// Whether whoever reads the task has called that off. Checking then ends with an error that no one reads.
pub(crate) fn is_cancelled() -> bool {
    budget::check(0) == Err(Limit::Cancelled)
}

/// Chooses how the task is grounded, and warns of a schema that has no ground action.
pub(crate) fn limit(task: &mut Task, places: &[Span], diagnostics: &mut Diagnostics) {
    let model = task.model();
    let is_wide = |action: &Action| {
        model.combinations(action.parameters.iter().map(|parameter| &parameter.ty)) > WIDE
    };
    // Joins follow the facts of one state, and an agent who is unsure or has wants plans from several.
    let may_join = model.scope.limits == Limits::FILES
        && model.signature.uncertain.is_empty()
        && model.wants.is_empty()
        && model.actions.iter().any(is_wide);
    let by = |grounding| count(task, grounding).map(|counts| (grounding, counts));
    let counted = if may_join {
        by(Grounding::Joins).or_else(|excess| by(Grounding::Loops).map_err(|_| excess))
    } else {
        by(Grounding::Loops)
    };
    match counted {
        Ok((grounding, counts)) => {
            for (schema, _) in counts.iter().enumerate().filter(|(_, count)| **count == 0) {
                let (action, mut survey) = (&model.actions[schema], Survey::default());
                survey.condition(&action.precondition);
                if survey.functions.iter().any(|function| model.scope.inputs.contains(function)) {
                    continue;
                }
                diagnostics
                    .warning(
                        places[schema],
                        format!("the action `{}` can never apply", action.name),
                    )
                    .help(why_never(model, action, grounding));
            }
            task.grounding = grounding;
        }
        Err((schema, limit)) => {
            diagnostics
                .error(
                    places[schema],
                    format!(
                        "with `{}`, the task is over the limit of {limit}",
                        model.actions[schema].name
                    ),
                )
                .help("give the parameters narrower types, or split the action");
        }
    }
}

/// The number of ground actions of each schema, or the schema that passes a limit and that limit.
fn count(task: &Task, grounding: Grounding) -> Result<Vec<usize>, (usize, String)> {
    let model = task.model();
    let (limits, cost) = (model.scope.limits, Cost(&model.signature));
    let sizes: Vec<u64> = model.actions.iter().map(|action| cost.action(action)).collect();
    if let Some(schema) = sizes.iter().position(|&size| size > limits.formula) {
        return Err((schema, format!("{} operations in one action", limits.formula)));
    }
    // A try counts for more where the guards that it runs are large.
    let weight = |action: &Action| {
        let size = |&guard: &usize| cost.formula(&action.precondition.parts[guard].formula);
        let largest = action.guards.iter().map(|guards| total(guards.iter().map(size))).max();
        1 + (largest.unwrap_or(0) / 16).min(1 << 24) as usize
    };
    let weights: Vec<usize> = model.actions.iter().map(weight).collect();

    let (mut counts, mut excess) = (vec![0; sizes.len()], None);
    let (mut actions, mut candidates, mut operations, mut tries) = (0, 0, 0, 0);
    let _ = task.ground(grounding, Row(&task.initial()), &mut |schema, progress| {
        // A join decides a guard part by part, and mostly on its first few.
        candidates += if grounding == Grounding::Joins {
            weights[schema].div_ceil(4)
        } else {
            weights[schema]
        };
        if let Progress::Found(_) = progress {
            counts[schema] += 1;
            actions += 1;
            operations += sizes[schema];
        }
        tries += 1;
        let limit = match () {
            () if tries % TRIES_PER_LOOK == 0 && is_cancelled() => "its time".to_owned(),
            () if actions > limits.actions => format!("{} ground actions", limits.actions),
            () if candidates > limits.candidates => {
                format!("{} combinations of arguments to try", limits.candidates)
            }
            () if operations > limits.ground => {
                format!("{} operations in all ground actions", limits.ground)
            }
            () => return ControlFlow::Continue(()),
        };
        excess = Some((schema, limit));
        ControlFlow::Break(())
    });
    excess.map_or(Ok(counts), Err)
}

fn why_never(model: &Model, action: &Action, grounding: Grounding) -> String {
    if let Some(parameter) =
        action.parameters.iter().find(|parameter| model.members(parameter.ty).is_empty())
    {
        return format!("there is no object of type `{}`", model.types[parameter.ty.index()]);
    }
    let cause = match grounding {
        Grounding::Loops => "something that no action, process, event or rule changes",
        Grounding::Joins => "something that no sequence of actions brings about",
    };
    let silence = if model.scope.limits == Limits::MACRO {
        "; if the program sets that at run time, name it in `(:inputs ...)`"
    } else {
        ""
    };
    format!("for every choice of arguments its precondition fails on {cause}{silence}")
}
