//! Extending a history by one action.

use std::sync::{Mutex, PoisonError};

use super::perspectives::{At, Cache, Perspectives};
use crate::belief::chains::Chains;
use crate::belief::graph::{Moving, RealStep};
use crate::belief::past::{Context, History, Past};
use crate::belief::unanswered::Unanswered;
use crate::task::{Domain, Formula, Time};
use crate::transition::{Heard, Hearsay, Memory, NextState, Refusal, Transition};
use crate::world::{Happenings, World};

/// What is done in one step of a run.
pub(crate) enum Deed<'a, A> {
    /// An action, if it applies.
    Tried(&'a A),
    /// What sensors report: an action or none. Its precondition is not asked, and the caller checks the
    /// ranges.
    Seen(Option<&'a A>),
}

impl<'a, A> Deed<'a, A> {
    pub fn action(&self) -> Option<&'a A> {
        match *self {
            Self::Tried(action) => Some(action),
            Self::Seen(action) => action,
        }
    }
}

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
    /// How many states of the history have stayed as they were since `before` and `after` were cleared.
    shared: [usize; 2],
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
    /// Extends `history` by `deed` in `world`, which must be the same each time. `report` looks at the
    /// step if it applies.
    #[inline]
    pub fn step<D: Domain, T>(
        &mut self,
        (world, context): (&World<D>, Context<'_>),
        history: &mut History,
        deed: &Deed<'_, D::Action>,
        report: impl FnOnce(&Transition<'_, D>) -> T,
    ) -> Result<Result<T, Refusal>, Unanswered> {
        let kept = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let (transition, caches) = match kept.take() {
            Some((memory, caches)) => (Transition::resume(world, memory), caches),
            None => (Transition::new(world), Box::default()),
        };
        let mut stepper = Stepper { world, context, transition, caches };
        stepper.caches.shared = [0; 2];
        let chains =
            world.has_possibilities.then(|| Chains::of_steps(world, deed.action(), |_| {}));
        let applied = if let Some(chains) = chains.filter(|chains| !chains.is_empty()) {
            let applied;
            (stepper.transition, applied) = step_on_possibilities(
                (world, context),
                stepper.transition,
                (history, &chains),
                deed,
            )?;
            applied
        } else {
            let applied = match *deed {
                Deed::Tried(action) => stepper.apply(history, action),
                Deed::Seen(action) => {
                    stepper.start_from(history);
                    let _ = stepper.force(history, action);
                    Ok(())
                }
            };
            stepper.take_error()?;
            applied
        };
        let reported = applied.map(|()| report(&stepper.transition));
        *kept = Some((stepper.transition.into_memory(), stepper.caches));
        Ok(reported)
    }
}

/// Extends `history` by a `deed` whose step asks about the possibilities along `chains`.
fn step_on_possibilities<'a, D: Domain>(
    (world, context): (&'a World<D>, Context<'_>),
    transition: Transition<'a, D>,
    (history, chains): (&mut History, &Chains),
    deed: &Deed<'_, D::Action>,
) -> Result<(Transition<'a, D>, Result<(), Refusal>), Unanswered> {
    let now = history.now();
    let (applied, step) =
        context.with_possibilities((world, history), (chains, now), |engine, graph| {
            let mut step = RealStep::new(world, transition, engine);
            let (moving, root) = (&mut Moving { engine, graph, now }, graph.roots[0]);
            let applied = match *deed {
                Deed::Tried(action) => step.take(moving, root, action),
                Deed::Seen(action) => step.force(moving, root, action).map(|_| Ok(())),
            };
            (applied, step)
        })?;
    let applied = applied?.map(|()| history.push(&step.state));
    Ok((step.transition, applied))
}

