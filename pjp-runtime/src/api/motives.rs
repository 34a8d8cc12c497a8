//! What agents with wants would do on a run, and holding a plan's steps to that.

use std::borrow::Borrow;

use super::compiled::Compiled;
use super::error::{Error, check_usable};
use super::problem::Problem;
use super::run::Run;
use super::untyped_run::UntypedRun;
use crate::budget;
use crate::code::Action;
use crate::explain::Motive;
use crate::motives::Question;
use crate::search::{Search, SearchBudget};
use crate::task::Formula;
use crate::transition::Refusal;

impl<D: Compiled> Run<D> {
    /// What `agent` would do now, and why: each step that it has a motive for, and to which it expects the other actors to agree.
    ///
    /// The step whose reason gains most comes first, and of those the one whose reason is shortest. It rests on beliefs, so it may not
    /// apply. What is worked out is kept for later calls, also on clones of this run.
    ///
    /// # Errors
    ///
    /// [`Error::Forgotten`] if the run has kept too few beliefs, and [`Error::Stopped`] past the default limit on memory.
    pub fn motives(&self, agent: D::Agent) -> Result<Vec<Motive<D::Action>>, Error> {
        self.expected_motives([], agent)
    }

    /// What the last of `chain` expects `agent` to do, in any of its possibilities. `[Ann]` and `Bob` ask what Ann expects of Bob.
    ///
    /// # Errors
    ///
    /// As for [`motives`](Self::motives).
    pub fn expected_motives(
        &self,
        chain: impl IntoIterator<Item = D::Agent>,
        agent: D::Agent,
    ) -> Result<Vec<Motive<D::Action>>, Error> {
        let UntypedRun { world, past, minds, .. } = &self.untyped;
        check_usable(world)?;
        let id = |agent| {
            self.domain.agent(agent).ok_or_else(|| Error::other_task("agent", &world.signature))
        };
        let chain = chain.into_iter().map(id).collect::<Result<Vec<_>, _>>()?;
        let listed = self.untyped.answered(minds.list(
            world,
            past,
            Question::listing(&chain, id(agent)?),
        ))?;
        Ok(listed
            .into_iter()
            .map(|own| own.motive.with_reason(own.reason.typed().to_vec()))
            .collect())
    }

    /// As [`expected_motives`](Self::expected_motives), within the limits on time and memory of `search`. With an empty `chain` they
    /// are the agent's own.
    ///
    /// A call that is stopped keeps its work, and the same question goes on from there. So a game can ask in each frame with a
    /// limit of a millisecond, until it has an answer.
    ///
    /// # Errors
    ///
    /// [`Error::Stopped`] at a limit, or as for [`motives`](Self::motives).
    pub fn search_motives(
        &self,
        chain: impl IntoIterator<Item = D::Agent>,
        agent: D::Agent,
        search: &Search,
    ) -> Result<Vec<Motive<D::Action>>, Error> {
        budget::within(SearchBudget::new(search), || self.expected_motives(chain, agent))
    }
}

impl<D: Compiled, G: Formula<D>> Problem<D, G> {
    /// The agents that the `:by` of `action` names, each once. There are none for an action of another task.
    #[must_use]
    pub fn actors(&self, action: impl Borrow<D::Action>) -> Vec<D::Agent> {
        if !self.domain.owns(action.borrow()) {
            return Vec::new();
        }
        let mut words = Vec::new();
        self.domain.encode(action.borrow(), &mut words);
        self.signature()
            .actors(&words)
            .in_order()
            .map(|agent| self.domain.typed_agent(agent))
            .collect()
    }
}

impl UntypedRun {
    /// Takes a step of a plan, and gives the motive of each actor who needs one.
    pub fn apply_motivated(&mut self, actions: &[&Action]) -> Result<Vec<Motive<String>>, Error> {
        let (world, mut motives) = (&self.world, Vec::new());
        let wanting = world.signature.wanting();
        for &action in actions.iter().filter(|_| !world.signature.wants.is_empty()) {
            let mut words = Vec::new();
            world.code.encode(action, &mut words);
            let is_asked =
                |actor: &_| wanting.contains(*actor) && world.believed_by.last() != Some(actor);
            for agent in world.signature.actors(&words).in_order().filter(is_asked) {
                let question = Question { chain: &[], agent, step: Some(&words) };
                let Some(listed) =
                    self.answered(self.minds.list(world, &self.past, question))?.pop()
                else {
                    // That the step does not apply at all says more.
                    self.clone().apply(actions)?;
                    return Err(self.refused(actions, Refusal::Unmotivated(agent)));
                };
                motives.push(listed.motive);
            }
        }
        self.apply(actions).map(|()| motives)
    }
}
