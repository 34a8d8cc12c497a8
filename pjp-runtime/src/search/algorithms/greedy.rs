//! Best-first width search: novel nodes first, then those nearest the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::novelty::Novelty;
use crate::search::limits::{Halt, Limit, Monitor};
use crate::search::space::{Estimator, NodeId, Space, Store, Successors, Waiting};
use crate::task::Time;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    novelty: u8,
    unmet: u32,
    distance: u32,
    depth: u32,
    node: NodeId,
}

/// Some node that reaches the goal, or `None` once every node has been expanded. It gives up after
/// generating `effort` nodes.
pub(super) fn search(
    space: &mut dyn Space,
    (start, estimator): (Time, &Estimator),
    effort: u64,
    monitor: &mut Monitor<'_>,
) -> Result<Option<(Store, NodeId)>, Halt> {
    let mut store = Store::default();
    let mut novelty = Novelty::new();
    let mut open = BinaryHeap::new();
    let mut successors = Successors::new(monitor.limits);
    space.start(&mut successors);
    let (mut depth, mut path) = (0, Vec::new());
    let allowance = monitor.statistics.generated.saturating_add(effort);
    loop {
        let other = Novelty::BYTES + successors.bytes() + open.len() * size_of::<Entry>();
        successors.estimate(estimator);
        successors.account(monitor, &store, other)?;
        for child in &successors.children {
            let key = successors.key(child);
            // With one depth for all, no node is expanded twice.
            let Some(node) = store.add(key, child.edge, 0) else { continue };
            if child.unmet == 0 {
                return Ok(Some((store, node)));
            }
            let novelty = novelty.rank(child.unmet, key.bytes, store.key_before(child.edge));
            open.push(Reverse(Entry {
                novelty,
                unmet: child.unmet,
                distance: child.distance,
                depth,
                node,
            }));
        }
        successors.clear();
        let Some(Reverse(best)) = open.pop() else { return Ok(None) };
        if monitor.statistics.generated > allowance {
            return Err(Limit::Effort.into());
        }
        depth = best.depth + 1;
        if depth as usize <= monitor.search().max_depth {
            let time = Time(start.0 + best.depth as usize);
            let waiting = Waiting { node: best.node, unmet: best.unmet };
            successors.expand_stored(space, &store, (waiting, time), &mut path);
        }
    }
}
