//! Beam search for a plan shorter than one already known.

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
}

/// Looks for a plan of fewer than `bound` steps, keeping `width` nodes at each depth.
pub(super) fn search(
    space: &mut impl Space,
    (start, estimator): (Time, &Estimator),
    (width, bound): (usize, usize),
    monitor: &mut Monitor<'_>,
) -> Result<BeamResult, Halt> {
    let mut store = Store::default();
    let mut novelty = Novelty::new();
    let mut successors = Successors::new(monitor.limits);
    let mut complete = true;
    let mut layer: Vec<Waiting> = Vec::new();
    let (mut ranked, mut path) = (Vec::new(), Vec::new());
    for depth in 0..bound {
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
                let novelty = novelty.rank(child.unmet, key.bytes, store.key(child.edge.parent));
                let waiting = Waiting { node, unmet: child.unmet };
                ranked.push(Ranked { estimate: child.unmet + distance, novelty, waiting });
            }
        }
        ranked.sort_unstable();
        complete &= ranked.len() <= width;
        layer.clear();
        layer.extend(ranked.drain(..).take(width).map(|ranked| ranked.waiting));
    }
    Ok(BeamResult { found: None, complete })
}
