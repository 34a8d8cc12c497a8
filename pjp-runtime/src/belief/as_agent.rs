//! An agent's perspective, taken for the real history.

use std::sync::Arc;

use super::history::History;
use super::past::Past;
use super::perspectives::{Cache, Perspectives};
use crate::task::{AgentId, Concrete, Domain, Group, NONE, Observability, Signature, Step, Time};
use crate::world::World;

/// The world and the past that `agent` plans in.
pub(crate) fn as_agent<D: Domain>(
    world: &World<D>,
    past: &Past,
    agent: AgentId,
) -> (World<D>, Past) {
    let cache = Cache::default();
    let perspectives = Perspectives::new(world, past, &cache).with_index(Some(past.index()));
    let state = |time: Time| -> Vec<f64> {
        let own = perspectives.at(time).step_into(Step::belief(Group::of(agent)));
        let value = |var| match own.read(var) {
            // A plan's cost is no belief.
            _ if world.signature.is_accumulator(var) => past.get(time, var),
            value if world.signature.range(var).contains(value) => value,
            _ => NONE,
        };
        world.signature.ids().map(value).collect()
    };

    let keeps = !world.semantics.properties().revises_past;
    let kept = past.index().perspectives.lock().remove(&agent);
    let mut own = kept.map_or_else(
        || Past::new(History::new(state(Time(0)))),
        |(history, index)| Past { history, index },
    );
    for time in (own.len()..past.len()).map(Time) {
        own.grow().0.push(&state(time));
    }
    if keeps {
        past.index()
            .perspectives
            .lock()
            .insert(agent, (Arc::clone(&own.history), Arc::clone(&own.index)));
    }
    let mut world = world.clone();
    allow_missing(&mut world.signature, &own.index().variation(&own).missing);
    (world, own)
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
