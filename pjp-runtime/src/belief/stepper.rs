//! Extending a history by one action.

use std::sync::{Mutex, PoisonError};

use super::common::Unclosed;
use super::history::History;
use super::index::Index;
use super::past::Past;
use super::perspectives::{At, Cache, Perspectives};
use crate::task::{Domain, Formula, Time};
use crate::transition::{Heard, Hearsay, Memory, NextState, Refusal, Transition};
use crate::world::{Happenings, World};

/// Tries actions on one history after another, reusing its memory.
pub(crate) struct Stepper<'a, D> {
    world: &'a World<D>,
    context: Context<'a>,
    transition: Transition<'a, D>,
    caches: Box<Caches>,
}

#[derive(Default)]
struct Caches {
    /// The state T, which all actions from one history share.
    moved: Vec<f64>,
    before: Cache,
    after: Cache,
}

/// The memory of a stepper between its uses, so that a step of a run allocates nothing. The lock
/// only makes it `Sync`, and a clone starts empty.
#[derive(Default)]
pub(crate) struct Spare(Mutex<Option<(Box<Memory>, Box<Caches>)>>);

impl Clone for Spare {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Spare {
    /// Calls `step` with a stepper for `world`, which must be the same each time.
    #[inline]
    pub fn with_stepper<D: Domain, T>(
        &mut self,
        world: &World<D>,
        index: &Index,
        step: impl FnOnce(&mut Stepper<'_, D>) -> T,
    ) -> T {
        let kept = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let (transition, caches) = match kept.take() {
            Some((memory, caches)) => (Transition::resume(world, memory), caches),
            None => (Transition::new(world), Box::default()),
        };
        let mut stepper = Stepper {
            world,
            context: Context { index: Some(index), earlier: None },
            transition,
            caches,
        };
        let result = step(&mut stepper);
        *kept = Some((stepper.transition.into_memory(), stepper.caches));
        result
    }
}

/// What is known of a history besides its states.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    index: Option<&'a Index>,
    /// What came before, if the history starts with the last state of that.
    earlier: Option<&'a Past>,
}

impl<'a> Context<'a> {
    #[inline]
    fn perspectives<D: Domain>(
        self,
        world: &'a World<D>,
        history: &'a History,
        cache: &'a Cache,
    ) -> Perspectives<'a, D> {
        Perspectives::new(world, history, cache).with_index(self.index).after(self.earlier)
    }
}

impl<'a, D: Domain> Stepper<'a, D> {
    pub fn new(world: &'a World<D>) -> Self {
        Self {
            world,
            context: Context::default(),
            transition: Transition::new(world),
            caches: Box::default(),
        }
    }

    /// A stepper, and a history for it that stands for `past`. Where pictures hold all that the
    /// future needs, that is only the last state.
    pub fn continuing(world: &'a World<D>, past: &'a Past) -> (Self, History) {
        if world.semantics.properties().joint {
            let context = Context { index: None, earlier: Some(past) };
            (Self { context, ..Self::new(world) }, History::new(past.last().to_vec()))
        } else {
            (Self::new(world), History::clone(past))
        }
    }

    /// As [`Transition::restricted`].
    pub fn restricted(self, tracked: Vec<bool>, happenings: &'a Happenings) -> Self {
        Self { transition: self.transition.restricted(tracked, happenings), ..self }
    }

    /// The processes that ran and the events that fired in the last step.
    pub fn happened(&self) -> Happenings {
        self.transition.happened()
    }

    /// Prepares to extend `history`.
    #[inline]
    pub fn start_from(&mut self, history: &History) {
        let time = Time(history.now().0 + self.context.earlier.map_or(0, |past| past.now().0));
        self.caches.before.clear();
        self.caches.moved.clear();
        self.caches.moved.extend_from_slice(history.last());
        let before = self.context.perspectives(self.world, history, &self.caches.before);
        self.transition.begin(
            before.present(),
            history.last(),
            &mut self.caches.moved,
            Time(time.0 + 1),
        );
    }

    /// Appends the state that `action` leads to. After a refusal `history` is unchanged.
    #[inline]
    pub fn extend(&mut self, history: &mut History, action: &D::Action) -> Result<(), Refusal> {
        let Self { world, context, .. } = *self;
        let before = self.context.perspectives(self.world, history, &self.caches.before);
        if !world.domain.precondition(action, before.present(), |_, truth| truth.is_true()) {
            return Err(Refusal::Precondition);
        }
        self.transition.evaluate(action, before.present(), &self.caches.moved);
        history.push(&self.caches.moved);
        let mut next = LastState { world, context, history, cache: &mut self.caches.after };
        self.transition.finish(action, &mut next).inspect_err(|_| history.pop())
    }

    /// Takes one step.
    pub fn apply(&mut self, history: &mut History, action: &D::Action) -> Result<(), Refusal> {
        self.start_from(history);
        self.extend(history, action)
    }

    /// Calls `ask` with the last time of `history`.
    #[inline]
    pub fn evaluate<T>(&mut self, history: &History, ask: impl FnOnce(At<'_, D>) -> T) -> T {
        self.caches.after.clear();
        ask(self.context.perspectives(self.world, history, &self.caches.after).present())
    }

    #[inline]
    pub fn reaches(&mut self, history: &History, goal: &impl Formula<D>) -> bool {
        let domain = &self.world.domain;
        self.evaluate(history, |at| goal.parts(domain, at, |_, truth| truth.is_true()))
    }

    /// Fails if any answer since the last call was a guess.
    #[inline]
    pub fn take_error(&self) -> Result<(), Unclosed> {
        self.caches.before.take_error().and(self.caches.after.take_error())
    }
}

/// The end of a history, while a step builds it.
struct LastState<'a, D> {
    world: &'a World<D>,
    context: Context<'a>,
    history: &'a mut History,
    cache: &'a mut Cache,
}

impl<D: Domain> NextState<D> for LastState<'_, D> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        self.history.last_mut()
    }

    fn hear(&mut self, hearsay: Hearsay<'_, D>) -> Heard {
        self.cache.clear();
        let after = self
            .context
            .perspectives(self.world, self.history, self.cache)
            .with_unassigned(hearsay.unassigned());
        hearsay.evaluate(after.present())
    }
}
