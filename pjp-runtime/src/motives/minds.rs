//! The motives of agents, at each depth.
//!
//! Each answer is remembered. A search that a limit stops is remembered too, and goes on when it is next asked for.

use std::sync::Arc;

use foldhash::HashMap;

use super::imagination::{Imagination, SLACK};
use super::reasons::{Due, Reason, ReasonSearch, Role, Successor};
use crate::belief::{Chains, MindId, PictureTable, SituationId, Unanswered, table_bytes};
use crate::budget::{self, Meter};
use crate::task::{AgentId, Foresight, Group, MoveId};
use crate::world::World;

/// An agent who thinks at some depth.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Thinker {
    pub agent: AgentId,
    pub depth: u32,
}

pub(super) struct Minds {
    pub imagination: Imagination,
    foresight: Foresight,
    wanting: Group,
    /// For each agent, a utility that it can never pass.
    ceilings: Vec<f64>,
    reasons: HashMap<(SituationId, Thinker), Arc<[Reason]>>,
    unfinished: HashMap<(SituationId, Thinker), ReasonSearch>,
    /// The moves that have a motive, in ascending order.
    motives: HashMap<(MindId, Thinker), Arc<[MoveId]>>,
    /// For so many steps of caution, the situation with the least utility.
    worst: HashMap<(SituationId, Thinker, u32), SituationId>,
    /// The bytes of the lists in those tables, and of the searches that are under way.
    held: usize,
    meter: Meter,
}

/// Expanding a situation costs about as much as reading so many values.
const WORK_PER_SITUATION: usize = 512;

