//! Replaying a plan, and removing the steps that it can do without.

use crate::belief::{History, Stepper};
use crate::search::analysis::{Objective, SearchTask};
use crate::search::limits::{Halt, Limits};
use crate::task::{Domain, Formula};

/// What is done with plans in the task itself. A plan is the positions of its actions.
pub(crate) trait Plans {
    /// Replays a plan with none of the search's shortcuts, and gives a history that ends as it does.
    fn replay(&self, plan: &[usize]) -> Result<History, Halt>;

    /// Drops each step in turn, with the later ones that then fail, if the goal is still reached and
    /// the `cost` ends no higher.
    fn trim(&self, cost: Option<&Objective>, plan: &mut Vec<usize>, limits: &Limits<'_>);
}

impl<D: Domain, G: Formula<D>> Plans for SearchTask<'_, D, G> {
    fn replay(&self, plan: &[usize]) -> Result<History, Halt> {
        let (mut stepper, mut history) = Stepper::continuing(self.world, self.past);
        let valid =
            plan.iter().all(|&step| stepper.apply(&mut history, &self.actions[step]).is_ok())
                && stepper.reaches(&history, self.goal);
        stepper.take_error()?;
        if valid { Ok(history) } else { Err(Halt::Inconsistent) }
    }

    fn trim(&self, cost: Option<&Objective>, plan: &mut Vec<usize>, limits: &Limits<'_>) {
        let cost_of =
            |history: &History| cost.map_or(0.0, |own| own.cost.of(history.last(), history.now()));
        let mut least = cost.and(self.replay(plan).ok()).map_or(0.0, |end| cost_of(&end));
        let (mut stepper, mut history) = Stepper::continuing(self.world, self.past);
        let mut position = 0;
        while position < plan.len() && limits.check(0).is_ok() {
            let settled = history.len();
            let applies =
                |&action: &usize| stepper.apply(&mut history, &self.actions[action]).is_ok();
            let rest: Vec<usize> = plan[position + 1..].iter().copied().filter(applies).collect();
            let (reached, cost) = (stepper.reaches(&history, self.goal), cost_of(&history));
            history.truncate(settled);
            if stepper.take_error().is_ok() && reached && cost <= least {
                least = cost;
                plan.truncate(position);
                plan.extend_from_slice(&rest);
            } else if stepper.apply(&mut history, &self.actions[plan[position]]).is_ok() {
                position += 1;
            } else {
                return;
            }
        }
    }
}