impl<'a> Context<'a> {
    #[inline]
    fn perspectives<D: Domain>(
        self,
        world: &'a World<D>,
        history: &'a History,
        cache: &'a Cache,
    ) -> Perspectives<'a, D> {
        Perspectives::new(world, history, cache).within(self)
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
            (
                Self { context, ..Self::new(world) },
                History::starting(past.now(), past.last().to_vec()),
            )
        } else {
            (Self::new(world), History::clone(past))
        }
    }

    /// As [`Transition::restricted`].
    pub fn restricted(self, tracked: Vec<bool>, happenings: &'a Happenings) -> Self {
        Self { transition: self.transition.restricted(tracked, happenings), ..self }
    }

    /// Takes back the states of `history` from `len` on. A stepper follows one history, and must be told.
    #[inline]
    pub fn truncate(&mut self, history: &mut History, len: usize) {
        history.truncate(len);
        self.caches.shared = self.caches.shared.map(|shared| shared.min(len));
    }

    /// Prepares to extend `history`.
    #[inline]
    pub fn start_from(&mut self, history: &History) {
        self.caches.before.clear(std::mem::replace(&mut self.caches.shared[0], history.len()));
        self.caches.moved.clear();
        self.caches.moved.extend_from_slice(history.last());
        let before = self.context.perspectives(self.world, history, &self.caches.before);
        self.transition.begin(
            before.present(),
            history.last(),
            &mut self.caches.moved,
            Time(history.len()),
        );
    }

    /// Appends the state that `action` leads to. After a refusal `history` is unchanged.
    #[inline]
    pub fn extend(&mut self, history: &mut History, action: &D::Action) -> Result<(), Refusal> {
        let before = self.context.perspectives(self.world, history, &self.caches.before);
        if !self.world.domain.precondition(action, before.present(), |_, truth| truth.is_true()) {
            return Err(Refusal::Precondition);
        }
        self.force(history, Some(action)).inspect_err(|_| history.pop())
    }

    /// Appends the state that `action`, or else time alone, leads to, even if that is refused.
    #[inline]
    fn force(&mut self, history: &mut History, action: Option<&D::Action>) -> Result<(), Refusal> {
        let Self { world, context, .. } = *self;
        let Some(action) = action else {
            history.push(&self.caches.moved);
            return self.transition.settle(history.last_mut());
        };
        self.transition.evaluate(
            action,
            context.perspectives(world, history, &self.caches.before).present(),
            &self.caches.moved,
        );
        history.push(&self.caches.moved);
        self.transition.finish(
            action,
            &mut LastState {
                world,
                context,
                history,
                cache: &mut self.caches.after,
                shared: &mut self.caches.shared[1],
            },
        )
    }

    /// Takes one step.
    pub fn apply(&mut self, history: &mut History, action: &D::Action) -> Result<(), Refusal> {
        self.start_from(history);
        self.extend(history, action)
    }

    /// Calls `ask` with the last time of `history`.
    #[inline]
    pub fn evaluate<T>(&mut self, history: &History, ask: impl FnOnce(At<'_, D>) -> T) -> T {
        self.caches.after.clear(std::mem::replace(&mut self.caches.shared[1], history.len()));
        ask(self.context.perspectives(self.world, history, &self.caches.after).present())
    }

    #[inline]
    pub fn reaches(&mut self, history: &History, goal: &impl Formula<D>) -> bool {
        let domain = &self.world.domain;
        self.evaluate(history, |at| goal.parts(domain, at, |_, truth| truth.is_true()))
    }

    /// Fails if any answer since the last call was a guess.
    #[inline]
    pub fn take_error(&self) -> Result<(), Unanswered> {
        self.caches.before.take_error().and(self.caches.after.take_error())
    }
}

/// The end of a history, while a step builds it.
struct LastState<'a, D> {
    world: &'a World<D>,
    context: Context<'a>,
    history: &'a mut History,
    cache: &'a mut Cache,
    shared: &'a mut usize,
}

impl<D: Domain> NextState<D> for LastState<'_, D> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        self.history.last_mut()
    }

    fn hear(&mut self, hearsay: Hearsay<'_, D>) -> Heard {
        self.cache.clear(std::mem::replace(self.shared, self.history.len() - 1));
        let after = self
            .context
            .perspectives(self.world, self.history, self.cache)
            .with_unassigned(hearsay.unassigned());
        hearsay.evaluate(after.present())
    }
}
