//! Replaying a plan, and removing the steps that it can do without.

use super::driver::{Advance, Algorithm};
use crate::belief::Walk;
use crate::search::analysis::{Objective, Task};
use crate::search::limits::{Halt, Monitor};
use crate::task::{Domain, Formula};

/// What is done with plans in the task itself. A plan is the positions of its actions.
pub(crate) trait Plans: Sync {
    /// Replays a plan with none of the search's shortcuts, and gives its `cost`, or 0 with none.
    fn replay(&self, plan: &[usize], cost: Option<&Objective>) -> Result<f64, Halt>;

    /// Greedy action elimination (Nakhost and Müller 2010): it drops each step in turn, with the later ones
    /// that then fail, if the goal is still reached and the `cost` ends no higher. It gives each plan that
    /// this leads to.
    fn trim<'a>(
        &'a self,
        plan: Vec<usize>,
        cost: Option<&'a Objective>,
    ) -> Result<Box<dyn Algorithm + 'a>, Halt>;
}

impl<D: Domain, G: Formula<D>> Task<'_, D, G> {
    pub fn walk(&self) -> Walk<'_, D> {
        Walk::new(self.world, self.past, self.roots)
    }

    fn cost(&self, walk: &Walk<'_, D>, cost: Option<&Objective>) -> f64 {
        cost.map_or(0.0, |own| walk.cost(&own.cost, self.goal))
    }
}

impl<D: Domain, G: Formula<D>> Plans for Task<'_, D, G> {
    fn replay(&self, plan: &[usize], cost: Option<&Objective>) -> Result<f64, Halt> {
        let mut walk = self.walk();
        let is_plan = walk.is_plan(plan.iter().map(|&step| &self.actions[step]), self.goal)?;
        if is_plan { Ok(self.cost(&walk, cost)) } else { Err(Halt::Inconsistent) }
    }

    fn trim<'a>(
        &'a self,
        plan: Vec<usize>,
        cost: Option<&'a Objective>,
    ) -> Result<Box<dyn Algorithm + 'a>, Halt> {
        let least = cost.map_or(Ok(0.0), |_| self.replay(&plan, cost))?;
        Ok(Box::new(Trim { task: self, walk: self.walk(), plan, cost, least }))
    }
}

struct Trim<'a, D: Domain, G> {
    task: &'a Task<'a, D, G>,
    /// It has taken the steps that stay.
    walk: Walk<'a, D>,
    plan: Vec<usize>,
    cost: Option<&'a Objective>,
    least: f64,
}

impl<D: Domain, G: Formula<D>> Algorithm for Trim<'_, D, G> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let Self { task, walk, plan, .. } = self;
        monitor.admit(0)?;
        monitor.spend(plan.len() as u64);
        let position = walk.len();
        let Some(later) = plan.get(position + 1..) else { return Ok(Advance::Exhausted) };
        let rest: Vec<_> =
            later.iter().copied().filter(|&action| walk.apply(&task.actions[action])).collect();
        let reached = walk.reaches(task.goal).then(|| task.cost(walk, self.cost));
        walk.truncate(position);
        if let (Ok(()), Some(cost)) =
            (walk.take_error(), reached.filter(|&cost| cost <= self.least))
        {
            self.least = cost;
            plan.splice(position.., rest);
            return Ok(Advance::Plan(plan.clone()));
        }
        Ok(if walk.apply(&task.actions[plan[position]]) {
            Advance::Unfinished
        } else {
            Advance::Exhausted
        })
    }
}
