//! Why a task has no plan: a part of the goal that is out of reach even if nothing is ever undone,
//! and the fact to which that goes back.
//!
//! It is only advice, given after a search has proved that there is no plan.

mod operators;
mod reach;
mod trace;
mod wording;

use self::operators::Operators;
use self::reach::Reach;
use self::wording::Wording;
use super::circuit::Task;
use crate::search::limits::{Filters, TUNING};
use crate::task::Signature;

/// The lines that say why `task` has no plan. There are none if each part of its goal is within
/// reach, or if finding out would take long.
pub(crate) fn obstacle(task: &Task<'_>, filters: &Filters) -> Option<String> {
    let (code, listed) = (&task.world.code, task.actions.len());
    if listed > TUNING.traced_gates {
        return None;
    }
    let mut actions = task.actions.select(0..listed);
    for words in unlisted_words(task) {
        task.world.decode(&words, |action| {
            if filters.accept(action) {
                actions.push(action);
            }
        });
    }
    let task = &Task { actions: &actions, ..*task };
    let operators = &Operators::record(task, listed)?;
    let reach = &Reach::new(task, operators, task.world.is_believed())?;
    let (part, trace) = trace::first_part_out_of_reach(reach)?;
    let wording = Wording {
        reach,
        is_filtered: !filters.is_empty(),
        precondition: &|action, part| code.precondition_text(actions.get(action), part),
    };
    Some(wording.lines(&task.goal.text(part), &trace).join("\n"))
}

/// The words of the actions that `task` does not list, of each schema that has few enough. What
/// keeps them from being listed is often the very fact that a user forgot.
fn unlisted_words(task: &Task<'_>) -> Vec<Vec<u32>> {
    let Signature { actions: schemas, types, .. } = &task.world.signature;
    let listed: foldhash::HashSet<_> =
        (0..task.actions.len()).map(|action| task.words(action)).collect();
    let mut all = Vec::new();
    for (position, schema) in (0..).zip(schemas) {
        let members = || schema.parameters.iter().map(|ty| &types[ty.index()]);
        let count = members().fold(1_usize, |count, members| count.saturating_mul(members.len()));
        if count == 0 || count.saturating_add(all.len()) > TUNING.traced_actions {
            continue;
        }
        let words = members().fold(vec![vec![position]], |starts, members| {
            let longer =
                |start: Vec<u32>| members.iter().map(move |last| [&start[..], &[last.0]].concat());
            starts.into_iter().flat_map(longer).collect()
        });
        all.extend(words.into_iter().filter(|words| !listed.contains(words)));
    }
    all
}
