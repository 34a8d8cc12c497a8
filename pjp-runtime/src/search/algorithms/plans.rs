//! Replaying a plan in the task itself.

use crate::search::analysis::{Objective, Task};
use crate::search::limits::Halt;

/// A plan as the searches give it.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Path {
    /// The position of a start from which it works, if that is known.
    pub start: Option<usize>,
    /// The positions of its actions.
    pub actions: Vec<usize>,
}

impl Path {
    pub fn len(&self) -> usize {
        self.actions.len()
    }
}

impl Task<'_> {
    /// Replays a plan with none of the search's shortcuts, and gives its `cost`, or 0 with none.
    pub fn replay(&self, plan: &Path, cost: Option<&Objective>) -> Result<f64, Halt> {
        // One possibility is enough for a hopeful plan, but its cost is the least in any.
        let is_one_enough = cost.is_none() && self.roots.is_some_and(|roots| roots.hopeful);
        let mut walk = self.walk(plan.start.filter(|_| is_one_enough))?;
        if !walk.is_plan(plan.actions.iter().map(|&step| [self.actions.get(step)]), self.goal)? {
            return Err(Halt::Inconsistent);
        }
        Ok(cost.map_or(Ok(0.0), |own| walk.cost(&own.cost, self.goal))?)
    }
}
