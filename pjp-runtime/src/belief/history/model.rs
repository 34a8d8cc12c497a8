//! Extending a history by one action.

use std::ops::{Deref, DerefMut};

use super::cache::Cache;
use super::perspectives::Perspectives;
use crate::belief::bytes::put;
use crate::belief::model::{Applied, BeliefModel, Encoded, StepInput};
use crate::belief::past::{Context, History, Past};
use crate::belief::unanswered::Unanswered;
use crate::code::{Action, Heard, View};
use crate::task::{Time, VarId, same};
use crate::transition::{Hearsay, NextState, Refusal, Transition};
use crate::world::World;

/// The [`BeliefModel`] whose situations are the first so many states of one history.
pub(crate) struct HistoryModel<'a> {
    world: &'a World,
    context: Context<'a>,
    history: States<'a>,
    /// The length of the history that plans start from.
    start: Length,
    pub transition: Transition<'a>,
    pub caches: Box<HistoryCaches>,
    trail: Option<TrailKey<'a>>,
}

/// A number of states since time 0.
#[derive(Clone, Copy)]
pub(crate) struct Length(usize);

/// A history of the model's own, or that of a run.
enum States<'a> {
    Own(History),
    Lent(&'a mut History),
}

impl Deref for States<'_> {
    type Target = History;

    #[inline]
    fn deref(&self) -> &History {
        match self {
            Self::Own(history) => history,
            Self::Lent(history) => history,
        }
    }
}

impl DerefMut for States<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut History {
        match self {
            Self::Own(history) => history,
            Self::Lent(history) => history,
        }
    }
}

#[derive(Default)]
pub(crate) struct HistoryCaches {
    /// The state T, which all actions from one history share.
    moved: Vec<f64>,
    /// The perspectives of the history that was prepared, and of the one that was last asked about.
    before: Cache,
    after: Cache,
    /// How many states of the history have stayed as they were since `before` and `after` were cleared.
    shared: [usize; 2],
}

/// The part of a history that a key keeps.
pub(crate) struct TrailKey<'a> {
    pub variables: &'a [VarId],
    /// Whether a state counts if it repeats the one before.
    pub keeps_repeats: bool,
    /// The value that stands for a value of a variable.
    pub representative: Box<dyn Fn(VarId, f64) -> f64 + Send + 'a>,
}

impl<'a> HistoryModel<'a> {
    /// A model that goes on from `past`. Where pictures hold all that the future needs, it copies only the
    /// last state. With no `trail`, a key has every state.
    pub fn new(transition: Transition<'a>, past: &'a Past, trail: Option<TrailKey<'a>>) -> Self {
        let (context, history) = if transition.world.semantics.properties().joint {
            (
                Context { index: None, earlier: Some(past) },
                History::starting(past.now(), past.last().to_vec()),
            )
        } else {
            (Context::default(), History::clone(past))
        };
        let (world, start) = (transition.world, Length(history.len()));
        Self {
            world,
            context,
            history: States::Own(history),
            start,
            transition,
            caches: Box::default(),
            trail,
        }
    }

    /// A model that extends the `history` of a run, with the `caches` of any earlier model.
    pub fn of_run(
        transition: Transition<'a>,
        history: &'a mut History,
        context: Context<'a>,
        mut caches: Box<HistoryCaches>,
    ) -> Self {
        caches.shared = [0; 2];
        let (world, start) = (transition.world, Length(history.len()));
        Self {
            world,
            context,
            history: States::Lent(history),
            start,
            transition,
            caches,
            trail: None,
        }
    }

    /// Appends the state that a step of these `actions` leads to from the start, if `precondition` holds
    /// there. A state that is then refused stays.
    pub fn take(
        &mut self,
        actions: &[&Action],
        precondition: &dyn Fn(View<'_>) -> bool,
    ) -> Result<Result<(), Refusal>, Unanswered> {
        self.prepare(&{ self.start })?;
        let applied = if precondition(self.before().present().view()) {
            self.force(actions)
        } else {
            Err(Refusal::Precondition)
        };
        self.take_error().map(|()| applied)
    }

    /// Takes back the states after the first `length`.
    #[inline]
    fn cut_back(&mut self, Length(length): Length) {
        if length < self.history.len() {
            self.history.truncate(length);
            self.caches.shared = self.caches.shared.map(|shared| shared.min(length));
        }
    }

    #[inline]
    fn before(&self) -> Perspectives<'_> {
        Perspectives::new(self.world, &self.history, &self.caches.before).within(self.context)
    }

