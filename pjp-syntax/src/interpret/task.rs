//! A task that was read at run time.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::ControlFlow;
use std::sync::Arc;

use foldhash::quality::FixedState;
use pjp_runtime::generated::instantiate;
use pjp_runtime::{
    AgentId, Domain, Effects, Happening, Logic, MindEffect, NONE, Observation, Row, Signature,
    SymbolId, Time, Truth, VarId,
};

use super::action::GroundAction;
use super::frame::{Evaluator, Progress};
use super::joins;
use crate::limits::BOUND;
use crate::model::{
    Action, Application, Condition, InferenceClause, Model, Native, Slots, Term, Visibility,
};

/// How many slots of a visibility clause are kept ready for each variable.
const AT_HAND: usize = 4;

/// A task that was read at run time.
#[derive(Clone)]
pub struct Task {
    model: Arc<Model>,
    /// For each variable, the first slots of its visibility clauses, with the observer's left open.
    arguments: Arc<[[u16; AT_HAND]]>,
    pub(crate) grounding: Grounding,
    /// A hash of the names that number its agents and variables.
    #[cfg_attr(
        not(feature = "planner"),
        allow(dead_code, reason = "only a run has states and agents")
    )]
    pub(super) fingerprint: u64,
}

/// How the ground actions are found. Either way is right from any state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grounding {
    /// A loop for each parameter, cut short by the facts that never change.
    Loops,
    /// Joins over the facts that can be reached.
    Joins,
}

impl Task {
    #[doc(hidden)]
    #[must_use]
    pub fn new(model: Arc<Model>) -> Self {
        let slots = |var| {
            let arguments = model.signature.arguments(var);
            std::array::from_fn(|slot| {
                arguments.get(slot.wrapping_sub(1)).map_or(0, |a| a.0 as u16)
            })
        };
        let Signature { name, symbols, agents, types, functions, .. } = &model.signature;
        let functions: Vec<_> =
            functions.iter().map(|f| (&f.name, &f.parameters, &f.entries)).collect();
        let fingerprint = FixedState::default().hash_one((name, symbols, agents, types, functions));
        Self {
            arguments: model.signature.ids().map(slots).collect(),
            model,
            grounding: Grounding::Loops,
            fingerprint,
        }
    }

