//! Replaying a plan in the task itself.

use crate::belief::Walk;
use crate::search::analysis::{Objective, Task};
use crate::search::limits::Halt;
use crate::task::{Domain, Formula};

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

/// What is done with plans in a task of any type.
pub(crate) trait Plans: Sync {
    /// Replays a plan with none of the search's shortcuts, and gives its `cost`, or 0 with none.
    fn replay(&self, plan: &Path, cost: Option<&Objective>) -> Result<f64, Halt>;
}

impl<D: Domain, G: Formula<D>> Task<'_, D, G> {
    pub fn walk(&self) -> Walk<'_, D> {
        Walk::new(self.world, self.past, self.roots)
    }
}

impl<D: Domain, G: Formula<D>> Plans for Task<'_, D, G> {
    fn replay(&self, plan: &Path, cost: Option<&Objective>) -> Result<f64, Halt> {
        let mut walk = self.walk();
        // One possibility is enough for a hopeful plan, but its cost is the least in any.
        if let Some((roots, start)) =
            self.roots.zip(plan.start).filter(|(roots, _)| roots.hopeful && cost.is_none())
        {
            walk.restart_at(roots.snapshot.graph.roots[start]);
        }
        let is_plan =
            walk.is_plan(plan.actions.iter().map(|&step| &self.actions[step]), self.goal)?;
        is_plan
            .then(|| cost.map_or(0.0, |own| walk.cost(&own.cost, self.goal)))
            .ok_or(Halt::Inconsistent)
    }
}
