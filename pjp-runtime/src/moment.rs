//! Questions about one time of a run.

use crate::logic::Concrete;
use crate::perspective::{At, Cache, Perspectives};
use crate::{
    Compiled, Domain, Error, Failure, Formula, Group, Run, Step, Term, Time, Truth, VarId,
};

/// One time of a [`Run`], from [`Run::as_of`] or [`Run::looking_back_at`].
#[derive(Debug)]
pub struct Moment<'a, D> {
    run: &'a Run<D>,
    /// Agents have seen the history up to here.
    known: Time,
    about: Time,
}

impl<D> Clone for Moment<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Moment<'_, D> {}

impl<'a, D: Domain> Moment<'a, D> {
    pub(crate) fn new(run: &'a Run<D>, known: Time, about: Time) -> Self {
        Self { run, known, about }
    }

    /// The value of `formula`.
    ///
    /// # Errors
    ///
    /// Only [`Error::CommonLimit`].
    pub fn truth(self, formula: &impl Formula<D>) -> Result<Truth, Error> {
        let mut least = Truth::True;
        self.evaluate(|at| {
            formula.parts(&self.run.world.domain, at, |_, truth| {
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
        let domain = &self.run.world.domain;
        Ok(term.output(domain, self.evaluate(|at| term.evaluate(domain, at))?))
    }

    /// Fails with the first part of `goal` that does not hold.
    pub(crate) fn require(self, goal: &impl Formula<D>) -> Result<(), Error> {
        let failure = self.evaluate(|at| Failure::of_goal(&self.run.world, at, goal))?;
        failure.map_or(Ok(()), |failure| Err(Error::Invalid(Box::new(failure))))
    }

    pub(crate) fn evaluate<T>(self, ask: impl FnOnce(At<'_, D>) -> T) -> Result<T, Error> {
        let cache = Cache::default();
        let perspectives = Perspectives::new(&self.run.world, &self.run.history, &cache)
            .until(self.known)
            .with_sightings(Some(&self.run.sightings));
        let answer = ask(perspectives.at(self.about));
        cache.verdict().map(|()| answer)
    }
}

impl<'a, D: Compiled> Moment<'a, D> {
    /// The real state.
    #[must_use]
    pub fn state(self) -> D::State {
        D::unpack(self.run.history.row(self.about))
    }

    /// What the first of `chain` believes that the second believes, and so on.
    pub fn believed_by(self, chain: impl IntoIterator<Item = D::Agent>) -> D::Beliefs<'a> {
        let steps = chain.into_iter().map(|agent| Step::belief(Group::of(D::agent(agent))));
        D::beliefs(Viewpoint { moment: self, chain: steps.collect() })
    }
}

/// A chain of believers at one moment. A generated `Beliefs` wraps it.
#[derive(Clone, Debug)]
pub struct Viewpoint<'a, D> {
    moment: Moment<'a, D>,
    chain: smallvec::SmallVec<[Step; 4]>,
}

impl<D: Domain> Viewpoint<'_, D> {
    /// The stored value of `var` here.
    #[must_use]
    pub fn get(&self, var: VarId) -> f64 {
        // Only `common` can fail, and a chain has none.
        self.moment.evaluate(|at| at.through(&self.chain).read(var)).unwrap_or(f64::NAN)
    }
}
