//! Listing the plans that are as good as a best one: depth-first search that remembers which
//! nodes lead to none.

use foldhash::HashSet;

use super::cheapest::Rounded;
use super::task::Searchable;
use crate::belief::put;
use crate::search::limits::{Halt, Limit, Monitor};
use crate::search::space::{
    Estimator, Key, NodeId, Parent, Space, Store, Successor, Successors, hash,
};
use crate::task::Time;

/// Different best plans.
pub(crate) struct Enumerated {
    pub plans: Vec<Vec<usize>>,
    /// What stopped the listing before it had all that were wanted.
    pub stopped: Option<Limit>,
}

/// A node on the present path, with its successors that are still to be tried.
struct Level<'a> {
    successors: Successors<'a>,
    tried: usize,
    /// Whether a plan goes through the node.
    has_plan: bool,
}

/// The space must keep every action and merge no symmetric nodes.
pub(super) fn enumerate(
    (task, space, estimator): (&Searchable<'_>, &mut dyn Space, &Estimator),
    (best, cost): (Vec<usize>, Rounded),
    wanted: usize,
    monitor: &mut Monitor<'_>,
) -> Result<Enumerated, Halt> {
    let mut listed = HashSet::from_iter([best.clone()]);
    let (length, mut plans) = (best.len(), vec![best]);
    let unit = task.slice.objective.as_ref().map_or(0.0, |_| task.slice.least_positive_cost());

    let limits = monitor.limits;
    let new_level = || {
        let mut successors = Successors::new(limits);
        successors.exhaustive = true;
        Level { successors, tried: 0, has_plan: false }
    };
    // The keys, each with its depth and cost, through which no plan goes.
    let (mut planless, mut bytes) = (Store::default(), Vec::new());
    let (mut levels, mut path) = (vec![new_level()], Vec::new());
    space.start(&mut levels[0].successors);
    while let depth @ 1.. = levels.len()
        && plans.len() < wanted
    {
        let (level, steps) = (&mut levels[depth - 1], depth - 1);
        let held =
            2 * plans.len() * (length + 4) * size_of::<usize>() + depth * level.successors.bytes();
        match level.successors.account(monitor, &planless, held) {
            Err(Halt::Limit(limit)) => return Ok(Enumerated { plans, stopped: Some(limit) }),
            other => other?,
        }
        let Some(child) = level.successors.children.get(level.tried) else {
            let has_plan = levels.pop().is_some_and(|level| level.has_plan);
            if let Some(outer) = levels.last_mut() {
                outer.has_plan |= has_plan;
                let parent = &outer.successors.children[outer.tried - 1];
                if !has_plan {
                    planless.add(
                        identity(&outer.successors, parent, steps - 1, &mut bytes),
                        parent.edge,
                        0,
                    );
                }
            }
            continue;
        };
        level.tried += 1;
        path.truncate(steps.saturating_sub(1));
        path.extend((steps > 0).then_some(child.edge.by));
        let key = level.successors.key(child).bytes;
        let Some(distance) = estimator.estimate(key) else { continue };
        if steps + distance as usize > length
            || Rounded::of(child.cost + unit * f64::from(distance)) > cost
        {
            continue;
        }
        if steps == length {
            let plan: Vec<_> =
                path.iter().map(|&by| task.slice.moves[by as usize].action).collect();
            level.has_plan |= child.unmet == 0;
            // Several starts can have a plan in common.
            plans.extend((child.unmet == 0 && listed.insert(plan.clone())).then_some(plan));
        } else if planless.find(identity(&level.successors, child, steps, &mut bytes)).is_none() {
            let (time, mut inner) = (Time(task.start.0 + steps), new_level());
            inner.successors.expand(
                space,
                NodeId::NONE,
                Parent { key, time, unmet: child.unmet, cost: child.cost, path: &path },
            );
            levels.push(inner);
        }
    }
    Ok(Enumerated { plans, stopped: None })
}

/// The key of `node`, with the steps and the cost that it was reached at.
fn identity<'b>(
    successors: &Successors<'_>,
    node: &Successor,
    steps: usize,
    bytes: &'b mut Vec<u8>,
) -> Key<'b> {
    bytes.clear();
    put(bytes, steps as f64);
    put(bytes, node.cost);
    bytes.extend_from_slice(successors.key(node).bytes);
    Key { bytes, hash: hash(bytes) }
}
