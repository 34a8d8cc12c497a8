//! Removing the steps that a plan can do without.

use super::monitor::Watch;
use crate::space::Quest;
use crate::stepper::Stepper;
use crate::{Domain, Formula};

/// Drops each step in turn, with the later ones that then fail, if the goal is still reached.
pub(super) fn trim<D: Domain, G: Formula<D>>(
    quest: &Quest<'_, D, G>,
    plan: &mut Vec<usize>,
    watch: &Watch<'_>,
) {
    let mut stepper = Stepper::new(quest.world);
    let mut history = quest.lived.clone();
    let mut position = 0;
    while position < plan.len() && watch.check(0).is_ok() {
        let settled = history.len();
        let applies = |&action: &usize| stepper.apply(&mut history, &quest.actions[action]).is_ok();
        let rest: Vec<usize> = plan[position + 1..].iter().copied().filter(applies).collect();
        let reached = stepper.reaches(&history, quest.goal);
        history.truncate(settled);
        if stepper.verdict().is_ok() && reached {
            plan.splice(position.., rest);
        } else if stepper.apply(&mut history, &quest.actions[plan[position]]).is_ok() {
            position += 1;
        } else {
            return;
        }
    }
}
