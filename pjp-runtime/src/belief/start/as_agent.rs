//! The perspective of an agent, or of a chain of them, taken for the real history.

use std::sync::Arc;

use super::origin::Planner;
use crate::belief::history::{Cache, Perspectives};
use crate::belief::past::{History, Past};
use crate::belief::unanswered::Unanswered;
use crate::belief::views::Nesting;
use crate::budget;
use crate::task::{Group, NONE, Observability, Signature, Time, VarId};
use crate::world::World;

/// The world and the past that `planner` plans in.
pub(crate) fn as_agent(
    world: &World,
    past: &Past,
    planner: &Planner,
) -> Result<(World, Past), Unanswered> {
    let own = perspective(world, past, planner, past.now())?;
    Ok((planning_world(world, planner, &own.index().variation(&own).missing), own))
}

/// `world` as `planner` plans in it, who has no value for the variables that are `missing`.
pub(super) fn planning_world(world: &World, planner: &Planner, missing: &[bool]) -> World {
    let mut world =
        World { believed_by: planner.chain.clone(), has_window: false, ..world.clone() };
    allow_missing(&mut world.signature, missing);
    // Every newcomer is in the beliefs that the plan starts from.
    world.chosen.arrivals.clear();
    // Under the paper's semantics the perspective is a history like any other, and limits count afresh.
    for &agent in &planner.chain {
        let limit = Nesting::of(&world.signature).limit(Group::of(agent));
        if limit != u32::MAX && world.semantics.properties().joint {
            world.signature.overall_nesting = Some(limit.saturating_sub(1));
        }
    }
    world
}

/// The perspective of `planner` up to the time `end`. It is kept, unless the semantics may revise it.
pub(super) fn perspective(
    world: &World,
    past: &Past,
    planner: &Planner,
    end: Time,
) -> Result<Past, Unanswered> {
    let (cache, links) = (Cache::default(), planner.links());
    let perspectives = Perspectives::new(world, past, &cache).within(past.context());
    let state = |time: Time| -> Vec<f64> {
        let own = perspectives.at(time).through(&links);
        world
            .signature
            .ids()
            .map(|var| planned_value(&world.signature, var)(own.read(var), past.row(time)))
            .collect()
    };
    let kept = past.index().perspectives.lock().remove(&planner.chain);
    let mut own = if let Some((history, index)) = kept {
        Past { history, index, earlier: None }
    } else {
        let mut history = History::starting(past.first(), state(past.first()));
        history.origin = past
            .origin
            .clone()
            .map(|origin| links.iter().try_fold(origin, |outer, &link| outer.inside(link)))
            .transpose()?;
        Past::new(history)
    };
    for time in (own.len()..=end.0).map(Time) {
        budget::check(0)?;
        own.grow().0.push(&state(time));
    }
    cache.take_error()?;
    if !world.semantics.properties().revises_past {
        past.index()
            .perspectives
            .lock()
            .insert(planner.chain.clone(), (Arc::clone(&own.history), Arc::clone(&own.index)));
    }
    Ok(own)
}

/// The value of `var` that an agent plans with, given what it believes and the real state.
#[inline]
pub(super) fn planned_value(signature: &Signature, var: VarId) -> impl Fn(f64, &[f64]) -> f64 {
    let (is_cost, range) = (signature.is_accumulator(var), signature.range(var));
    move |believed, real| match believed {
        // A plan's cost is no belief.
        _ if is_cost => real[var.index()],
        value if range.contains(value) => value,
        _ => NONE,
    }
}

/// Takes back what `signature` promises of the variables that are `missing` somewhere.
fn allow_missing(signature: &mut Signature, missing: &[bool]) {
    let mut lost_public = false;
    for var in signature.ids().filter(|var| missing[var.index()]) {
        let function = &mut signature.functions[signature.variables[var.index()].function.index()];
        lost_public |= function.observability == Observability::Public;
        function.optional = true;
    }
    for function in &mut signature.functions {
        match function.observability {
            Observability::Public if !function.optional => {}
            Observability::ByPublic if !function.optional && !lost_public => {}
            Observability::ByItself => {}
            _ => function.observability = Observability::ByHidden,
        }
    }
}
