//! Beam search for a plan shorter than one already known.

use super::brood::Brood;
use super::monitor::{Halt, Monitor};
use super::novelty::Novelty;
use super::store::{NodeId, Store};
use crate::Time;
use crate::space::{Estimator, Parent, Space};

pub(super) struct Sweep {
    pub found: Option<(Store, NodeId)>,
    /// Whether the beam was wide enough for every node, which makes the result exact.
    pub complete: bool,
}

/// Looks for a plan of fewer than `bound` steps, keeping `width` nodes at each depth.
pub(super) fn search(
    space: &mut impl Space,
    (start, estimator): (Time, &Estimator),
    (width, bound): (usize, usize),
    monitor: &mut Monitor<'_>,
) -> Result<Sweep, Halt> {
    let mut store = Store::default();
    let mut novelty = Novelty::new();
    let mut brood = Brood::new(monitor.watch);
    let mut complete = true;
    let mut layer: Vec<(NodeId, u32)> = Vec::new();
    let mut ranked = Vec::new();
    for depth in 0..bound {
        for parent in 0..layer.len().max(usize::from(depth == 0)) {
            brood.clear();
            match layer.get(parent) {
                Some(&(node, unmet)) => {
                    let time = Time(start.0 + depth - 1);
                    brood.expand(space, node, Parent { key: store.key(node), time, unmet });
                }
                None => space.start(&mut brood),
            }
            let other = Novelty::BYTES + brood.bytes() + size_of_val(&*ranked);
            brood.account(monitor, &store, other)?;
            for child in &brood.children {
                let key = brood.key(child);
                let Some(node) = store.add(key, child.edge, depth as u32) else { continue };
                if child.unmet == 0 {
                    return Ok(Sweep { found: Some((store, node)), complete });
                }
                let in_time = |&distance: &u32| depth + (distance.max(1) as usize) < bound;
                let Some(distance) = estimator.estimate(key.bytes).filter(in_time) else {
                    continue;
                };
                let novelty = novelty.rank(child.unmet, key.bytes, store.key(child.edge.parent));
                ranked.push((child.unmet + distance, novelty, node, child.unmet));
            }
        }
        ranked.sort_unstable();
        complete &= ranked.len() <= width;
        layer.clear();
        layer.extend(ranked.drain(..).take(width).map(|(_, _, node, unmet)| (node, unmet)));
    }
    Ok(Sweep { found: None, complete })
}
