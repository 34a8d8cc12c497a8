//! Replaying a plan in the task itself.

use crate::belief::Walk;
use crate::search::analysis::{Objective, Task};
use crate::search::limits::Halt;
use crate::task::{Domain, Formula};

/// What is done with plans in a task of any type. A plan is the positions of its actions.
pub(crate) trait Plans: Sync {
    /// Replays a plan with none of the search's shortcuts, and gives its `cost`, or 0 with none.
    fn replay(&self, plan: &[usize], cost: Option<&Objective>) -> Result<f64, Halt>;
}

impl<D: Domain, G: Formula<D>> Task<'_, D, G> {
    pub fn walk(&self) -> Walk<'_, D> {
        Walk::new(self.world, self.past, self.roots)
    }
}

impl<D: Domain, G: Formula<D>> Plans for Task<'_, D, G> {
    fn replay(&self, plan: &[usize], cost: Option<&Objective>) -> Result<f64, Halt> {
        let mut walk = self.walk();
        let is_plan = walk.is_plan(plan.iter().map(|&step| &self.actions[step]), self.goal)?;
        is_plan
            .then(|| cost.map_or(0.0, |own| walk.cost(&own.cost, self.goal)))
            .ok_or(Halt::Inconsistent)
    }
}
