//! Beam search, for a first plan or for one shorter than the best so far.

use foldhash::HashMap;

use super::novelty::Novelty;
use crate::search::limits::{Halt, Monitor};
use crate::search::space::{Estimator, NodeId, Space, Store, Successors, Waiting};
use crate::task::Time;

pub(super) struct BeamResult {
    pub found: Option<(Store, NodeId)>,
    /// Whether the beam was wide enough for every node, which makes the result as exact as the keys.
    pub complete: bool,
}

/// The least stay in the beam.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    estimate: u32,
    novelty: u8,
    waiting: Waiting,
    world: u64,
}

/// What a node's rank loses for each better one with the same real state.
const CROWDING: u32 = 8;
/// What it then loses for each unmet part of the goal. A step of the estimate counts 1.
const UNMET: u32 = 3;

/// The size of one search.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    /// How many nodes it keeps at each depth.
    pub width: usize,
    /// It looks for a plan of fewer steps than this,
    pub bound: usize,
    /// and gives up after generating this many nodes.
    pub effort: u64,
    /// Whether it is kept from filling up with nodes that differ only in beliefs.
    pub spreads: bool,
}

pub(super) fn search(
    space: &mut dyn Space,
    (start, estimator): (Time, &Estimator),
    Beam { width, bound, effort, spreads }: Beam,
    monitor: &mut Monitor<'_>,
) -> Result<BeamResult, Halt> {
    let mut store = Store::default();
    let mut novelty = Novelty::new();
    let mut successors = Successors::new(monitor.limits);
    let mut complete = true;
    let mut layer: Vec<Waiting> = Vec::new();
    let (mut ranked, mut path) = (Vec::new(), Vec::new());
    let allowance = monitor.statistics.generated.saturating_add(effort);
    for depth in 0..bound {
        if monitor.statistics.generated > allowance {
            return Ok(BeamResult { found: None, complete: false });
        }
        if depth > 0 && layer.is_empty() {
            break;
        }
        for parent in 0..layer.len().max(usize::from(depth == 0)) {
            successors.clear();
            match layer.get(parent) {
                Some(&waiting) => successors.expand_stored(
                    space,
                    &store,
                    (waiting, Time(start.0 + depth - 1)),
                    &mut path,
                ),
                None => space.start(&mut successors),
            }
            let other = Novelty::BYTES + successors.bytes() + size_of_val(&*ranked);
            successors.account(monitor, &store, other)?;
            for child in &successors.children {
                let key = successors.key(child);
                let Some(node) = store.add(key, child.edge, depth as u32) else { continue };
                if child.unmet == 0 {
                    return Ok(BeamResult { found: Some((store, node)), complete });
                }
                let in_time = |&distance: &u32| depth + (distance.max(1) as usize) < bound;
                let Some(distance) = estimator.estimate(key.bytes).filter(in_time) else {
                    continue;
                };
                let novelty = novelty.rank(child.unmet, key.bytes, store.key_before(child.edge));
                let waiting = Waiting { node, unmet: child.unmet };
                ranked.push(Ranked {
                    estimate: if spreads { UNMET } else { 1 } * child.unmet + distance,
                    novelty,
                    waiting,
                    world: if spreads { space.layout().world(key.bytes) } else { 0 },
                });
            }
        }
        ranked.sort_unstable();
        complete &= ranked.len() <= width;
        if spreads && ranked.len() > width {
            let mut ahead: HashMap<u64, u32> = HashMap::default();
            for node in &mut ranked {
                let count = ahead.entry(node.world).or_default();
                node.estimate += CROWDING * *count;
                *count += 1;
            }
            ranked.sort_unstable();
        }
        layer.clear();
        layer.extend(ranked.drain(..).take(width).map(|ranked| ranked.waiting));
    }
    Ok(BeamResult { found: None, complete })
}
