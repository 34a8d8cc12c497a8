//! From stored nodes to a plan.

use super::plans::Path;
use super::spaces::Spaces;
use crate::search::limits::{Clock, Halt, Limits, Search};
use crate::search::space::{NodeId, Parent, Space, Store, Successor, Successors};
use crate::task::Time;

/// One node of a path of stored nodes.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    /// The position of the move that leads to it, or of the start.
    pub by: u32,
    pub key: &'a [u8],
}

impl Store {
    /// The nodes from a start to `node`.
    pub(super) fn steps(&self, node: NodeId) -> Vec<Stored<'_>> {
        let parent =
            |&node: &NodeId| Some(self.edge(node).parent).filter(|&parent| parent != NodeId::NONE);
        let mut steps: Vec<_> = std::iter::successors(Some(node), parent)
            .map(|node| Stored { by: self.edge(node).by, key: self.key(node) })
            .collect();
        steps.reverse();
        steps
    }
}

impl Spaces<'_> {
    /// The plan that the `nodes` from a start on stand for.
    ///
    /// Stored nodes may have had their symmetric parts sorted, and their moves are those of the
    /// sorted node. So the path is followed again from the true start.
    pub(super) fn trace(&self, space: &mut dyn Space, nodes: &[Stored<'_>]) -> Result<Path, Halt> {
        let (start, steps) = nodes.split_first().ok_or(Halt::Inconsistent)?;
        if !space.layout().is_symmetric() || space.needs_paths() {
            return Ok(self.path(start.by, steps.iter().map(|step| step.by)));
        }
        // A plan that has been found is not given up for a limit.
        let (unlimited, clock) = (Search::new().memory_limit(usize::MAX), Clock::new());
        let [mut sorted, mut actual] = [true, false].map(|canonical| {
            let mut successors = Successors::new(Limits::new(&unlimited, &clock));
            (successors.canonical, successors.exhaustive) = (canonical, true);
            successors
        });
        space.start(&mut actual);
        let (mut chosen, mut plan) = (0, Vec::new());
        for step in steps {
            let here @ &Successor { unmet, cost, .. } = &actual.children[chosen];
            let key = actual.key(here).bytes.to_vec();
            let parent =
                Parent { key: &key, time: Time(self.start.0 + plan.len()), unmet, cost, path: &[] };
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
            plan.push(sorted.children[chosen].edge.by);
        }
        Ok(self.path(start.by, plan))
    }
}
