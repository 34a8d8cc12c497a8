//! Belief tracking: a history that grows, and questions about it.

use std::borrow::Borrow;
use std::fmt;

use super::compiled::Compiled;
use super::error::{Error, check_own, check_usable};
use super::moment::Moment;
use super::state::admit;
use super::untyped_run::UntypedRun;
use crate::code::{Action, StepActions};
use crate::task::{Domain, Formula, Term, Time, Truth};
use crate::world::World;

/// A history that grows, which can be asked what anyone believes.
///
/// Feed it actions with [`apply`](Self::apply), readings with [`sense`](Self::sense), or whole states with
/// [`observe`](Self::observe). Under `forward` it can [`forget`](Self::forget) its past.
///
/// # Cost
///
/// Under [`Semantics::Forward`](crate::Semantics::Forward) a step and a question take the same time however long the history is,
/// unless a predictor keeps every observation. The first question about a chain of agents reads the
/// steps since the last one.
///
/// Under the other semantics, where a variable's visibility reads only `public` functions and its predictors have a fixed
/// memory (`static`, `1st_poly`, `2nd_poly`, `power`, `mod_1st`), a step and a question about the
/// present take the same time however long the history is, and a question about the past adds a
/// binary search. Any other belief is rebuilt from the whole history, in time linear in its length
/// and in the depth of nesting, plus the predictor's fit. A state takes 8 bytes a variable.
#[derive(Clone)]
#[must_use]
pub struct Run<D> {
    pub(super) domain: D,
    pub(super) untyped: UntypedRun,
}

impl<D: Domain> Run<D> {
    /// The present: the number of steps since time 0.
    #[must_use]
    pub fn time(&self) -> Time {
        self.untyped.past.now()
    }

    /// The value of the task's metric now. With none, the number of steps since the run began.
    #[must_use]
    pub fn cost(&self) -> f64 {
        let (state, steps) = (self.untyped.past.last(), self.time().0 - self.untyped.started.0);
        let cost = self.untyped.world.signature.metric.cost_from(state);
        cost.map_or(steps as f64, |cost| cost.of(state, self.time()))
    }

    /// Takes one step by doing `action`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if it does not apply. The run is then unchanged.
    pub fn apply(&mut self, action: impl Borrow<D::Action>) -> Result<(), Error> {
        self.apply_together(std::slice::from_ref(action.borrow()))
    }

    /// Takes one step in which all of the `actions` are done, as in one tick of a game. The world moves once.
    ///
    /// They count as one action with all their preconditions, and all their effects in this order. So each reads
    /// the world as it was before any of them. Each is witnessed on its own. With none, time alone passes.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if one of them does not apply. The run is then unchanged.
    pub fn apply_together(&mut self, actions: &[D::Action]) -> Result<(), Error> {
        let step = self.own_step(actions)?;
        self.untyped.apply(&step)
    }

    /// The `actions`, if they are of this task.
    #[inline]
    pub(super) fn own_step<'a>(&self, actions: &'a [D::Action]) -> Result<StepActions<'a>, Error> {
        check_own(
            &self.untyped.world,
            "action",
            actions.iter().all(|action| self.domain.owns(action)),
        )?;
        Ok(actions.iter().map(|action| action as &Action).collect())
    }

    /// The actions that apply now.
    ///
    /// # Errors
    ///
    /// Only if the task cannot be evaluated, as with [`Error::CommonLimit`].
    pub fn applicable(&self) -> Result<Vec<D::Action>, Error> {
        Ok(self.untyped.applicable()?.typed().to_vec())
    }

    /// The value of `formula` now.
    ///
    /// # Errors
    ///
    /// As for the same method of [`Moment`].
    pub fn truth(&self, formula: &impl Formula<D>) -> Result<Truth, Error> {
        self.present().truth(formula)
    }

    /// The value of `term` now.
    ///
    /// # Errors
    ///
    /// As for the same method of [`Moment`].
    pub fn value<T: Term<D>>(&self, term: &T) -> Result<T::Output, Error> {
        self.present().value(term)
    }

    /// Beliefs as they stood at `time`, before anything later was seen. `None` for the future, and
    /// for a time that the run has forgotten.
    pub fn as_of(&self, time: impl Into<Time>) -> Option<Moment<'_, D>> {
        let time = time.into();
        (self.untyped.past.first()..=self.time()).contains(&time).then(|| self.moment(time, time))
    }

    /// What agents now believe was so at `time`, given all they have seen since. `None` for the
    /// future, and for a time that the run has forgotten.
    pub fn looking_back_at(&self, time: impl Into<Time>) -> Option<Moment<'_, D>> {
        let time = time.into();
        (self.untyped.past.first()..=self.time())
            .contains(&time)
            .then(|| self.moment(self.time(), time))
    }

    pub(crate) fn present(&self) -> Moment<'_, D> {
        self.moment(self.time(), self.time())
    }

    fn moment(&self, known: Time, about: Time) -> Moment<'_, D> {
        Moment { domain: &self.domain, timepoint: self.untyped.timepoint(known, about) }
    }
}

