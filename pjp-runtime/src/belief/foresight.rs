//! The chains of beliefs that motives depend on.

use super::chains::Chains;
use crate::budget::{self, Limit, Meter};
use crate::code::Actions;
use crate::task::{AgentId, Group, Link, Signature, SymbolId};
use crate::world::World;

/// A tree of more chains than this takes longer to step through than the graph of all chains, in which equal beliefs are one.
const MOST_CHAINS: usize = 2048;

impl Chains {
    /// The chains that the motives of the `agents` depend on. With `:depth 1` those of Ann need what she believes, what she
    /// believes that each other agent with wants does, and within each of those what that agent's steps and wants ask about.
    pub fn of_motives(world: &World, agents: Group) -> Result<Self, Limit> {
        let (signature, mut chains) = (&world.signature, Self::default());
        let (wanting, actions) = (signature.wanting(), epistemic_actions(world)?);
        let asked = |agent| {
            let of_wants = Self::of(|lister| {
                signature.wants_of(agent).for_each(|(id, _)| world.code.list_want(id, lister));
            });
            of_wants.with_steps(world, actions.iter())
        };
        let asked: Vec<_> = (0..signature.agents).map(|agent| asked(AgentId::new(agent))).collect();
        let mut open: Vec<_> =
            agents.members().map(|agent| (0, agent, signature.foresight.depth)).collect();
        while let Some((outer, agent, depth)) = open.pop() {
            let own = chains.enter(outer, Link::belief(Group::of(agent)));
            chains.graft(own, &asked[agent.index()]);
            if matches!(chains, Self::All(_)) || chains.links().count() > MOST_CHAINS {
                let of_agents = wanting.members().flat_map(|agent| {
                    asked[agent.index()].links().chain([Link::belief(Group::of(agent))])
                });
                return Ok(chains.closed(&of_agents.collect::<Vec<_>>()));
            }
            let others = wanting.members().filter(|&other| other != agent && depth > 0);
            open.extend(others.map(|other| (own, other, depth - 1)));
        }
        Ok(chains)
    }
}

/// Every ground action that has an actor and holds an epistemic operator. An agent may believe in one that can never apply.
fn epistemic_actions(world: &World) -> Result<Actions, Limit> {
    let (Signature { actions: schemas, types, .. }, mut meter) =
        (&world.signature, Meter::default());
    let mut actions = world.code.no_actions();
    for (number, schema) in
        (0..).zip(schemas).filter(|own| !own.1.actors.is_empty() && own.1.consults_inner_beliefs())
    {
        let choices = || schema.parameters.iter().map(|ty| &types[ty.index()]);
        for mut rest in 0..choices().map(Vec::len).fold(1, usize::saturating_mul) {
            let argument = |objects: &Vec<SymbolId>| {
                let object = objects[rest % objects.len()];
                rest /= objects.len();
                object.0
            };
            let words: Vec<_> = [number].into_iter().chain(choices().map(argument)).collect();
            world.decode(&words, |action| actions.push(action));
            if meter.is_due(words.len()) {
                budget::check(actions.bytes())?;
            }
        }
    }
    Ok(actions)
}
