//! From stored nodes to a plan, and from a plan to its history.

use crate::belief::{History, Stepper};
use crate::search::analysis::SearchTask;
use crate::search::limits::{Halt, Monitor, Search};
use crate::search::space::{NodeId, Parent, Reduced, Space, Store, Successor, Successors};
use crate::task::{Domain, Formula, Time};

/// One step of a path of stored nodes.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    pub by: u32,
    /// The key that it leads to.
    pub key: &'a [u8],
}

impl Store {
    /// The steps that lead to `node`.
    pub(super) fn steps(&self, node: NodeId) -> Vec<Stored<'_>> {
        self.path(node)
            .into_iter()
            .map(|node| Stored { by: self.edge(node).by, key: self.key(node) })
            .collect()
    }
}

impl<D: Domain, G: Formula<D>> Reduced<'_, D, G> {
    /// The positions of the actions that `steps` stand for.
    ///
    /// Stored nodes may have had their symmetric parts sorted, and their moves are those of the
    /// sorted node. So the path is followed again from the true start.
    pub(super) fn trace(
        &self,
        space: &mut impl Space,
        steps: &[Stored<'_>],
    ) -> Result<Vec<usize>, Halt> {
        let action = |by: u32| self.slice.moves[by as usize].action;
        if !space.layout().is_symmetric() || space.needs_paths() {
            return Ok(steps.iter().map(|step| action(step.by)).collect());
        }
        // A plan that has been found is not given up for a limit.
        let unlimited = Search::new().memory_limit(usize::MAX);
        let [mut sorted, mut actual] = [true, false].map(|canonical| {
            let mut successors = Successors::new(Monitor::new(&unlimited).limits);
            (successors.canonical, successors.exhaustive) = (canonical, true);
            successors
        });
        space.start(&mut actual);
        let (mut chosen, mut plan) = (0, Vec::new());
        for step in steps {
            let here @ &Successor { unmet, cost, .. } = &actual.children[chosen];
            let key = actual.key(here).bytes.to_vec();
            let parent = Parent {
                key: &key,
                time: Time(self.task.past.now().0 + plan.len()),
                unmet,
                cost,
                path: &[],
            };
            for successors in [&mut sorted, &mut actual] {
                successors.clear();
                space.expand(parent, successors);
                successors.take_error()?;
            }
            let leading_on = sorted
                .children
                .iter()
                .enumerate()
                .filter(|(_, child)| sorted.key(child).bytes == step.key);
            (chosen, _) = leading_on
                .min_by(|(_, a), (_, b)| a.cost.total_cmp(&b.cost))
                .ok_or(Halt::Inconsistent)?;
            plan.push(action(sorted.children[chosen].edge.by));
        }
        Ok(plan)
    }
}

impl<D: Domain, G: Formula<D>> SearchTask<'_, D, G> {
    /// Replays a plan with none of the search's shortcuts, and gives a history that ends as it does.
    pub(crate) fn replay(&self, plan: &[usize]) -> Result<History, Halt> {
        let (mut stepper, mut history) = Stepper::continuing(self.world, self.past);
        let valid =
            plan.iter().all(|&step| stepper.apply(&mut history, &self.actions[step]).is_ok())
                && stepper.reaches(&history, self.goal);
        stepper.take_error()?;
        if valid { Ok(history) } else { Err(Halt::Inconsistent) }
    }
}
