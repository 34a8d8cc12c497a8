//! Belief tracking: a history that grows, and questions about it.

use std::borrow::Borrow;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::error::Error;
use super::moment::Moment;
use super::state::admit;
use super::typed::Compiled;
use super::viewpoint::Occasion;
use crate::belief::{History, Sightings, Stepper};
use crate::explain::Failure;
use crate::task::{Domain, Formula, Term, Time, Truth};
use crate::transition::Refusal;
use crate::world::World;

/// A history that grows, which can be asked what anyone believes.
///
/// Feed it actions with [`apply`](Self::apply), or whole states with [`observe`](Self::observe).
///
/// # Cost
///
/// Where a variable's visibility reads only `public` functions and its predictors have a fixed
/// memory (`static`, `1st_poly`, `2nd_poly`, `power`, `mod_1st`), a step and a question about the
/// present take the same time however long the history is, and a question about the past adds a
/// binary search. Any other belief is rebuilt from the whole history, in time linear in its length
/// and in the depth of nesting, plus the predictor's fit. A state takes 8 bytes a variable.
#[must_use]
pub struct Run<D> {
    pub(crate) world: Arc<World<D>>,
    pub(crate) history: History,
    pub(crate) sightings: Mutex<Sightings>,
    started: Time,
}

impl<D: Domain> Run<D> {
    pub(crate) fn new(world: Arc<World<D>>, history: History) -> Self {
        Self { world, started: history.now(), history, sightings: Mutex::default() }
    }

    /// The present: the number of steps since time 0.
    #[must_use]
    pub fn time(&self) -> Time {
        self.history.now()
    }

    /// Takes one step by doing `action`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if it does not apply. The run is then unchanged.
    pub fn apply(&mut self, action: impl Borrow<D::Action>) -> Result<(), Error> {
        let (action, length) = (action.borrow(), self.history.len());
        let mut stepper = Stepper::new(&self.world).with_sightings(&self.sightings);
        let applied = stepper.apply(&mut self.history, action);
        stepper.take_error().inspect_err(|_| self.history.truncate(length))?;
        let failure = match applied {
            Ok(()) => return Ok(()),
            Err(Refusal::OutOfRange { var, value }) => Failure::of_range(&self.world, var, value),
            Err(Refusal::Precondition) => self
                .present()
                .evaluate(|at| Failure::of_precondition(&self.world, at, action))?
                .ok_or(Error::Inconsistent)?,
        };
        let (step, action) = (Some(length - self.started.0), Some(action.to_string()));
        Err(Error::Invalid(Box::new(Failure { step, action, ..failure })))
    }

    /// The value of `formula` now.
    ///
    /// # Errors
    ///
    /// Only [`Error::CommonLimit`].
    pub fn truth(&self, formula: &impl Formula<D>) -> Result<Truth, Error> {
        self.present().truth(formula)
    }

    /// The value of `term` now.
    ///
    /// # Errors
    ///
    /// Only [`Error::CommonLimit`].
    pub fn value<T: Term<D>>(&self, term: &T) -> Result<T::Output, Error> {
        self.present().value(term)
    }

    /// Beliefs as they stood at `time`, before anything later was seen. `None` for the future.
    pub fn as_of(&self, time: impl Into<Time>) -> Option<Moment<'_, D>> {
        let time = time.into();
        (time <= self.time()).then(|| self.moment(time, time))
    }

    /// What agents now believe was so at `time`, given all they have seen since. `None` for the
    /// future.
    pub fn looking_back_at(&self, time: impl Into<Time>) -> Option<Moment<'_, D>> {
        let time = time.into();
        (time <= self.time()).then(|| self.moment(self.time(), time))
    }

    pub(crate) fn present(&self) -> Moment<'_, D> {
        self.moment(self.time(), self.time())
    }

    fn moment(&self, known: Time, about: Time) -> Moment<'_, D> {
        let Self { world, history, sightings, .. } = self;
        Moment(Occasion { world, history, sightings, known, about })
    }
}

impl<D: Compiled> Run<D> {
    /// Takes one step to `state`, as sensors report it. No rule or action has to explain it.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold its value. The run is then unchanged.
    pub fn observe(&mut self, state: &D::State) -> Result<(), Error> {
        self.history.push(&admit(&self.world, state)?);
        Ok(())
    }

    /// The real state now.
    #[must_use]
    pub fn state(&self) -> D::State {
        self.present().state()
    }

    /// What the first of `chain` now believes that the second believes, and so on.
    pub fn believed_by(&self, chain: impl IntoIterator<Item = D::Agent>) -> D::Beliefs<'_> {
        self.present().believed_by(chain)
    }
}

impl<D> Clone for Run<D> {
    fn clone(&self) -> Self {
        let sightings = self.sightings.lock().unwrap_or_else(PoisonError::into_inner).clone();
        Self {
            world: Arc::clone(&self.world),
            history: self.history.clone(),
            sightings: Mutex::new(sightings),
            started: self.started,
        }
    }
}

impl<D> fmt::Debug for Run<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("time", &self.history.now()).finish_non_exhaustive()
    }
}