impl<D: Compiled> Run<D> {
    /// Takes one step to `state`, as sensors report it. No rule or action has to explain it, and
    /// no process or event runs.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold its value. The run is then unchanged.
    pub fn observe(&mut self, state: &D::State) -> Result<(), Error> {
        check_usable(&self.untyped.world)?;
        let state = admit(&self.domain, &self.untyped.world.signature, state)?;
        self.untyped.observe(&state)
    }

    /// Lets `newcomer` start from the present, as everyone did at time 0: with what is known at the start, its
    /// priors and what it sees now. It has believed nothing before, and everyone knows that.
    ///
    /// Call it after [`Problem::carry_over`](crate::Problem::carry_over) has added an agent, or when a character
    /// of a compiled task enters.
    ///
    /// # Errors
    ///
    /// [`Error::NeedsForward`] unless the semantics is `forward`. The run is then unchanged.
    pub fn introduce(&mut self, newcomer: D::Agent) -> Result<(), Error> {
        let (agent, world) = (self.domain.agent(newcomer), &self.untyped.world);
        self.untyped.introduce(agent.ok_or_else(|| Error::other_task("agent", &world.signature))?)
    }

    /// The real state now.
    #[must_use]
    pub fn state(&self) -> D::State {
        self.present().state()
    }

    /// What the first of `chain` now believes that the second believes, and so on.
    ///
    /// # Panics
    ///
    /// As for the same method of [`Moment`].
    pub fn believed_by(&self, chain: impl IntoIterator<Item = D::Agent>) -> D::Beliefs<'_> {
        self.present().believed_by(chain)
    }

    /// As [`believed_by`](Self::believed_by).
    ///
    /// # Errors
    ///
    /// As for the same method of [`Moment`].
    pub fn try_believed_by(
        &self,
        chain: impl IntoIterator<Item = D::Agent>,
    ) -> Result<D::Beliefs<'_>, Error> {
        self.present().try_believed_by(chain)
    }

    /// Each different picture that the last of `chain` may now hold.
    ///
    /// # Errors
    ///
    /// As for the same method of [`Moment`].
    pub fn possibilities(
        &self,
        chain: impl IntoIterator<Item = D::Agent>,
    ) -> Result<Vec<D::Beliefs<'_>>, Error> {
        self.present().possibilities(chain)
    }

    /// Each value that `term` now has in one of those.
    ///
    /// # Errors
    ///
    /// As for the same method of [`Moment`].
    pub fn possible_values<T: Term<D>>(
        &self,
        chain: impl IntoIterator<Item = D::Agent>,
        term: &T,
    ) -> Result<Vec<T::Output>, Error> {
        self.present().possible_values(chain, term)
    }
}

impl<D> fmt::Debug for Run<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (World { signature, semantics, .. }, state) =
            (&*self.untyped.world, self.untyped.past.last());
        f.debug_struct("Run")
            .field("task", &signature.name)
            .field("semantics", semantics)
            .field("time", &self.untyped.past.now().0)
            .field("state", &fmt::from_fn(|f| signature.debug(f, |var| state[var.index()])))
            .finish_non_exhaustive()
    }
}
