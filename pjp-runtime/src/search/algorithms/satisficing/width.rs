//! Best-first width search (Lipovetzky and Geffner 2017): novel nodes first, then those nearest the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::nodes::Nodes;
use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::heuristics::{Heuristic, Novelty};
use crate::search::keys::NodeId;
use crate::search::limits::{Halt, Monitor};
use crate::search::space::OpenNode;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    novelty: u8,
    unmet: u32,
    distance: u32,
    depth: u32,
    node: NodeId,
}

pub(crate) struct WidthSearch<'a> {
    nodes: Nodes<'a>,
    heuristic: &'a Heuristic,
    novelty: Novelty,
    open: BinaryHeap<Reverse<Entry>>,
    /// The depth of the successors.
    depth: u32,
}

impl<'a> WidthSearch<'a> {
    pub fn new(nodes: Nodes<'a>, heuristic: &'a Heuristic) -> Self {
        Self { nodes, heuristic, novelty: Novelty::new(), open: BinaryHeap::new(), depth: 0 }
    }
}

impl Algorithm for WidthSearch<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let Self { nodes, open, depth, .. } = self;
        nodes.successors.estimate(self.heuristic);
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
        nodes.expand(OpenNode { node: best.node, unmet: best.unmet }, best.depth);
        Ok(Advance::Unfinished)
    }
}