    /// Appends the state that a step of these `actions` leads to, even if that is refused.
    fn force(&mut self, actions: &[&Action]) -> Result<(), Refusal> {
        let Self { world, context, .. } = *self;
        let (history, HistoryCaches { moved, before, after, shared }) =
            (&mut *self.history, &mut *self.caches);
        let before = Perspectives::new(world, history, before).within(context);
        self.transition.evaluate(actions, before.present().view(), moved);
        history.push(moved);
        self.transition.finish(
            actions,
            &mut LastState { world, context, history, cache: after, shared: &mut shared[1] },
        )
    }

    /// Fails if any answer since the last call was a guess.
    #[inline]
    fn take_error(&self) -> Result<(), Unanswered> {
        self.caches.before.take_error().and(self.caches.after.take_error())
    }
}

impl BeliefModel for HistoryModel<'_> {
    type Situation = Length;

    const KEY_IS_WHOLE: bool = false;

    fn start(&mut self, _: Option<usize>) -> Result<Length, Unanswered> {
        Ok(self.start)
    }

    fn prepare(&mut self, from: &Length) -> Result<(), Unanswered> {
        self.cut_back(*from);
        let (history, HistoryCaches { moved, before, shared, .. }) =
            (&*self.history, &mut *self.caches);
        before.clear(std::mem::replace(&mut shared[0], history.len()));
        history.last().clone_into(moved);
        let perspectives = Perspectives::new(self.world, history, before).within(self.context);
        self.transition.begin(
            perspectives.present().view(),
            history.last(),
            moved,
            Time(history.len()),
        );
        before.take_error()
    }

    #[inline]
    fn step(
        &mut self,
        from: &Length,
        StepInput { actions, precondition, cost }: StepInput<'_, impl Fn(View<'_>) -> bool>,
        into: &mut Length,
    ) -> Result<Option<Applied>, Unanswered> {
        self.cut_back(*from);
        if !precondition(self.before().present().view()) {
            return self.caches.before.take_error().map(|()| None);
        }
        let applied = self.force(actions);
        self.take_error()?;
        *into = Length(from.0 + 1);
        let cost = || cost.map_or(0.0, |cost| cost(self.state(from), self.history.last()));
        Ok(applied.ok().map(|()| Applied { cost: cost() }))
    }

    #[inline]
    fn view(
        &mut self,
        situation: &Length,
        mut ask: impl FnMut(View<'_>),
    ) -> Result<(), Unanswered> {
        self.cut_back(*situation);
        let HistoryCaches { after, shared, .. } = &mut *self.caches;
        after.clear(std::mem::replace(&mut shared[1], situation.0));
        ask(Perspectives::new(self.world, &self.history, after)
            .within(self.context)
            .present()
            .view());
        after.take_error()
    }

    #[inline]
    fn state<'s>(&'s self, Length(length): &'s Length) -> &'s [f64] {
        self.history.row(Time(length - 1))
    }

    fn encode(&mut self, Length(length): &Length, key: &mut Vec<u8>) {
        for time in self.start.0..*length {
            let Some(TrailKey { variables, keeps_repeats, representative }) = &self.trail else {
                self.history.row(Time(time)).iter().for_each(|&value| put(key, value));
                continue;
            };
            let value =
                |time: usize, var: VarId| representative(var, self.history.get(Time(time), var));
            if *keeps_repeats
                || variables.iter().any(|&var| !same(value(time - 1, var), value(time, var)))
            {
                // A mark for each state, since there may be no variables.
                put(key, 0.0);
                variables.iter().for_each(|&var| put(key, value(time, var)));
            }
        }
    }

    fn decode(&mut self, _: Encoded<'_>, _: &mut Length) {
        unreachable!("a history is rebuilt from its actions")
    }
}

/// The end of a history, while a step builds it.
struct LastState<'a> {
    world: &'a World,
    context: Context<'a>,
    history: &'a mut History,
    cache: &'a mut Cache,
    shared: &'a mut usize,
}

impl NextState for LastState<'_> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        self.history.last_mut()
    }

    fn hear(&mut self, hearsay: Hearsay<'_>) -> Heard {
        self.cache.clear(std::mem::replace(self.shared, self.history.len() - 1));
        let after = Perspectives::new(self.world, self.history, self.cache).within(self.context);
        hearsay.evaluate(after.with_unassigned(hearsay.unassigned()).present().view())
    }
}
