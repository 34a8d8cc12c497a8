//! The perspective of an agent, or of a chain of them, taken for the real history.

use std::sync::Arc;

use super::origin::Planner;
use crate::belief::history::{Cache, Perspectives};
use crate::belief::past::{History, Past};
use crate::belief::planned::{planned_value, planning_world};
use crate::belief::unanswered::Unanswered;
use crate::budget;
use crate::task::Time;
use crate::world::World;

/// The world and the past that `planner` plans in.
pub(crate) fn as_agent(
    world: &World,
    past: &Past,
    planner: &Planner,
) -> Result<(World, Past), Unanswered> {
    let own = perspective(world, past, planner, past.now())?;
    Ok((planning_world(world, &planner.chain, &own.index().variation(&own).missing), own))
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
