//! Greedy best-first search on relaxed plans, which tries their moves first.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::relaxed_plan::Relaxation;
use crate::search::limits::{Halt, Monitor};
use crate::search::space::{NodeId, Space, Store, Successors, Waiting};
use crate::task::Time;

/// How many turns in a row the preferred moves get whenever a shorter relaxed plan is found.
const BOOST: u32 = 1000;
/// How many parts of the relaxation are evaluated in the time that generating one node takes.
const PARTS_PER_NODE: usize = 100;

/// A node is ranked by its parent's relaxed plan, so that only expanded nodes are evaluated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    length: u32,
    waiting: Waiting,
    depth: usize,
}

/// Some node that reaches the goal. It gives up after about the time of generating `effort` nodes.
pub(super) fn search(
    space: &mut dyn Space,
    (start, relaxation): (Time, &mut Relaxation),
    effort: u64,
    monitor: &mut Monitor<'_>,
) -> Result<Option<(Store, NodeId)>, Halt> {
    let (mut store, mut successors) = (Store::default(), Successors::new(monitor.limits));
    let (mut all, mut preferred) = (BinaryHeap::new(), BinaryHeap::new());
    let (mut expanded, mut path) = (BTreeSet::new(), Vec::new());
    let (mut length, mut depth, mut shortest, mut boost) = (0, 0, u32::MAX, 0);
    let (price, mut spent) = (relaxation.size() / PARTS_PER_NODE, 0);
    space.start(&mut successors);
    while spent < effort {
        let queues = (all.len() + preferred.len() + expanded.len()) * size_of::<Entry>();
        successors.account(monitor, &store, successors.bytes() + queues)?;
        monitor.limits.check(0)?;
        spent += (price + successors.children.len()) as u64;
        for child in &successors.children {
            let Some(node) = store.add(successors.key(child), child.edge, 0) else { continue };
            if child.unmet == 0 {
                return Ok(Some((store, node)));
            }

            let entry = Reverse(Entry {
                length: length + child.unmet,
                waiting: Waiting { node, unmet: child.unmet },
                depth,
            });
            all.push(entry);
            preferred
                .extend(relaxation.preferred.contains(child.edge.by as usize).then_some(entry));
        }
        successors.clear();

        let first = if boost > 0 { preferred.pop() } else { None };
        boost = if first.is_some() { boost - 1 } else { boost.max(1) };
        let Some(Reverse(best)) = first.or_else(|| all.pop()) else { break };
        let node = best.waiting.node;
        if !expanded.insert(node) || best.depth >= monitor.search().max_depth {
            continue;
        }
        let Some(found) = relaxation.length(store.key(node)) else { continue };
        (length, depth) = (found, best.depth + 1);
        if length < shortest {
            (shortest, boost) = (length, boost + BOOST);
        }
        successors.expand_stored(
            space,
            &store,
            (best.waiting, Time(start.0 + best.depth)),
            &mut path,
        );
    }
    Ok(None)
}
