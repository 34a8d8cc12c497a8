//! Why there is no policy: some possibilities that have none by themselves, and of which none can be left out.

use super::cheapest::Cheapest;
use super::hopeful::HopefulPlanner;
use super::moves::PolicySpace;
use super::repair::repair;
use super::sets::{Member, SetId};
use crate::explain::Reading;
use crate::policy::describe_member;
use crate::search::limits::{Halt, TUNING};

/// More possibilities than this are too many to read.
const NAMED: usize = 4;

/// The lines that say why the start has no policy, if that can be found out with little effort.
pub(super) async fn no_policy(space: &mut PolicySpace<'_, '_>) -> Option<String> {
    let (all, statistics) = (space.sets.len(SetId::START), space.monitor.statistics);
    space.monitor.turn = TUNING.policy_advice_effort;
    let core = if all > 1 { core(space, all).await.ok() } else { None };
    space.monitor.statistics = statistics;
    let (core, task) = (core?, space.task);
    let (signature, roots) = (task.task.signature, task.task.roots?);
    let describe = |&position: &usize| {
        let values = space.sets.values(Member { set: SetId::START, position });
        let varied = task
            .variables
            .iter()
            .zip(values)
            .filter(|(var, _)| roots.variation.varied[var.index()]);
        describe_member(
            &varied.map(|(&var, value)| Reading::of(signature, var, value)).collect::<Vec<_>>(),
        )
    };
    let agent = &signature.symbols[task.agent.index()];
    if let [only] = &core[..] {
        return Some(format!(
            "the goal cannot be made sure of in the possibility where {}",
            describe(only)
        ));
    }
    let mut lines = vec![format!(
        "{agent} cannot tell these {} possibilities apart in time, and no steps serve them all",
        core.len()
    )];
    lines.extend(core.iter().take(NAMED).map(|position| format!("  {}", describe(position))));
    lines.extend((core.len() > NAMED).then(|| format!("  and {} more", core.len() - NAMED)));
    Some(lines.join("\n"))
}

/// The positions of such members among `all` of the start. It tries to leave out ever shorter runs of them.
async fn core(space: &mut PolicySpace<'_, '_>, all: usize) -> Result<Vec<usize>, Halt> {
    let (mut core, mut planner): (Vec<_>, _) =
        ((0..all).collect(), HopefulPlanner::new(space.task));
    let mut length = all;
    while length > 1 {
        length = length.div_ceil(2);
        let mut first = 0;
        while first < core.len() {
            let rest = [&core[..first], core.get(first + length..).unwrap_or_default()].concat();
            if rest.is_empty() || has_policy(space, &mut planner, &rest).await? {
                first += length;
            } else {
                core = rest;
            }
        }
    }
    Ok(core)
}

async fn has_policy(
    space: &mut PolicySpace<'_, '_>,
    planner: &mut HopefulPlanner,
    positions: &[usize],
) -> Result<bool, Halt> {
    let set = space.sets.part(SetId::START, positions)?;
    Ok(repair(space, planner, set).await?
        || (planner.has_met_loop && Cheapest::default().search(space, set, 0.0).await?))
}