impl Minds {
    /// For the beliefs along `chains` in `world`, which come from graphs with such `pictures`.
    pub fn new(world: &World, chains: &Chains, pictures: &PictureTable) -> Self {
        let signature = &world.signature;
        let ceiling = |agent| {
            let most = signature.wants_of(AgentId::new(agent)).map(|(_, want)| {
                if want.is_formula { want.weight.max(0.0) } else { f64::INFINITY }
            });
            most.sum()
        };
        Self {
            imagination: Imagination::new(world, chains, pictures),
            foresight: signature.foresight,
            wanting: signature.wanting(),
            ceilings: (0..signature.agents).map(ceiling).collect(),
            reasons: HashMap::default(),
            unfinished: HashMap::default(),
            motives: HashMap::default(),
            worst: HashMap::default(),
            held: 0,
            meter: Meter::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.imagination.bytes()
            + table_bytes(&self.reasons)
            + table_bytes(&self.motives)
            + table_bytes(&self.worst)
            + self.held
    }

    /// `agent` at the depth of the task.
    pub fn thinker(&self, agent: AgentId) -> Thinker {
        Thinker { agent, depth: self.foresight.depth }
    }

    fn keep_to_limits(&mut self) -> Result<(), Unanswered> {
        if self.meter.is_due(WORK_PER_SITUATION) {
            budget::check(self.bytes())?;
            budget::check_room(self.bytes())?;
        }
        Ok(())
    }

    /// The moves for which `thinker` has a motive, if it has this `mind`. They are in ascending order.
    pub fn motives(&mut self, mind: MindId, thinker: Thinker) -> Result<Arc<[MoveId]>, Unanswered> {
        if let Some(known) = self.motives.get(&(mind, thinker)) {
            return Ok(Arc::clone(known));
        }
        let mut moves = Vec::new();
        for at in self.imagination.situations.possibilities(mind) {
            if thinker.depth == 0 {
                self.add_paying(at, thinker.agent, &mut moves)?;
            } else {
                moves.extend(self.reasons(at, thinker)?.iter().map(|reason| reason.steps[0]));
            }
        }
        moves.sort_unstable();
        moves.dedup();
        self.held += 2 * size_of::<usize>() + size_of_val(&*moves);
        Ok(Arc::clone(self.motives.entry((mind, thinker)).or_insert(moves.into())))
    }

    /// Adds to `moves` those of `agent` that gain it something at once.
    fn add_paying(
        &mut self,
        at: SituationId,
        agent: AgentId,
        moves: &mut Vec<MoveId>,
    ) -> Result<(), Unanswered> {
        self.keep_to_limits()?;
        let (imagination, ceiling) = (&mut self.imagination, self.ceilings[agent.index()]);
        let utility = imagination.utility(at, agent);
        if ceiling > utility + SLACK {
            for position in imagination.options(at, agent)? {
                let by = imagination.option(position);
                if imagination.pays(at, by, agent, utility)? {
                    moves.push(by);
                }
            }
        }
        Ok(())
    }

    /// The best reason for each step of `thinker` in the possibility `at`.
    pub fn reasons(
        &mut self,
        at: SituationId,
        thinker: Thinker,
    ) -> Result<Arc<[Reason]>, Unanswered> {
        if let Some(known) = self.reasons.get(&(at, thinker)) {
            return Ok(Arc::clone(known));
        }
        let mut search = if let Some(search) = self.unfinished.remove(&(at, thinker)) {
            search
        } else {
            let search = ReasonSearch::new(at, self.cautious_utility(at, thinker)?);
            self.held += search.bytes();
            search
        };
        if let Err(error) = self.finish(&mut search, thinker) {
            self.unfinished.insert((at, thinker), search);
            return Err(error);
        }
        let reasons = search.reasons();
        self.held =
            self.held - search.bytes() + 2 * size_of::<usize>() + 2 * size_of_val(&*reasons);
        Ok(Arc::clone(self.reasons.entry((at, thinker)).or_insert(reasons.into())))
    }

    fn finish(&mut self, search: &mut ReasonSearch, thinker: Thinker) -> Result<(), Unanswered> {
        let mut successors = Vec::new();
        while let Some(due) = search.due(self.foresight.steps) {
            if self.ceilings[thinker.agent.index()] <= search.best + SLACK {
                break;
            }
            successors.clear();
            self.add_successors(due, thinker, search.best, &mut successors)?;
            self.held -= search.bytes();
            search.expand(&successors);
            self.held += search.bytes();
            self.keep_to_limits()?;
        }
        Ok(())
    }

    /// Adds the steps from a situation of a search, in which `best` is the greatest utility so far.
    fn add_successors(
        &mut self,
        Due { at, steps }: Due,
        thinker: Thinker,
        best: f64,
        successors: &mut Vec<Successor>,
    ) -> Result<(), Unanswered> {
        // Only a last step that gains can end a reason, and no one is asked about the others.
        let (agent, is_last) = (thinker.agent, steps + 1 == self.foresight.steps);
        for by in self.candidates(at, thinker)? {
            if is_last && !self.imagination.pays(at, by, agent, best)? {
                continue;
            }
            let own = *self.imagination.moves.get(by);
            let role = match (own.actors.contains(agent), self.is_agreed(at, by, thinker)?) {
                (true, true) if own.actors.single().is_some() => Role::Alone,
                (true, true) => Role::Agreed,
                (true, false) if steps == 0 => Role::Refused,
                (false, true) => Role::Bystander,
                (_, false) => continue,
            };
            let Some(next) = self.imagination.successor(at, by)? else { continue };
            let plain = self.imagination.utility(next, agent);
            let utility = if plain > best { self.cautious_utility(next, thinker)? } else { plain };
            successors.push(Successor { by, next, utility, is_wait: own.is_wait, role });
        }
        Ok(())
    }

    /// The moves that may be a step of `thinker`, or of one of its prospects, at `at`. Each comes once.
    fn candidates(
        &mut self,
        at: SituationId,
        Thinker { agent, depth }: Thinker,
    ) -> Result<Vec<MoveId>, Unanswered> {
        let mut moves: Vec<_> = self
            .imagination
            .options(at, agent)?
            .map(|position| self.imagination.option(position))
            .collect();
        for other in self.wanting.members().filter(|&other| other != agent) {
            let first = moves.len();
            // Motives at depth 0 are quick to find, and few.
            if depth == 1 {
                let mind = self.imagination.situations.mind(at, other)?;
                moves.extend_from_slice(&self.motives(mind, Thinker { agent: other, depth: 0 })?);
            } else {
                moves.extend(
                    self.imagination
                        .options(at, other)?
                        .map(|position| self.imagination.option(position)),
                );
            }
            let is_listed_elsewhere = |by: &mut MoveId| {
                let actors = self.imagination.moves.get(*by).actors;
                actors.contains(agent) || actors.members().next() != Some(other)
            };
            moves.extract_if(first.., is_listed_elsewhere).for_each(drop);
        }
        Ok(moves)
    }

    /// Whether each actor of the move `by`, other than `thinker`, has a motive for it one level less deep.
    fn is_agreed(
        &mut self,
        at: SituationId,
        by: MoveId,
        Thinker { agent, depth }: Thinker,
    ) -> Result<bool, Unanswered> {
        let others =
            self.imagination.moves.get(by).actors.members().filter(|&other| other != agent);
        for other in others {
            if !self.wanting.contains(other) {
                return Ok(false);
            }
            let mind = self.imagination.situations.mind(at, other)?;
            if self
                .motives(mind, Thinker { agent: other, depth: depth - 1 })?
                .binary_search(&by)
                .is_err()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn cautious_utility(&mut self, at: SituationId, thinker: Thinker) -> Result<f64, Unanswered> {
        let worst = self.feared(at, thinker)?;
        Ok(self.imagination.utility(worst, thinker.agent))
    }

    /// The worst that others may make of `at` within the caution of `thinker`, while it only waits.
    #[inline]
    pub fn feared(&mut self, at: SituationId, thinker: Thinker) -> Result<SituationId, Unanswered> {
        self.worst_within(at, thinker, self.foresight.caution)
    }

    fn worst_within(
        &mut self,
        at: SituationId,
        thinker: Thinker,
        steps: u32,
    ) -> Result<SituationId, Unanswered> {
        if steps == 0 {
            return Ok(at);
        } else if let Some(&known) = self.worst.get(&(at, thinker, steps)) {
            return Ok(known);
        }
        self.keep_to_limits()?;
        let (mut worst, agent) = (at, thinker.agent);
        for by in self.candidates(at, thinker)? {
            let own = self.imagination.moves.get(by);
            if (own.is_wait || !own.actors.contains(agent))
                && self.is_agreed(at, by, thinker)?
                && let Some(next) = self.imagination.successor(at, by)?
            {
                let end = self.worst_within(next, thinker, steps - 1)?;
                if self.imagination.utility(end, agent) < self.imagination.utility(worst, agent) {
                    worst = end;
                }
            }
        }
        self.worst.insert((at, thinker, steps), worst);
        Ok(worst)
    }
}
