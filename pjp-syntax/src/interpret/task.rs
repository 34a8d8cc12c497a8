//! A task that was read at run time.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use pjp_runtime::generated::instantiate;
use pjp_runtime::{
    AgentId, Domain, Effects, Happening, Logic, NONE, Problem, Row, SymbolId, Truth, VarId,
};

use super::action::GroundAction;
use super::frame::Frame;
use crate::limits::BOUND;
use crate::model::{
    Action, Application, Condition, InferenceClause, Model, Slots, Term, Visibility,
};

/// How many slots of a visibility clause are kept ready for each variable.
const AT_HAND: usize = 4;

/// A task that was read at run time.
#[derive(Clone)]
pub struct Task {
    model: Arc<Model>,
    /// For each variable, the first slots of its visibility clauses, with the observer's left open.
    arguments: Arc<[[u16; AT_HAND]]>,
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
        Self { arguments: model.signature.ids().map(slots).collect(), model }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Guards against an action or a query of another task, whose indices would mean other things.
    #[doc(hidden)]
    #[inline]
    pub fn expect_same(&self, other: &Model) {
        let same = std::ptr::eq(self.model(), other) || self.model() == other;
        assert!(same, "this was read for the task `{}`, not for `{}`", other.name, self.model.name);
    }

    /// The problem as it was declared.
    #[doc(hidden)]
    pub fn problem(&self) -> Problem<Self> {
        Problem::new(self.clone(), self.model.signature.clone(), self.initial())
    }

    /// The values that `:init` gives.
    pub(crate) fn initial(&self) -> Vec<f64> {
        self.model.initial.iter().map(|value| value.unwrap_or(NONE)).collect()
    }

    pub(crate) fn action(&self, schema: usize, arguments: &[SymbolId]) -> GroundAction {
        let slots = std::array::from_fn(|slot| arguments.get(slot).map_or(0, |a| a.0 as u16));
        GroundAction { model: Arc::clone(&self.model), schema, slots }
    }

    fn frame<'a>(&'a self, slots: &'a Slots) -> Frame<'a> {
        Frame { model: &self.model, slots }
    }

    /// The slots of a clause of `:visibility`.
    #[inline]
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

    /// Visits each partial choice of arguments that is tried, with the complete ones that pass the
    /// guards as `Some`.
    pub(crate) fn ground(
        &self,
        action: &Action,
        state: Row<'_>,
        visit: &mut impl FnMut(Option<&Slots>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.frame(&[0; BOUND]).ground(action, 0, state, visit)
    }
}

impl Domain for Task {
    type Action = GroundAction;

    fn actions(&self, state: Row<'_>, mut each: impl FnMut(GroundAction)) {
        for (schema, action) in self.model.actions.iter().enumerate() {
            let _ = self.ground(action, state, &mut |slots| {
                if let Some(&slots) = slots {
                    each(GroundAction { model: Arc::clone(&self.model), schema, slots });
                }
                ControlFlow::Continue(())
            });
        }
    }

    #[inline]
    fn precondition<L: Logic>(
        &self,
        action: &GroundAction,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        self.expect_same(&action.model);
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
