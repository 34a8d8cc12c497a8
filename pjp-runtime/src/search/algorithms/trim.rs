//! Removing the steps that a plan can do without.

use crate::belief::Stepper;
use crate::search::limits::Limits;
use crate::search::space::SearchTask;
use crate::task::{Domain, Formula};

/// Drops each step in turn, with the later ones that then fail, if the goal is still reached.
pub(super) fn trim<D: Domain, G: Formula<D>>(
    task: &SearchTask<'_, D, G>,
    plan: &mut Vec<usize>,
    limits: &Limits<'_>,
) {
    let mut stepper = Stepper::new(task.world);
    let mut history = task.past.clone();
    let mut position = 0;
    while position < plan.len() && limits.check(0).is_ok() {
        let settled = history.len();
        let applies = |&action: &usize| stepper.apply(&mut history, &task.actions[action]).is_ok();
        let rest: Vec<usize> = plan[position + 1..].iter().copied().filter(applies).collect();
        let reached = stepper.reaches(&history, task.goal);
        history.truncate(settled);
        if stepper.take_error().is_ok() && reached {
            plan.splice(position.., rest);
        } else if stepper.apply(&mut history, &task.actions[plan[position]]).is_ok() {
            position += 1;
        } else {
            return;
        }
    }
}
