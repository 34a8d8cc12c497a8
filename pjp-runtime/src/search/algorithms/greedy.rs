//! Best-first width search (Lipovetzky and Geffner 2017): novel nodes first, then those nearest the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::driver::{Advance, Algorithm};
use super::nodes::Nodes;
use super::novelty::Novelty;
use crate::search::limits::{Halt, Monitor};
use crate::search::space::{Estimator, NodeId, Waiting};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    novelty: u8,
    unmet: u32,
    distance: u32,
    depth: u32,
    node: NodeId,
}

pub(super) struct Greedy<'a> {
    nodes: Nodes<'a>,
    estimator: &'a Estimator,
    novelty: Novelty,
    open: BinaryHeap<Reverse<Entry>>,
    /// That of the successors.
    depth: u32,
}

impl<'a> Greedy<'a> {
    pub fn new(nodes: Nodes<'a>, estimator: &'a Estimator) -> Self {
        Self { nodes, estimator, novelty: Novelty::new(), open: BinaryHeap::new(), depth: 0 }
    }
}

impl Algorithm for Greedy<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let Self { nodes, open, depth, .. } = self;
        nodes.successors.estimate(self.estimator);
        nodes.account(monitor, Novelty::BYTES + open.len() * size_of::<Entry>())?;
        for child in &nodes.successors.children {
            let key = nodes.successors.key(child);
            // With one depth for all, no node is expanded twice.
            let Some(node) = nodes.store.add(key, child.edge, 0) else { continue };
            if child.unmet == 0 {
                return nodes.plan(node);
            }
            if (*depth as usize) < nodes.max_depth {
                let novelty =
                    self.novelty.rank(child.unmet, key.bytes, nodes.store.key_before(child.edge));
                open.push(Reverse(Entry {
                    novelty,
                    unmet: child.unmet,
                    distance: child.distance,
                    depth: *depth,
                    node,
                }));
            }
        }
        let Some(Reverse(best)) = open.pop() else { return Ok(Advance::Exhausted) };
        *depth = best.depth + 1;
        nodes.expand(Waiting { node: best.node, unmet: best.unmet }, best.depth);
        Ok(Advance::Unfinished)
    }
}
