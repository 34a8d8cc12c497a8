//! What a back end provides: the code of one task.

use std::fmt::{Debug, Display};

use super::concrete::Row;
use super::group::Group;
use super::ids::{AgentId, Happening, Time, VarId};
use super::logic::Logic;
use super::number::NONE;
use super::prediction::Observation;
use super::truth::Truth;

/// The actions, visibility and goal of one task.
///
/// `domain!` implements it, and so does a task read from files. Name it in bounds to write code
/// for any task. Its hidden items belong to pjp and may change, so do not implement it by hand.
pub trait Domain: Clone + Send + Sync + 'static {
    /// A ground action. It displays as `share a sa`.
    type Action: Clone + Debug + Display + PartialEq + Send + Sync;

    /// Lists the ground actions, less some that can never apply from `state` on. A long listing
    /// tells `go_on` now and then how many bytes it holds, and ends early if that returns false.
    #[doc(hidden)]
    fn actions(
        &self,
        state: Row<'_>,
        go_on: impl FnMut(usize) -> bool,
        each: impl FnMut(Self::Action),
    );

    /// Whether `other` is this task. Tasks that are compiled differ in their types.
    #[doc(hidden)]
    fn is_same(&self, _other: &Self) -> bool {
        true
    }

    /// Whether `action` is one of this task.
    #[doc(hidden)]
    fn owns(&self, _action: &Self::Action) -> bool {
        true
    }

    /// Passes each conjunct of the precondition to `holds`, with its number, until that returns
    /// false. A `forall` passes each instance under one number.
    #[doc(hidden)]
    fn precondition<L: Logic>(
        &self,
        action: &Self::Action,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool;

    /// Passes each ground effect to `effects`, always in the same order.
    #[doc(hidden)]
    fn effects<E: Effects>(&self, action: &Self::Action, effects: &mut E);

    /// Passes each ground effect in a mind to `each`, in the order written.
    #[doc(hidden)]
    fn mind_effects<L: Logic>(&self, _: &Self::Action, _each: &mut dyn FnMut(MindEffect<'_, L>)) {}

    /// The precondition of a process or an event.
    #[doc(hidden)]
    fn triggers<L: Logic>(&self, _: Happening, at: L) -> L::Truth {
        at.truth(Truth::False)
    }

    /// As [`effects`](Self::effects), for a process or an event.
    #[doc(hidden)]
    fn happening_effects<E: Effects>(&self, _: Happening, _: &mut E) {}

    /// The visibility condition of `var` for `agent`.
    #[doc(hidden)]
    fn observes<L: Logic>(&self, agent: AgentId, var: VarId, at: L) -> L::Truth;

    /// What the `infers` clause number `clause` tells `agent` about `var`, or none.
    #[doc(hidden)]
    fn infers<L: Logic>(&self, _clause: usize, _: AgentId, _: VarId, at: L) -> L::Value {
        at.number(NONE)
    }

    /// The condition on which `agent` witnesses `action`.
    #[doc(hidden)]
    fn witnesses<L: Logic>(&self, _: AgentId, _: &Self::Action, at: L) -> L::Truth {
        at.truth(Truth::False)
    }

    /// As [`precondition`](Self::precondition), for one of the signature's constraints.
    #[doc(hidden)]
    fn constraint<L: Logic>(
        &self,
        _id: usize,
        _: L,
        _holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        true
    }

    /// The value of one of the signature's wants, before its weight.
    #[doc(hidden)]
    fn want<L: Logic>(&self, _id: usize, at: L) -> L::Value {
        at.number(NONE)
    }

    /// The position of the action's schema.
    #[doc(hidden)]
    fn schema(&self, action: &Self::Action) -> usize;

    /// Appends the position of the action's schema, and the symbol of each argument.
    #[doc(hidden)]
    fn encode(&self, action: &Self::Action, words: &mut Vec<u32>);

    /// The action with these `words`, whose arguments have the right types.
    #[doc(hidden)]
    fn decode(&self, words: &[u32]) -> Self::Action;

    /// As [`precondition`](Self::precondition), for the task's own goal.
    #[doc(hidden)]
    fn goal<L: Logic>(&self, at: L, holds: impl FnMut(usize, L::Truth) -> bool) -> bool;

    /// The text of one conjunct of a precondition.
    #[doc(hidden)]
    fn precondition_text(&self, action: &Self::Action, part: usize) -> String;

    /// The text of one conjunct of the goal.
    #[doc(hidden)]
    fn goal_text(&self, part: usize) -> String;

    /// Calls the user's term or condition number `id`.
    #[doc(hidden)]
    fn call(&self, _id: u32, _arguments: &[f64]) -> f64 {
        NONE
    }

    /// Calls the user's rule number `id`.
    #[doc(hidden)]
    fn custom_rule(&self, _id: u32, _coefficients: &[f64], _time: Time) -> f64 {
        NONE
    }

    /// Calls the user's predictor number `id`.
    #[doc(hidden)]
    fn custom_prediction(
        &self,
        _id: u32,
        _observations: &[Observation],
        _known: &[Option<f64>],
        _time: Time,
    ) -> Option<f64> {
        None
    }
}

/// How an effect combines its value with the variable's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are the language's")]
pub enum Operation {
    Assign,
    Increase,
    Decrease,
    ScaleUp,
    ScaleDown,
    /// A process or an event would write through an argument that is none. Nothing is stored, and
    /// the step does not apply.
    Unlocated,
}

impl Operation {
    /// Whether it multiplies or divides.
    pub(crate) fn scales(self) -> bool {
        matches!(self, Self::ScaleUp | Self::ScaleDown)
    }
}

/// What one ground effect changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    /// The variable.
    pub var: VarId,
    /// How it changes.
    pub operation: Operation,
    /// Whether the value holds an epistemic operator, so that the effect comes last.
    pub hearsay: bool,
    /// Whether it is `(not (p))` in an action. An add in the same step wins over that.
    pub deletes: bool,
}

/// One ground write inside `(believes who ...)`, with all that stands around it.
///
/// `(when a (believes h (when b (believes s (when c (= (key) hall))))))` has the hearers h and s. Its conditions
/// are a at level 0, b at level 1 and c at level 2. Each is read in the perspective of the hearers before it.
pub struct MindEffect<'a, L: Logic> {
    /// The subject of each `believes` around the write, outermost first. Each member of a group is told.
    pub hearers: &'a [Group],
    /// The variable that is written.
    pub var: VarId,
    /// How it changes.
    pub operation: Operation,
    /// Whether the value is `jp.none` itself. Any other write of none is skipped.
    pub forgets: bool,
    /// The condition at a level, from 0 to the number of hearers.
    pub when: &'a dyn Fn(usize, L) -> L::Truth,
    /// The value, which the last hearer reads.
    pub value: &'a dyn Fn(L) -> L::Value,
}

