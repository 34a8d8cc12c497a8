//! Removing the steps that a plan can do without.

use crate::belief::{History, Stepper};
use crate::search::analysis::SearchTask;
use crate::search::limits::Limits;
use crate::task::{Domain, Formula, VarId};

/// Drops each step in turn, with the later ones that then fail, if the goal is still reached and
/// the variable `cost` ends no higher.
pub(super) fn trim<D: Domain, G: Formula<D>>(
    task: &SearchTask<'_, D, G>,
    cost: Option<VarId>,
    plan: &mut Vec<usize>,
    limits: &Limits<'_>,
) {
    let cost_of = |history: &History| cost.map_or(0.0, |var| history.last()[var.index()]);
    let mut least = cost.and(task.replay(plan).ok()).map_or(0.0, |end| cost_of(&end));
    let (mut stepper, mut history) = Stepper::continuing(task.world, task.past);
    let mut position = 0;
    while position < plan.len() && limits.check(0).is_ok() {
        let settled = history.len();
        let applies = |&action: &usize| stepper.apply(&mut history, &task.actions[action]).is_ok();
        let rest: Vec<usize> = plan[position + 1..].iter().copied().filter(applies).collect();
        let (reached, cost) = (stepper.reaches(&history, task.goal), cost_of(&history));
        history.truncate(settled);
        if stepper.take_error().is_ok() && reached && cost <= least {
            least = cost;
            plan.splice(position.., rest);
        } else if stepper.apply(&mut history, &task.actions[plan[position]]).is_ok() {
            position += 1;
        } else {
            return;
        }
    }
}
