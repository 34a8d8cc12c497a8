//! Best-first width search: novel nodes first, then those nearest the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::brood::Brood;
use super::monitor::{Halt, Monitor};
use super::novelty::Novelty;
use super::store::{NodeId, Store};
use crate::Time;
use crate::space::{Estimator, Parent, Space};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    novelty: u8,
    unmet: u32,
    distance: u32,
    depth: u32,
    node: NodeId,
}

/// Some node that reaches the goal, or `None` once every node has been expanded.
pub(super) fn search(
    space: &mut impl Space,
    (start, estimator): (Time, &Estimator),
    monitor: &mut Monitor<'_>,
) -> Result<Option<(Store, NodeId)>, Halt> {
    let mut store = Store::default();
    let mut novelty = Novelty::new();
    let mut open = BinaryHeap::new();
    let mut brood = Brood::new(monitor.watch);
    space.start(&mut brood);
    let mut depth = 0;
    loop {
        let other = Novelty::BYTES + brood.bytes() + open.len() * size_of::<Entry>();
        brood.estimate(estimator);
        brood.account(monitor, &store, other)?;
        for child in &brood.children {
            let key = brood.key(child);
            // With one depth for all, no node is expanded twice.
            let Some(node) = store.add(key, child.edge, 0) else { continue };
            if child.unmet == 0 {
                return Ok(Some((store, node)));
            }
            let novelty = novelty.rank(child.unmet, key.bytes, store.key(child.edge.parent));
            open.push(Reverse(Entry {
                novelty,
                unmet: child.unmet,
                distance: child.distance,
                depth,
                node,
            }));
        }
        brood.clear();
        let Some(Reverse(best)) = open.pop() else { return Ok(None) };
        depth = best.depth + 1;
        if depth as usize <= monitor.search().max_depth {
            let time = Time(start.0 + best.depth as usize);
            brood.expand(
                space,
                best.node,
                Parent { key: store.key(best.node), time, unmet: best.unmet },
            );
        }
    }
}