/// A receiver of ground effects, which evaluates only what it needs.
pub trait Effects {
    /// Where `when` conditions are evaluated: the history before the action.
    type Before: Logic;
    /// Where values are evaluated: after time has moved.
    type After: Logic;

    /// Receives one effect.
    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(Self::Before) -> <Self::Before as Logic>::Truth,
        value: impl FnOnce(Self::After) -> <Self::After as Logic>::Value,
    );
}

/// A checked formula about the task `D`: a goal or a query.
///
/// `formula!` makes one. Like [`Domain`], it is not to be implemented by hand.
pub trait Formula<D: Domain>: Sync {
    /// As [`Domain::precondition`].
    #[doc(hidden)]
    fn parts<L: Logic>(
        &self,
        domain: &D,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool;

    /// The task that it was checked against, unless it fits every task.
    #[doc(hidden)]
    fn task(&self) -> Option<D>;

    /// Whether it is about `domain`.
    #[doc(hidden)]
    fn is_about(&self, domain: &D) -> bool {
        self.task().is_none_or(|task| task.is_same(domain))
    }

    /// Itself, if it is a `Goal` already and need not be converted to one.
    #[doc(hidden)]
    fn as_any(&self) -> Option<&dyn std::any::Any> {
        None
    }

    /// The text of one conjunct.
    #[doc(hidden)]
    fn text(&self, domain: &D, part: usize) -> String;
}

/// A checked term about the task `D`.
///
/// `term!` makes one. Like [`Domain`], it is not to be implemented by hand.
pub trait Term<D: Domain> {
    /// The type of its value.
    type Output;

    /// Evaluates the term.
    #[doc(hidden)]
    fn evaluate<L: Logic>(&self, domain: &D, at: L) -> L::Value;

    /// Whether it is about `domain`.
    #[doc(hidden)]
    fn is_about(&self, _domain: &D) -> bool {
        true
    }

    /// Gives a stored value its type.
    #[doc(hidden)]
    fn output(&self, domain: &D, value: f64) -> Self::Output;
}

/// The goal that stands in the problem's `:goal` section.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DeclaredGoal;

impl<D: Domain> Formula<D> for DeclaredGoal {
    #[inline]
    fn parts<L: Logic>(
        &self,
        domain: &D,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        domain.goal(at, holds)
    }

    fn task(&self) -> Option<D> {
        None
    }

    fn text(&self, domain: &D, part: usize) -> String {
        domain.goal_text(part)
    }
}
