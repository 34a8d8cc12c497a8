//! Questions about one time of a run.

use super::error::Error;
use super::typed::Compiled;
use super::viewpoint::{Occasion, Viewpoint};
use crate::belief::At;
use crate::explain::Failure;
use crate::task::{Domain, Formula, Group, Step, Term, Truth};

/// One time of a run, from [`Run::as_of`](crate::Run::as_of) or
/// [`Run::looking_back_at`](crate::Run::looking_back_at).
#[derive(Debug)]
pub struct Moment<'a, D>(pub(super) Occasion<'a, D>);

impl<D> Clone for Moment<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Moment<'_, D> {}

impl<D: Domain> Moment<'_, D> {
    /// The value of `formula`.
    ///
    /// # Errors
    ///
    /// Only [`Error::CommonLimit`].
    pub fn truth(self, formula: &impl Formula<D>) -> Result<Truth, Error> {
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
    /// Only [`Error::CommonLimit`].
    pub fn value<T: Term<D>>(self, term: &T) -> Result<T::Output, Error> {
        let domain = &self.0.world.domain;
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
        D::unpack(self.0.past.row(self.0.about))
    }

    /// What the first of `chain` believes that the second believes, and so on.
    pub fn believed_by(self, chain: impl IntoIterator<Item = D::Agent>) -> D::Beliefs<'a> {
        let steps = chain.into_iter().map(|agent| Step::belief(Group::of(D::agent(agent))));
        D::beliefs(Viewpoint { occasion: self.0, chain: steps.collect() })
    }
}