    /// The task with code for each entry of `:rust`, by the number of its expression.
    #[doc(hidden)]
    #[must_use]
    pub fn with_natives(mut self, natives: &[Native]) -> Self {
        for entry in &mut Arc::make_mut(&mut self.model).externs {
            entry.native = entry.code.and_then(|code| natives.get(code).cloned());
        }
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn model(&self) -> &Model {
        &self.model
    }

    fn has_model(&self, other: &Arc<Model>) -> bool {
        Arc::ptr_eq(&self.model, other) || self.model == *other
    }

    /// The problem as it was declared.
    #[doc(hidden)]
    #[cfg(feature = "planner")]
    pub fn problem(&self) -> pjp_runtime::Problem<Self> {
        pjp_runtime::Problem::new(self.clone(), self.model.signature.clone(), self.initial())
    }

    /// The values that `:init` gives.
    pub(crate) fn initial(&self) -> Vec<f64> {
        self.model.initial.iter().map(|value| value.unwrap_or(NONE)).collect()
    }

    #[cfg(feature = "plans")]
    pub(crate) fn action(&self, schema: usize, arguments: &[SymbolId]) -> GroundAction {
        let slots = std::array::from_fn(|slot| arguments.get(slot).map_or(0, |a| a.0 as u16));
        GroundAction { model: Arc::clone(&self.model), schema, slots }
    }

    fn frame<'a>(&'a self, slots: &'a Slots) -> Evaluator<'a> {
        Evaluator { model: &self.model, slots }
    }

    /// The slots of a clause of `:visibility`.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "returning the slots costs as much as filling them")]
    fn clause_slots(&self, agent: AgentId, var: VarId) -> Slots {
        let (signature, mut slots) = (&self.model.signature, [0; BOUND]);
        slots[..AT_HAND].copy_from_slice(&self.arguments[var.index()]);
        slots[0] = agent.0 as u16;
        if signature.function(var).parameters.len() >= AT_HAND {
            fill(&mut slots[1..], &signature.arguments(var));
        }
        slots
    }

    #[inline]
    fn happening_slots(&self, happening: Happening) -> Slots {
        let mut slots = [0; BOUND];
        match &*self.model.signature.schemas[happening.schema as usize].parameters {
            [] => {}
            &[ty] => slots[0] = self.model.members(ty)[happening.instance as usize].0 as u16,
            _ => fill(&mut slots, &self.model.signature.happening_arguments(happening)),
        }
        slots
    }

    /// The variable that `application` names with these `slots`.
    pub(crate) fn variable(&self, application: &Application, slots: &Slots) -> VarId {
        self.frame(slots).variable(application)
    }

    /// Evaluates a condition with no free variables.
    #[doc(hidden)]
    pub fn condition<L: Logic>(
        &self,
        condition: &Condition,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        self.frame(&[0; BOUND]).condition(condition, at, holds)
    }

    /// Evaluates a term with no free variables.
    #[doc(hidden)]
    pub fn term<L: Logic>(&self, term: &Term, at: L) -> L::Value {
        self.frame(&[0; BOUND]).term(term, at)
    }

    /// Visits each step of grounding, with the position of the action's schema.
    pub(crate) fn ground(
        &self,
        grounding: Grounding,
        state: Row<'_>,
        visit: &mut impl FnMut(usize, Progress<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match grounding {
            Grounding::Joins => joins::ground(&self.model, state, visit),
            Grounding::Loops => {
                self.model.actions.iter().enumerate().try_for_each(|(schema, action)| {
                    self.ground_by_loops(action, state, &mut |progress| visit(schema, progress))
                })
            }
        }
    }

    pub(crate) fn ground_by_loops(
        &self,
        action: &Action,
        state: Row<'_>,
        visit: &mut impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.frame(&[0; BOUND]).ground(action, 0, state, visit)
    }
}

impl Domain for Task {
    type Action = GroundAction;

    fn actions(
        &self,
        state: Row<'_>,
        mut go_on: impl FnMut(usize) -> bool,
        mut each: impl FnMut(GroundAction),
    ) {
        let mut emit =
            |(schema, slots)| each(GroundAction { model: Arc::clone(&self.model), schema, slots });
        let (mut unordered, mut steps): (Vec<(usize, Slots)>, _) = (Vec::new(), 0_u64);
        let listed = self.ground(self.grounding, state, &mut |schema, progress| {
            match (progress, self.grounding) {
                (Progress::Tried, _) => {}
                (Progress::Found(&slots), Grounding::Loops) => emit((schema, slots)),
                (Progress::Found(&slots), Grounding::Joins) => unordered.push((schema, slots)),
            }
            steps += 1;
            // What a join has found is held twice while it is passed on.
            if !steps.is_multiple_of(1024) || go_on(2 * size_of_val(&*unordered)) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        if listed.is_continue() {
            unordered.sort_unstable();
            unordered.into_iter().for_each(emit);
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.has_model(&other.model)
    }

    fn owns(&self, action: &GroundAction) -> bool {
        self.has_model(&action.model)
    }

    fn call(&self, id: u32, arguments: &[f64]) -> f64 {
        self.model.call(id as usize, arguments)
    }

    fn custom_rule(&self, id: u32, coefficients: &[f64], time: Time) -> f64 {
        match &self.model.externs[id as usize].native {
            Some(Native::Rule(rule)) => rule.value(coefficients, time),
            _ => NONE,
        }
    }

    fn custom_prediction(
        &self,
        id: u32,
        observations: &[Observation],
        known: &[Option<f64>],
        time: Time,
    ) -> Option<f64> {
        match &self.model.externs[id as usize].native {
            Some(Native::Predictor(predictor)) => predictor.predict(observations, known, time),
            _ => None,
        }
    }

    #[inline]
    fn precondition<L: Logic>(
        &self,
        action: &GroundAction,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        self.frame(&action.slots).condition(
            &self.model.actions[action.schema].precondition,
            at,
            holds,
        )
    }

    #[inline]
    fn effects<E: Effects>(&self, action: &GroundAction, effects: &mut E) {
        self.frame(&action.slots).effects(&self.model.actions[action.schema], effects);
    }

    fn mind_effects<L: Logic>(
        &self,
        action: &GroundAction,
        each: &mut dyn FnMut(MindEffect<'_, L>),
    ) {
        self.frame(&action.slots).mind_effects(&self.model.actions[action.schema], each);
    }

    #[inline]
    fn triggers<L: Logic>(&self, happening: Happening, at: L) -> L::Truth {
        let precondition = &self.model.happenings[happening.schema as usize].precondition;
        let mut least = at.truth(Truth::True);
        if !precondition.parts.is_empty() {
            self.frame(&self.happening_slots(happening)).condition(precondition, at, |_, truth| {
                least = at.min(least, truth);
                !at.is(least, Truth::False)
            });
        }
        least
    }

    #[inline]
    fn happening_effects<E: Effects>(&self, happening: Happening, effects: &mut E) {
        let schema = &self.model.happenings[happening.schema as usize];
        self.frame(&self.happening_slots(happening)).effects(schema, effects);
    }

    fn infers<L: Logic>(&self, clause: usize, agent: AgentId, var: VarId, at: L) -> L::Value {
        let InferenceClause { clause, value } = &self.model.inferences[clause];
        let slots = self.clause_slots(agent, var);
        let (frame, none) = (self.frame(&slots), at.number(NONE));
        if !frame.matches(clause) {
            return none;
        }
        at.choose(frame.formula(&clause.condition, at), || frame.term(value, at), || none)
    }

    #[inline]
    fn observes<L: Logic>(&self, agent: AgentId, var: VarId, at: L) -> L::Truth {
        let signature = &self.model.signature;
        let function = signature.variables[var.index()].function.index();
        let clauses = match &self.model.visibility[function] {
            Visibility::Clauses(clauses) => clauses,
            other => return at.truth(matches!(other, Visibility::Public).into()),
        };
        let slots = self.clause_slots(agent, var);
        let frame = self.frame(&slots);
        if let [only] = &clauses[..]
            && only.requires.is_empty()
        {
            return frame.formula(&only.condition, at);
        }
        let clauses = clauses.iter().filter(|clause| frame.matches(clause));
        at.any(clauses, |clause| frame.formula(&clause.condition, at))
    }

    fn witnesses<L: Logic>(&self, agent: AgentId, action: &GroundAction, at: L) -> L::Truth {
        let mut slots = [agent.0 as u16; BOUND];
        slots[1..].copy_from_slice(&action.slots[..BOUND - 1]);
        let frame = self.frame(&slots);
        let clauses = self.model.actions[action.schema]
            .witnesses
            .iter()
            .filter(|clause| frame.matches(clause));
        at.any(clauses, |clause| frame.formula(&clause.condition, at))
    }

    fn constraint<L: Logic>(
        &self,
        id: usize,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        self.condition(&self.model.constraints[id], at, holds)
    }

    fn want<L: Logic>(&self, id: usize, at: L) -> L::Value {
        self.term(&self.model.wants[id], at)
    }

    #[inline]
    fn schema(&self, action: &GroundAction) -> usize {
        action.schema
    }

    #[inline]
    fn encode(&self, action: &GroundAction, words: &mut Vec<u32>) {
        words.push(action.schema as u32);
        words.extend(
            action.slots[..self.model.actions[action.schema].parameters.len()]
                .iter()
                .map(|&object| u32::from(object)),
        );
    }

    fn decode(&self, words: &[u32]) -> GroundAction {
        let mut slots = [0; BOUND];
        slots.iter_mut().zip(&words[1..]).for_each(|(slot, &object)| *slot = object as u16);
        GroundAction { model: Arc::clone(&self.model), schema: words[0] as usize, slots }
    }

    #[inline]
    fn goal<L: Logic>(&self, at: L, holds: impl FnMut(usize, L::Truth) -> bool) -> bool {
        self.condition(&self.model.goal, at, holds)
    }

    fn precondition_text(&self, action: &GroundAction, part: usize) -> String {
        let schema = &self.model.actions[action.schema];
        let names = schema.parameters.iter().map(|parameter| &*parameter.name);
        let parameters: Vec<_> = names.zip(action.arguments()).collect();
        instantiate(schema.precondition.text(part), &parameters)
    }

    fn goal_text(&self, part: usize) -> String {
        self.model.goal.text(part).to_owned()
    }
}

fn fill(slots: &mut [u16], objects: &[SymbolId]) {
    slots.iter_mut().zip(objects).for_each(|(slot, object)| *slot = object.0 as u16);
}

impl fmt::Debug for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Task").field(&self.model.name).finish()
    }
}
