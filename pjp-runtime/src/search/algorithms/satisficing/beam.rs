//! Beam search (Lowerre 1976), for a first plan or for one shorter than the best so far.

use foldhash::HashMap;

use super::nodes::Nodes;
use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::heuristics::{Heuristic, Novelty};
use crate::search::limits::{Halt, Monitor, TUNING};
use crate::search::space::OpenNode;

/// The least stay in the beam.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    estimate: u32,
    novelty: u8,
    waiting: OpenNode,
    world: u64,
}

/// The size of one search.
#[derive(Clone, Copy)]
pub(crate) struct BeamSettings {
    /// How many nodes it keeps at each depth.
    pub width: usize,
    /// The search looks for a plan of fewer steps than this.
    pub bound: usize,
    /// Whether it is kept from filling up with nodes that differ only in beliefs.
    pub spreads: bool,
}

pub(crate) struct Beam<'a> {
    nodes: Nodes<'a>,
    heuristic: &'a Heuristic,
    settings: BeamSettings,
    novelty: Novelty,
    /// The nodes that are still to be expanded at the depth before, the best last.
    layer: Vec<OpenNode>,
    ranked: Vec<Ranked>,
    depth: u32,
    /// Whether it has been wide enough for every node, which makes its result as exact as the keys.
    pub is_complete: bool,
}

impl<'a> Beam<'a> {
    pub fn new(nodes: Nodes<'a>, heuristic: &'a Heuristic, settings: BeamSettings) -> Self {
        Self {
            nodes,
            heuristic,
            settings,
            novelty: Novelty::new(),
            layer: Vec::new(),
            ranked: Vec::new(),
            depth: 0,
            is_complete: true,
        }
    }

    fn next_layer(&mut self) {
        let (ranked, BeamSettings { width, spreads, .. }) = (&mut self.ranked, self.settings);
        ranked.sort_unstable();
        self.is_complete &= ranked.len() <= width;
        if spreads && ranked.len() > width {
            let mut ahead: HashMap<u64, u32> = HashMap::default();
            for node in &mut *ranked {
                let count = ahead.entry(node.world).or_default();
                node.estimate += TUNING.crowding * *count;
                *count += 1;
            }
            ranked.sort_unstable();
        }
        self.layer.extend(ranked.drain(..).take(width).rev().map(|ranked| ranked.waiting));
        self.depth += 1;
    }
}

impl Algorithm for Beam<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let (nodes, BeamSettings { bound, spreads, .. }) = (&mut self.nodes, self.settings);
        nodes.account(monitor, Novelty::BYTES + size_of_val(&*self.ranked))?;
        for child in &nodes.successors.children {
            let key = nodes.successors.key(child);
            let Some(node) = nodes.store.add(key, child.edge, self.depth) else { continue };
            if child.unmet == 0 {
                return nodes.plan(node);
            }
            let in_time = |&distance: &u32| ((self.depth + distance.max(1)) as usize) < bound;
            let Some(distance) = self.heuristic.estimate(key.bytes).filter(in_time) else {
                continue;
            };
            self.ranked.push(Ranked {
                estimate: if spreads { TUNING.unmet_part } else { 1 } * child.unmet + distance,
                novelty: self.novelty.rank(
                    child.unmet,
                    key.bytes,
                    nodes.store.key_before(child.edge),
                ),
                waiting: OpenNode { node, unmet: child.unmet },
                world: if spreads { nodes.world(key.bytes) } else { 0 },
            });
        }
        if self.layer.is_empty() {
            self.next_layer();
        }
        let Some(next) = self.layer.pop() else { return Ok(Advance::Exhausted) };
        self.nodes.expand(next, self.depth - 1);
        Ok(Advance::Unfinished)
    }
}
