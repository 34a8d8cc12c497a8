//! Replaying a plan, and removing the steps that it can do without.

use crate::belief::Walk;
use crate::search::analysis::{Objective, SearchTask};
use crate::search::limits::{Halt, Limits};
use crate::task::{Domain, Formula};

/// What is done with plans in the task itself. A plan is the positions of its actions.
pub(crate) trait Plans {
    /// Replays a plan with none of the search's shortcuts, and gives its `cost`, or 0 with none.
    fn replay(&self, plan: &[usize], cost: Option<&Objective>) -> Result<f64, Halt>;

    /// Drops each step in turn, with the later ones that then fail, if the goal is still reached and
    /// the `cost` ends no higher.
    fn trim(&self, cost: Option<&Objective>, plan: &mut Vec<usize>, limits: &Limits<'_>);
}

impl<D: Domain, G: Formula<D>> SearchTask<'_, D, G> {
    pub fn walk(&self) -> Walk<'_, D> {
        Walk::new(self.world, self.past, self.roots)
    }

    fn cost(&self, walk: &Walk<'_, D>, cost: Option<&Objective>) -> f64 {
        cost.map_or(0.0, |own| walk.cost(&own.cost, self.goal))
    }
}

impl<D: Domain, G: Formula<D>> Plans for SearchTask<'_, D, G> {
    fn replay(&self, plan: &[usize], cost: Option<&Objective>) -> Result<f64, Halt> {
        let mut walk = self.walk();
        let is_plan = walk.is_plan(plan.iter().map(|&step| &self.actions[step]), self.goal)?;
        if is_plan { Ok(self.cost(&walk, cost)) } else { Err(Halt::Inconsistent) }
    }

    fn trim(&self, cost: Option<&Objective>, plan: &mut Vec<usize>, limits: &Limits<'_>) {
        let mut least = cost.and_then(|_| self.replay(plan, cost).ok()).unwrap_or(0.0);
        let mut walk = self.walk();
        while walk.len() < plan.len() && limits.check(0).is_ok() {
            let position = walk.len();
            let rest: Vec<usize> = plan[position + 1..]
                .iter()
                .copied()
                .filter(|&action| walk.apply(&self.actions[action]))
                .collect();
            let reached = walk.reaches(self.goal).then(|| self.cost(&walk, cost));
            walk.truncate(position);
            if let (Ok(()), Some(cost)) = (walk.take_error(), reached.filter(|&cost| cost <= least))
            {
                least = cost;
                plan.truncate(position);
                plan.extend_from_slice(&rest);
            } else if !walk.apply(&self.actions[plan[position]]) {
                return;
            }
        }
    }
}
