//! The actions, processes, events and visibility of any task.

use super::actions::{Action, Actions, typed};
use super::happenings::HappeningPass;
use super::lister::Lister;
use super::view::{Lookup, View};
use super::witnessed::{WitnessedHearsayPass, WitnessedPass};
use super::writes::{DirectPass, HearsayPass};
use crate::task::{
    AgentId, Bounded, Domain, Happening, Logic, MindEffect, Observation, Row, Time, Truth, VarId,
};

/// The methods of [`Domain`], for the logics that the runtime uses.
pub(crate) trait Code: Send + Sync {
    fn no_actions(&self) -> Actions;
    fn actions(
        &self,
        state: Row<'_>,
        go_on: &mut dyn FnMut(usize) -> bool,
        each: &mut dyn FnMut(&Action),
    );
    fn schema(&self, action: &Action) -> usize;
    fn encode(&self, action: &Action, words: &mut Vec<u32>);
    /// Calls `read` with the action that has these `words`.
    fn decode(&self, words: &[u32], read: &mut dyn FnMut(&Action));
    /// The action as a plan writes it, without the brackets.
    fn name(&self, action: &Action) -> String;
    fn precondition_text(&self, action: &Action, part: usize) -> String;

    /// Whether the precondition of `action` is true.
    fn allows(&self, action: &Action, at: View<'_>) -> bool;
    fn precondition(
        &self,
        action: &Action,
        at: View<'_>,
        holds: &mut dyn FnMut(usize, Truth) -> bool,
    ) -> bool;
    fn direct_effects(&self, action: &Action, pass: &mut DirectPass<'_>);
    fn hearsay(&self, action: &Action, pass: &mut HearsayPass<'_>);
    fn witnessed_effects(&self, action: &Action, pass: &mut WitnessedPass<'_>);
    fn witnessed_hearsay(&self, action: &Action, pass: &mut WitnessedHearsayPass<'_>);
    fn mind_effects<'a>(&self, action: &Action, each: &mut dyn FnMut(MindEffect<'_, View<'a>>));

    /// Collects the effects of a process or an event if its precondition holds, and says whether it does.
    fn run_on_state(&self, pass: &mut HappeningPass<'_, Row<'_>>) -> bool;
    /// As [`run_on_state`](Self::run_on_state), where there are beliefs to read.
    fn run_on_beliefs(&self, pass: &mut HappeningPass<'_, View<'_>>) -> bool;
    fn triggers(&self, happening: Happening, state: Row<'_>) -> Truth;

    fn observes(&self, agent: AgentId, var: VarId, state: Row<'_>) -> Truth;
    fn observes_in(&self, agent: AgentId, var: VarId, state: Lookup<'_>) -> Truth;
    fn infers(&self, clause: usize, agent: AgentId, var: VarId, observation: Row<'_>) -> f64;
    fn witnesses(&self, agent: AgentId, action: &Action, state: Row<'_>) -> Truth;
    /// Passes each conjunct of a constraint to `holds`, until that returns false.
    fn constraint(
        &self,
        id: usize,
        state: Lookup<'_>,
        holds: &mut dyn FnMut(Truth) -> bool,
    ) -> bool;
    /// Whether a constraint is false throughout these `bounds`.
    fn is_constraint_false(&self, id: usize, bounds: Bounded<'_>) -> bool;

    fn want(&self, id: usize, at: View<'_>) -> f64;

    /// Lists each conjunct of the precondition, and then asks `go_on` with its number.
    fn list_precondition(
        &self,
        action: &Action,
        lister: Lister<'_>,
        go_on: &mut dyn FnMut(usize) -> bool,
    );
    fn list_effects(&self, action: &Action, lister: Lister<'_>);
    /// Lists all that the effects in minds read, as if it were read in the real world.
    fn list_mind_effects(&self, action: &Action, lister: Lister<'_>);
    fn list_trigger(&self, happening: Happening, lister: Lister<'_>);
    fn list_happening_effects(&self, happening: Happening, lister: Lister<'_>);
    fn list_want(&self, id: usize, lister: Lister<'_>);

    fn custom_rule(&self, id: u32, coefficients: &[f64], time: Time) -> f64;
    fn custom_prediction(
        &self,
        id: u32,
        observations: &[Observation],
        known: &[Option<f64>],
        time: Time,
    ) -> Option<f64>;
}

/// The [`Code`] of one task.
pub(crate) struct CodeOf<D>(pub D);

impl<D: Domain> CodeOf<D> {
    #[inline]
    fn run<L: Logic<Value = f64, Truth = Truth>>(&self, pass: &mut HappeningPass<'_, L>) -> bool {
        let holds = self.0.triggers(pass.by, pass.at).is_true();
        if holds {
            self.0.happening_effects(pass.by, pass);
        }
        holds
    }
}

impl<D: Domain> Code for CodeOf<D> {
    fn no_actions(&self) -> Actions {
        Actions::new(Vec::<D::Action>::new())
    }

    fn actions(
        &self,
        state: Row<'_>,
        go_on: &mut dyn FnMut(usize) -> bool,
        each: &mut dyn FnMut(&Action),
    ) {
        self.0.actions(state, go_on, |action| each(&action));
    }

    fn schema(&self, action: &Action) -> usize {
        self.0.schema(typed(action))
    }

    fn encode(&self, action: &Action, words: &mut Vec<u32>) {
        self.0.encode(typed(action), words);
    }

    fn decode(&self, words: &[u32], read: &mut dyn FnMut(&Action)) {
        read(&self.0.decode(words));
    }

    fn name(&self, action: &Action) -> String {
        typed::<D::Action>(action).to_string()
    }

    fn precondition_text(&self, action: &Action, part: usize) -> String {
        self.0.precondition_text(typed(action), part)
    }

    fn allows(&self, action: &Action, at: View<'_>) -> bool {
        self.0.precondition(typed(action), at, is_true)
    }

    fn precondition(
        &self,
        action: &Action,
        at: View<'_>,
        holds: &mut dyn FnMut(usize, Truth) -> bool,
    ) -> bool {
        self.0.precondition(typed(action), at, holds)
    }

    fn direct_effects(&self, action: &Action, pass: &mut DirectPass<'_>) {
        self.0.effects(typed(action), pass);
    }

    fn hearsay(&self, action: &Action, pass: &mut HearsayPass<'_>) {
        self.0.effects(typed(action), pass);
    }

    fn witnessed_effects(&self, action: &Action, pass: &mut WitnessedPass<'_>) {
        self.0.effects(typed(action), pass);
    }

    fn witnessed_hearsay(&self, action: &Action, pass: &mut WitnessedHearsayPass<'_>) {
        self.0.effects(typed(action), pass);
    }

    fn mind_effects<'a>(&self, action: &Action, each: &mut dyn FnMut(MindEffect<'_, View<'a>>)) {
        self.0.mind_effects(typed(action), each);
    }

    fn run_on_state(&self, pass: &mut HappeningPass<'_, Row<'_>>) -> bool {
        self.run(pass)
    }

    fn run_on_beliefs(&self, pass: &mut HappeningPass<'_, View<'_>>) -> bool {
        self.run(pass)
    }

    fn triggers(&self, happening: Happening, state: Row<'_>) -> Truth {
        self.0.triggers(happening, state)
    }

    fn observes(&self, agent: AgentId, var: VarId, state: Row<'_>) -> Truth {
        self.0.observes(agent, var, state)
    }

    fn observes_in(&self, agent: AgentId, var: VarId, state: Lookup<'_>) -> Truth {
        self.0.observes(agent, var, state)
    }

    fn infers(&self, clause: usize, agent: AgentId, var: VarId, observation: Row<'_>) -> f64 {
        self.0.infers(clause, agent, var, observation)
    }

    fn witnesses(&self, agent: AgentId, action: &Action, state: Row<'_>) -> Truth {
        self.0.witnesses(agent, typed(action), state)
    }

    fn constraint(
        &self,
        id: usize,
        state: Lookup<'_>,
        holds: &mut dyn FnMut(Truth) -> bool,
    ) -> bool {
        self.0.constraint(id, state, |_, truth| holds(truth))
    }

    fn is_constraint_false(&self, id: usize, bounds: Bounded<'_>) -> bool {
        !self.0.constraint(id, bounds, |_, truth| !bounds.is(truth, Truth::False))
    }

    fn list_precondition(
        &self,
        action: &Action,
        lister: Lister<'_>,
        go_on: &mut dyn FnMut(usize) -> bool,
    ) {
        self.0.precondition(typed(action), lister, |part, ()| go_on(part));
    }

    fn list_effects(&self, action: &Action, mut lister: Lister<'_>) {
        self.0.effects(typed(action), &mut lister);
    }

    fn list_mind_effects(&self, action: &Action, lister: Lister<'_>) {
        self.0.mind_effects(typed(action), &mut |effect| lister.list_mind_effect(&effect));
    }

    fn list_trigger(&self, happening: Happening, lister: Lister<'_>) {
        self.0.triggers(happening, lister);
    }

    fn list_happening_effects(&self, happening: Happening, mut lister: Lister<'_>) {
        self.0.happening_effects(happening, &mut lister);
    }

    fn want(&self, id: usize, at: View<'_>) -> f64 {
        self.0.want(id, at)
    }

    fn list_want(&self, id: usize, lister: Lister<'_>) {
        self.0.want(id, lister);
    }

    fn custom_rule(&self, id: u32, coefficients: &[f64], time: Time) -> f64 {
        self.0.custom_rule(id, coefficients, time)
    }

    fn custom_prediction(
        &self,
        id: u32,
        observations: &[Observation],
        known: &[Option<f64>],
        time: Time,
    ) -> Option<f64> {
        self.0.custom_prediction(id, observations, known, time)
    }
}

/// Goes on through the conjuncts of a condition while they are true.
#[inline]
pub(crate) fn is_true(_part: usize, truth: Truth) -> bool {
    truth.is_true()
}
