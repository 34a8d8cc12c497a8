//! Any policy: plan for one member, go on from each other branch of that plan, and back up from a dead end.
//!
//! The planners PO-PRP and CPOR work in this way.

use super::hopeful::{HopefulPlanner, Planned, Status};
use super::moves::PolicySpace;
use super::sets::SetId;
use crate::search::limits::Halt;

/// A set that is being solved, with the steps of its plan that still have a branch with no policy.
struct Unsolved {
    set: SetId,
    plan: Vec<Planned>,
}

/// Whether a policy was found from `start`. The `planner` then has its moves.
pub(super) async fn repair(
    space: &mut PolicySpace<'_, '_>,
    planner: &mut HopefulPlanner,
    start: SetId,
) -> Result<bool, Halt> {
    let mut stack = vec![Unsolved { set: start, plan: Vec::new() }];
    while let Some(Unsolved { set, plan }) = stack.last_mut() {
        let Some(&Planned { from, by, ref branches, .. }) = plan.last() else {
            if !planner.is_done(space, *set)
                && *planner.statuses.at(*set) != Status::Dead
                && let Some(found) = planner.plan(space, *set).await?
            {
                *plan = found;
                for step in &*plan {
                    *planner.statuses.at(step.from.set) = Status::Pending;
                }
            } else {
                stack.pop();
            }
            continue;
        };
        let Some(unsolved) =
            branches.iter().copied().find(|&branch| !planner.is_done(space, branch))
        else {
            *planner.statuses.at(from.set) = Status::Solved(by);
            plan.pop();
            continue;
        };
        match *planner.statuses.at(unsolved) {
            Status::Unknown => stack.push(Unsolved { set: unsolved, plan: Vec::new() }),
            status => {
                if status == Status::Pending {
                    planner.looping.insert((from.set, by));
                }
                plan.drain(..)
                    .for_each(|step| *planner.statuses.at(step.from.set) = Status::Unknown);
            }
        }
    }
    Ok(planner.is_done(space, start))
}
