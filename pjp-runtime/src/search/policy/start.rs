//! Where a policy starts, and what its steps can write.

use std::cell::Cell;
use std::sync::Arc;

use crate::belief::{Start, StartSituation, Unanswered};
use crate::code::Actions;
use crate::policy::PolicyStart;
use crate::search::analysis::{Operator, Recordable, Task, Writers};
use crate::task::{AgentId, Group, RuleKind, VarId, same};

/// For each variable, how it can differ from one possibility or step to the next.
pub(crate) struct Differences {
    pub writers: Vec<Writers>,
    /// Whether it may be in sight in one and not in another. That tells them apart, even if its value is the same.
    pub in_sight: Vec<bool>,
}

/// The start of a policy of these `actions`, and what can differ from there on. `situation` is that of `start`, and is given the
/// same roots.
pub(crate) fn policy_start(
    start: &Start,
    agent: AgentId,
    situation: &mut StartSituation,
    actions: &Actions,
    goal: &dyn Recordable,
) -> Result<(PolicyStart, Differences), Unanswered> {
    let (roots, task) = (start.all_roots(situation)?, Task::new(situation, actions, goal));
    let (signature, mut writers) =
        (task.signature, vec![Writers::default(); task.signature.variables.len()]);
    let happenings = task
        .happenings
        .processes
        .iter()
        .chain(&task.happenings.events)
        .copied()
        .map(Operator::Happening);
    (0..actions.len())
        .map(Operator::Action)
        .chain(happenings)
        .for_each(|operator| task.note_writes(operator, &mut writers));
    // The passing of a moment changes nothing that has been reset all along.
    for var in signature.momentary() {
        let is_reset = same(task.past.last()[var.index()], signature.function(var).reset())
            && !roots.variation.varied[var.index()];
        let own = &mut writers[var.index()];
        own.happening |= own.action || !is_reset || signature.uncertain.binary_search(&var).is_ok();
    }
    let can_differ = |var: VarId| {
        writers[var.index()].any()
            || roots.variation.varied[var.index()]
            || signature.rule(var).kind != RuleKind::Static
    };
    let reads_what_differs = |var: VarId| {
        let found = Cell::new(false);
        task.world.observes_in(Group::of(agent), var, &|read| {
            found.set(found.get() || can_differ(read));
            task.past.last()[read.index()]
        });
        found.get()
    };
    let in_sight: Vec<_> = signature.ids().map(reads_what_differs).collect();
    let roots = roots.narrowed(|var| can_differ(var) || in_sight[var.index()]);
    situation.roots = Some(roots.clone());
    Ok((
        PolicyStart { world: Arc::clone(&situation.world), agent, roots },
        Differences { writers, in_sight },
    ))
}
