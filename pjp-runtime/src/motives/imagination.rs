//! Steps and utilities in imagined situations, each worked out once.
//!
//! What reads no belief is remembered by the real state, which repeats far more often than a situation does.

use std::ops::Range;

use foldhash::HashMap;

use super::moves::Moves;
use crate::belief::{
    Chains, PictureId, PictureTable, SituationId, Situations, Unanswered, planning_world,
    table_bytes,
};
use crate::code::View;
use crate::task::{AgentId, Group, MoveId, Observability, Want};
use crate::world::World;

/// Gains that differ by no more than this are equal.
pub(super) const SLACK: f64 = 1e-9;

/// All that something depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Basis {
    /// The real state, and the time if that matters.
    State(PictureId, u32),
    Situation(SituationId),
}

pub(super) struct Imagination {
    pub situations: Situations,
    pub moves: Moves,
    /// The agents with a want that holds an epistemic operator.
    wanting_beliefs: Group,
    /// Whether no action with an actor reads beliefs.
    has_plain_moves: bool,
    /// The moves of an agent whose precondition holds, as a part of `listed`.
    options: HashMap<(Basis, AgentId), Range<u32>>,
    listed: Vec<MoveId>,
    /// With no move, it is the outcome of a step with no action.
    outcomes: HashMap<(Basis, Option<MoveId>), Option<PictureId>>,
    successors: HashMap<(SituationId, MoveId), Option<SituationId>>,
    utilities: HashMap<(Basis, AgentId), f64>,
}

/// What the `want` with this `id` is worth.
pub(super) fn worth(world: &World, (id, want): (usize, &Want), at: View<'_>) -> f64 {
    let worth = want.weight * world.code.want(id, at);
    if worth.is_nan() { 0.0 } else { worth }
}

impl Imagination {
    /// For the beliefs along `chains` in `world`, which come from graphs with such `pictures`.
    pub fn new(world: &World, chains: &Chains, pictures: &PictureTable) -> Self {
        let signature = &world.signature;
        // Past a limit on nesting, even what is public has no value.
        let may_lack = |var| {
            !signature.nesting.is_empty()
                || signature.function(var).observability != Observability::Public
        };
        let planned = planning_world(
            world,
            &[AgentId(0)],
            &signature.ids().map(may_lack).collect::<Vec<_>>(),
        );
        let situations = Situations::new(planned, chains, pictures);
        Self {
            moves: Moves::new(&situations.world, situations.pictures().stored()),
            situations,
            wanting_beliefs: signature
                .wants
                .iter()
                .filter(|want| want.is_epistemic)
                .map(|want| want.agent)
                .collect(),
            has_plain_moves: signature
                .actions
                .iter()
                .all(|schema| schema.actors.is_empty() || !schema.is_epistemic),
            options: HashMap::default(),
            listed: Vec::new(),
            outcomes: HashMap::default(),
            successors: HashMap::default(),
            utilities: HashMap::default(),
        }
    }

    pub fn world(&self) -> &World {
        &self.situations.world
    }

    pub fn bytes(&self) -> usize {
        let tables = table_bytes(&self.options)
            + table_bytes(&self.outcomes)
            + table_bytes(&self.successors)
            + table_bytes(&self.utilities);
        self.situations.bytes() + self.moves.bytes() + size_of_val(&*self.listed) + tables
    }

    #[inline]
    fn basis(&self, at: SituationId, is_plain: bool) -> Basis {
        if is_plain {
            Basis::State(self.situations.picture(at), self.situations.time_that_matters(at))
        } else {
            Basis::Situation(at)
        }
    }

    /// The moves of `agent` whose precondition holds, as positions for [`option`](Self::option).
    pub fn options(&mut self, at: SituationId, agent: AgentId) -> Result<Range<u32>, Unanswered> {
        let key = (self.basis(at, self.has_plain_moves), agent);
        if let Some(known) = self.options.get(&key) {
            return Ok(known.clone());
        }
        let Self { situations, moves, listed, .. } = self;
        let (listing, first) =
            (moves.listing(&situations.world, &situations.state(at))?, listed.len() as u32);
        situations.view(at, situations.picture(at), |world, view| {
            listed.extend(
                listing[agent.index()]
                    .iter()
                    .filter(|&&by| world.code.allows(moves.action(by), view)),
            );
        });
        Ok(self.options.entry(key).or_insert(first..listed.len() as u32).clone())
    }

    #[inline]
    pub fn option(&self, position: u32) -> MoveId {
        self.listed[position as usize]
    }

    #[inline]
    fn outcome(
        &mut self,
        at: SituationId,
        by: Option<MoveId>,
    ) -> Result<Option<PictureId>, Unanswered> {
        let key = (
            self.basis(
                at,
                by.map_or(self.moves.has_plain_processes, |by| self.moves.get(by).is_plain),
            ),
            by,
        );
        if let Some(&known) = self.outcomes.get(&key) {
            return Ok(known);
        }
        let outcome = self.situations.outcome(at, by.map(|by| self.moves.action(by)).as_slice())?;
        self.outcomes.insert(key, outcome);
        Ok(outcome)
    }

    /// The situation after the move `by`, if that applies.
    #[inline]
    pub fn successor(
        &mut self,
        at: SituationId,
        by: MoveId,
    ) -> Result<Option<SituationId>, Unanswered> {
        if let Some(&known) = self.successors.get(&(at, by)) {
            return Ok(known);
        }
        let outcome = self.outcome(at, Some(by))?;
        let next = outcome
            .map(|picture| self.situations.advance(at, self.moves.action(by), picture))
            .transpose()?;
        self.successors.insert((at, by), next);
        Ok(next)
    }

    /// The sum of the worth of the wants of `agent`.
    #[inline]
    pub fn utility(&mut self, at: SituationId, agent: AgentId) -> f64 {
        self.utility_with(at, self.situations.picture(at), agent)
    }

    /// The same, if the real state were `picture`. That must be its own, unless the agent wants no beliefs.
    #[inline]
    fn utility_with(&mut self, at: SituationId, picture: PictureId, agent: AgentId) -> f64 {
        let basis = if self.wanting_beliefs.contains(agent) {
            Basis::Situation(at)
        } else {
            Basis::State(picture, 0)
        };
        *self.utilities.entry((basis, agent)).or_insert_with(|| {
            self.situations.view(at, picture, |world, view| {
                world.signature.wants_of(agent).map(|want| worth(world, want, view)).sum()
            })
        })
    }

    /// Whether the move `by` applies, and leaves `agent` with a greater utility than `least`.
    pub fn pays(
        &mut self,
        at: SituationId,
        by: MoveId,
        agent: AgentId,
        least: f64,
    ) -> Result<bool, Unanswered> {
        if self.wanting_beliefs.contains(agent) {
            return Ok(self
                .successor(at, by)?
                .is_some_and(|next| self.utility(next, agent) > least + SLACK));
        }
        if !self.moves.get(by).bears_on.contains(agent)
            && let Some(idle) = self.outcome(at, None)?
            && self.utility_with(at, idle, agent) <= least + SLACK
        {
            return Ok(false);
        }
        Ok(self
            .outcome(at, Some(by))?
            .is_some_and(|picture| self.utility_with(at, picture, agent) > least + SLACK))
    }
}
