//! What changes when an agent takes its beliefs for the real world.

use super::views::Nesting;
use crate::task::{AgentId, Group, NONE, Observability, Signature, VarId};
use crate::world::World;

/// `world` as the last of a `chain` of agents plans in it, who has no value for the variables that are `missing`.
pub(crate) fn planning_world(world: &World, chain: &[AgentId], missing: &[bool]) -> World {
    let mut world = World { believed_by: chain.to_vec(), has_window: false, ..world.clone() };
    allow_missing(&mut world.signature, missing);
    // Every newcomer is in the beliefs that the plan starts from.
    world.chosen.arrivals.clear();
    // Under the paper's semantics the perspective is a history like any other, and limits count afresh.
    for &agent in chain {
        let limit = Nesting::of(&world.signature).limit(Group::of(agent));
        if limit != u32::MAX && world.semantics.properties().joint {
            world.signature.overall_nesting = Some(limit.saturating_sub(1));
        }
    }
    world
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
