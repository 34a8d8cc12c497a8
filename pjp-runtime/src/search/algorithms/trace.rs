//! From stored nodes to a plan.

use super::plans::Path;
use super::task::SearchTask;
use crate::search::keys::{NodeId, Store};
use crate::search::limits::Halt;
use crate::search::space::{Parent, Space, Successor, Successors};
use crate::search::symmetry::Colouring;
use crate::task::{MoveId, Time};

/// One node of a path of stored nodes.
#[derive(Clone, Copy)]
pub(super) struct StoredNode<'a> {
    /// The position of the move that leads to it, or of the start.
    pub by: MoveId,
    pub key: &'a [u8],
}

impl Store {
    /// The nodes from a start to `node`.
    pub(super) fn steps(&self, node: NodeId) -> Vec<StoredNode<'_>> {
        let parent =
            |&node: &NodeId| Some(self.edge(node).parent).filter(|&parent| parent != NodeId::NONE);
        let mut steps: Vec<_> = std::iter::successors(Some(node), parent)
            .map(|node| StoredNode { by: self.edge(node).by, key: self.key(node) })
            .collect();
        steps.reverse();
        steps
    }
}

impl SearchTask<'_> {
    /// The plan that the `nodes` from a start on stand for.
    ///
    /// Stored nodes may have had their objects renamed, and their moves are those of the renamed node. So
    /// the path is followed again from the true start. A space can trace one path only.
    pub(super) fn trace(
        &self,
        space: &mut dyn Space,
        nodes: &[StoredNode<'_>],
    ) -> Result<Path, Halt> {
        let (start, steps) = nodes.split_first().ok_or(Halt::Inconsistent)?;
        if !space.layout().is_symmetric() || space.needs_paths() {
            return Ok(self.path(start.by, steps.iter().map(|step| step.by)));
        }
        let [mut sorted, mut actual] = [true, false].map(|canonical| {
            let mut successors = Successors::new(self.limits);
            (successors.canonical, successors.exhaustive) = (canonical, true);
            successors
        });
        space.start(&mut sorted);
        space.colourings().into_iter().for_each(Colouring::hold);
        space.start(&mut actual);
        sorted.take_error().and(actual.take_error())?;
        let (mut chosen, mut plan) = (0, Vec::new());
        for (before, step) in nodes.iter().zip(steps) {
            let here @ &Successor { unmet, cost, .. } = &actual.children[chosen];
            let key = actual.key(here).bytes.to_vec();
            let parent =
                Parent { key: &key, time: Time(self.start.0 + plan.len()), unmet, cost, path: &[] };
            // A colouring may order symmetric nodes differently, so it must repeat what it did in the search.
            space.colourings().into_iter().for_each(Colouring::release);
            sorted.expand_by(space, NodeId::NONE, Parent { key: before.key, ..parent }, [step.by]);
            sorted.take_error()?;
            space.colourings().into_iter().for_each(Colouring::hold);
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
