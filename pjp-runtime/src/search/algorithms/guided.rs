//! Greedy best-first search on relaxed plans, with deferred evaluation and preferred moves as in LAMA
//! (Richter and Westphal 2010).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;

use super::driver::{Advance, Algorithm};
use super::nodes::Nodes;
use super::relaxed_plan::Relaxation;
use crate::search::limits::{Halt, Monitor, TUNING};
use crate::search::space::{NodeId, Waiting};

/// A node is ranked by its parent's relaxed plan, so that only expanded nodes are evaluated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    length: u32,
    waiting: Waiting,
    depth: u32,
}

pub(super) struct Guided<'a> {
    nodes: Nodes<'a>,
    relaxation: &'a mut Relaxation,
    /// The effort of one relaxed plan.
    price: u64,
    all: BinaryHeap<Reverse<Entry>>,
    preferred: BinaryHeap<Reverse<Entry>>,
    expanded: HashSet<NodeId>,
    /// The successors' depth, and the length of their parent's relaxed plan.
    depth: u32,
    length: u32,
    shortest: u32,
    /// How many turns in a row the preferred moves have left.
    boost: u32,
}

impl<'a> Guided<'a> {
    pub fn new(nodes: Nodes<'a>, relaxation: &'a mut Relaxation) -> Self {
        let (all, preferred, expanded) = Default::default();
        let price = (relaxation.size() / TUNING.relaxed_parts_per_node) as u64;
        Self {
            nodes,
            relaxation,
            price,
            all,
            preferred,
            expanded,
            depth: 0,
            length: 0,
            shortest: u32::MAX,
            boost: 0,
        }
    }
}

impl Algorithm for Guided<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let Self { nodes, relaxation, all, preferred, boost, .. } = self;
        nodes.account(
            monitor,
            (all.len() + preferred.len() + self.expanded.len()) * size_of::<Entry>(),
        )?;
        for child in &nodes.successors.children {
            let Some(node) = nodes.store.add(nodes.successors.key(child), child.edge, 0) else {
                continue;
            };
            if child.unmet == 0 {
                return nodes.plan(node);
            }
            let waiting = Waiting { node, unmet: child.unmet };
            let entry =
                Reverse(Entry { length: self.length + child.unmet, waiting, depth: self.depth });
            all.push(entry);
            preferred
                .extend(relaxation.preferred.contains(child.edge.by as usize).then_some(entry));
        }
        nodes.successors.clear();

        let first = if *boost > 0 { preferred.pop() } else { None };
        *boost = if first.is_some() { *boost - 1 } else { (*boost).max(1) };
        let Some(Reverse(best)) = first.or_else(|| all.pop()) else {
            return Ok(Advance::Exhausted);
        };
        if self.expanded.insert(best.waiting.node)
            && (best.depth as usize) < monitor.search().max_depth
        {
            monitor.spend(self.price);
            if let Some(length) = relaxation.length(nodes.store.key(best.waiting.node)) {
                (self.length, self.depth) = (length, best.depth + 1);
                if length < self.shortest {
                    (self.shortest, *boost) = (length, *boost + TUNING.boost);
                }
                nodes.expand(best.waiting, best.depth);
            }
        }
        Ok(Advance::Unfinished)
    }
}
