//! The ground actions that have an actor, and whose wants each can bear on.

use std::sync::Arc;

use foldhash::HashMap;

use crate::budget::{self, Limit};
use crate::code::{Action, Actions, Uses};
use crate::task::{AgentId, Group, MoveId, Row, VarId};
use crate::world::World;

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub actors: Group,
    pub is_wait: bool,
    /// Whether the state that it leads to follows from the state before, whatever anyone believes.
    pub is_plain: bool,
    /// The agents whose utility after it may differ from that after a step with no action, unless they want beliefs.
    pub bears_on: Group,
}

/// For each agent, the moves of which it is an actor.
type ByActor = Arc<[Vec<MoveId>]>;

pub(super) struct Moves {
    actions: Actions,
    all: Vec<Move>,
    ids: HashMap<Vec<u32>, MoveId>,
    /// The variables that nothing changes, and about which agents may differ. A listing of actions reads them.
    fixed: Vec<VarId>,
    listings: HashMap<Vec<u64>, ByActor>,
    /// For each variable, the agents whose wants a write of it can change within the step.
    concerned: Vec<Group>,
    /// Whether no process reads beliefs.
    pub has_plain_processes: bool,
}

/// As [`Moves::concerned`]. An action's write reaches a want directly, or through the events that it sets off.
fn concerned(world: &World) -> Vec<Group> {
    let World { code, signature, happenings, .. } = world;
    let mut concerned = vec![Group::default(); signature.variables.len()];
    for (id, want) in signature.wants.iter().enumerate() {
        for var in Uses::of(|lister| code.list_want(id, lister)).read {
            concerned[var.index()] = concerned[var.index()].with(want.agent);
        }
    }
    let uses = |&event| {
        Uses::of(|lister| {
            code.list_trigger(event, lister);
            code.list_happening_effects(event, lister);
        })
    };
    let (events, mut is_settled): (Vec<_>, _) =
        (happenings.events.iter().map(uses).collect(), false);
    while !std::mem::replace(&mut is_settled, true) {
        for Uses { read, written } in &events {
            let agents: Group =
                written.iter().flat_map(|var| concerned[var.index()].members()).collect();
            for var in read {
                let own = &mut concerned[var.index()];
                is_settled &= agents.members().all(|agent| own.contains(agent));
                *own = agents.members().fold(*own, Group::with);
            }
        }
    }
    concerned
}

impl Moves {
    /// `stored` are the variables in which pictures can differ.
    pub fn new(world: &World, stored: &[VarId]) -> Self {
        let signature = &world.signature;
        Self {
            actions: world.code.no_actions(),
            all: Vec::new(),
            ids: HashMap::default(),
            fixed: stored.iter().copied().filter(|&var| signature.is_fixed(var)).collect(),
            listings: HashMap::default(),
            concerned: concerned(world),
            has_plain_processes: signature.schemas.iter().all(|schema| !schema.is_epistemic),
        }
    }

    #[inline]
    pub fn get(&self, by: MoveId) -> &Move {
        &self.all[by.index()]
    }

    #[inline]
    pub fn action(&self, by: MoveId) -> &Action {
        self.actions.get(by.index())
    }

    /// The move with these `words`, if it has been listed.
    pub fn find(&self, words: &[u32]) -> Option<MoveId> {
        self.ids.get(words).copied()
    }

    /// The moves that may apply from `state` on.
    pub fn listing(&mut self, world: &World, state: &[f64]) -> Result<ByActor, Limit> {
        let key: Vec<_> = self.fixed.iter().map(|var| state[var.index()].to_bits()).collect();
        if let Some(known) = self.listings.get(&key) {
            return Ok(Arc::clone(known));
        }
        let (mut by_actor, mut checked, held) =
            (vec![Vec::new(); world.signature.agents], Ok(()), self.bytes());
        let go_on = &mut |bytes| {
            checked = budget::check(held + bytes);
            checked.is_ok()
        };
        world.code.actions(Row(state), go_on, &mut |action| {
            if !world.schema(action).actors.is_empty() {
                let by = self.add(world, action);
                self.get(by)
                    .actors
                    .members()
                    .for_each(|actor: AgentId| by_actor[actor.index()].push(by));
            }
        });
        checked?;
        Ok(Arc::clone(self.listings.entry(key).or_insert(by_actor.into())))
    }

    fn add(&mut self, world: &World, action: &Action) -> MoveId {
        let (schema, mut words) = (world.schema(action), Vec::new());
        world.code.encode(action, &mut words);
        *self.ids.entry(words).or_insert_with_key(|words| {
            let written = Uses::of(|lister| world.code.list_effects(action, lister)).written;
            self.actions.push(action);
            self.all.push(Move {
                actors: world.signature.actors(words),
                is_wait: schema.is_wait,
                is_plain: !schema.is_epistemic && self.has_plain_processes,
                bears_on: written
                    .iter()
                    .flat_map(|var| self.concerned[var.index()].members())
                    .collect(),
            });
            MoveId(self.all.len() as u32 - 1)
        })
    }

    pub fn bytes(&self) -> usize {
        let listing = size_of_val(&*self.fixed) * 2 + self.all.len() * size_of::<MoveId>();
        self.actions.bytes() + 3 * size_of_val(&*self.all) + self.listings.len() * listing
    }
}
