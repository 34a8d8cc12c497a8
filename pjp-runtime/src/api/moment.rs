//! Questions about one time of a run.

use std::fmt;

use super::compiled::Compiled;
use super::error::{Error, check_own};
use super::viewpoint::{Occasion, Viewpoint};
use crate::belief::At;
use crate::explain::Failure;
use crate::task::{Domain, Formula, Group, Step, Term, Truth};

/// One time of a run, from [`Run::as_of`](crate::Run::as_of) or
/// [`Run::looking_back_at`](crate::Run::looking_back_at).
pub struct Moment<'a, D>(pub(super) Occasion<'a, D>);

impl<D> Clone for Moment<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Moment<'_, D> {}

impl<D> fmt::Debug for Moment<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Occasion { world, past, known, about } = self.0;
        f.debug_struct("Moment")
            .field("time", &about.0)
            .field("known_until", &known.0)
            .field("state", &fmt::from_fn(|f| world.signature.debug(f, |var| past.get(about, var))))
            .finish()
    }
}

impl<D: Domain> Moment<'_, D> {
    /// The value of `formula`.
    ///
    /// # Errors
    ///
    /// Only if it cannot be evaluated: [`Error::CommonLimit`], [`Error::OtherTask`] or
    /// [`Error::NeedsForward`].
    pub fn truth(self, formula: &impl Formula<D>) -> Result<Truth, Error> {
        check_own(self.0.world, "goal", formula.is_about(&self.0.world.domain))?;
        let mut least = Truth::True;
        self.evaluate(|at| {
            formula.parts(&self.0.world.domain, at, |_, truth| {
                least = least.min(truth);
                least != Truth::False
            })
        })?;
        Ok(least)
    }

    /// The value of `term`.
    ///
    /// # Errors
    ///
    /// Only if it cannot be evaluated: [`Error::CommonLimit`], [`Error::OtherTask`] or
    /// [`Error::NeedsForward`].
    pub fn value<T: Term<D>>(self, term: &T) -> Result<T::Output, Error> {
        let domain = &self.0.world.domain;
        check_own(self.0.world, "query", term.is_about(domain))?;
        Ok(term.output(domain, self.evaluate(|at| term.evaluate(domain, at))?))
    }

    /// Fails with the first part of `goal` that does not hold.
    pub(crate) fn require(self, goal: &impl Formula<D>) -> Result<(), Error> {
        let failure = self.evaluate(|at| Failure::of_goal(self.0.world, at, goal))?;
        failure.map_or(Ok(()), |failure| Err(Error::Invalid(Box::new(failure))))
    }

    pub(crate) fn evaluate<T>(self, ask: impl FnOnce(At<'_, D>) -> T) -> Result<T, Error> {
        Ok(self.0.evaluate(ask)?)
    }
}

impl<'a, D: Compiled> Moment<'a, D> {
    /// The real state.
    #[must_use]
    pub fn state(self) -> D::State {
        self.0.world.domain.unpack(self.0.past.row(self.0.about))
    }

    /// What the first of `chain` believes that the second believes, and so on.
    pub fn believed_by(self, chain: impl IntoIterator<Item = D::Agent>) -> D::Beliefs<'a> {
        let step = |agent| Some(Step::belief(Group::of(self.0.world.domain.agent(agent)?)));
        D::beliefs(Viewpoint { occasion: self.0, chain: chain.into_iter().map(step).collect() })
    }
}
