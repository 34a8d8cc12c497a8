//! Holding each step of a plan to its actors' motives.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::minds::Minds;
use crate::belief::{
    Chains, ImportedMinds, Motivation, Occasion, Start, StartSituation, Unanswered,
};
use crate::budget::Limit;
use crate::code::{Action, Actions, AnyFormula};
use crate::task::{AgentId, Group};
use crate::world::World;

/// The motives of the agents who need them in the plans from one start.
struct Actors {
    world: Arc<World>,
    asked: Group,
    minds: Mutex<Minds>,
}

impl Actors {
    fn minds(&self) -> MutexGuard<'_, Minds> {
        self.minds.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Motivation for Actors {
    fn unmotivated(
        &self,
        occasion: Occasion<'_>,
        action: &Action,
        imported: &mut ImportedMinds,
    ) -> Result<Option<AgentId>, Unanswered> {
        let mut words = Vec::new();
        self.world.code.encode(action, &mut words);
        for actor in self
            .world
            .signature
            .actors(&words)
            .members()
            .filter(|&actor| self.asked.contains(actor))
        {
            let mut minds = self.minds();
            let mind = match imported.iter().find(|known| known.0 == actor) {
                Some(known) => known.1,
                None => minds
                    .imagination
                    .situations
                    .import(occasion, actor, &occasion.state())
                    .inspect(|&mind| imported.push((actor, mind)))?,
            };
            let thinker = minds.thinker(actor);
            let motives = minds.motives(mind, thinker)?;
            if minds
                .imagination
                .moves
                .find(&words)
                .is_none_or(|by| motives.binary_search(&by).is_err())
            {
                return Ok(Some(actor));
            }
        }
        Ok(None)
    }

    fn bytes(&self) -> usize {
        self.minds().bytes()
    }
}

impl Start {
    /// The agents who need a motive for their steps: all with wants, but the one who plans.
    fn asked(&self) -> Group {
        self.world
            .signature
            .wanting()
            .without(self.planner.chain.last().copied().into_iter().collect())
    }

    /// The same start in a task with no wants, unless no one needs a motive here.
    pub fn without_wants(&self) -> Option<Self> {
        self.asked().members().next()?;
        let mut start = self.clone();
        Arc::make_mut(&mut start.world).signature.wants.clear();
        Some(start)
    }

    /// The chains of possibilities that plans of these `actions` for `goal` need, with those that their motives do.
    pub fn plan_chains(&self, actions: &Actions, goal: &dyn AnyFormula) -> Result<Chains, Limit> {
        if self.asked().members().next().is_none() {
            return Ok(self.chains(actions, Some(goal)));
        }
        let of_motives = Chains::of_motives(&self.world, self.asked())?;
        Ok(of_motives.and(|lister| goal.list_all(lister)).with_steps(&self.world, actions.iter()))
    }

    /// What plans continue that need these `chains`. A step applies there only if its actors have a motive.
    pub fn plan_situation(&self, chains: &Chains) -> Result<StartSituation, Unanswered> {
        let (mut situation, asked) = (self.situation(chains)?, self.asked());
        if let Some(roots) = situation.roots.as_mut().filter(|_| asked.members().next().is_some()) {
            let world = Arc::clone(&situation.world);
            let minds = Mutex::new(Minds::new(
                &world,
                &Chains::of_motives(&world, asked)?,
                &roots.snapshot.pictures,
            ));
            roots.motivation = Some(Arc::new(Actors { world, asked, minds }));
        }
        Ok(situation)
    }
}
