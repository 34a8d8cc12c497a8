//! Questions about one time of a run.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::compiled::Compiled;
use super::error::{Error, check_own};
use super::viewpoint::Viewpoint;
use crate::belief::{Timepoint, Unanswered};
use crate::code::Bound;
use crate::task::{Domain, Formula, Group, Link, NONE, Term, Truth, distinct};

/// One time of a run, from [`Run::as_of`](crate::Run::as_of) or
/// [`Run::looking_back_at`](crate::Run::looking_back_at).
pub struct Moment<'a, D> {
    pub(super) domain: &'a D,
    pub(super) timepoint: Timepoint<'a>,
}

impl<D> Clone for Moment<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Moment<'_, D> {}

impl<D> fmt::Debug for Moment<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Timepoint { world, past, known, about } = self.timepoint;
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
    /// Only if it cannot be evaluated: [`Error::CommonLimit`], [`Error::TooManyPossibilities`],
    /// [`Error::Forgotten`], [`Error::OtherTask`] or [`Error::NeedsForward`].
    pub fn truth(self, formula: &impl Formula<D>) -> Result<Truth, Error> {
        check_own(self.timepoint.world, "goal", formula.is_about(self.domain))?;
        let mut least = Truth::True;
        self.answered(self.timepoint.parts(
            &Bound { domain: self.domain, query: formula },
            &mut |_, truth| {
                least = least.min(truth);
                least != Truth::False
            },
        ))?;
        Ok(least)
    }

    /// The value of `term`.
    ///
    /// # Errors
    ///
    /// Only if it cannot be evaluated: [`Error::CommonLimit`], [`Error::TooManyPossibilities`],
    /// [`Error::Forgotten`], [`Error::OtherTask`] or [`Error::NeedsForward`].
    pub fn value<T: Term<D>>(self, term: &T) -> Result<T::Output, Error> {
        let domain = self.domain;
        check_own(self.timepoint.world, "query", term.is_about(domain))?;
        let mut value = NONE;
        self.answered(
            self.timepoint.values(&[], &Bound { domain, query: term }, &mut |own| value = own),
        )?;
        Ok(term.output(domain, value))
    }

    #[inline]
    pub(super) fn answered<T>(self, answer: Result<T, Unanswered>) -> Result<T, Error> {
        answer.map_err(|error| Error::unanswered(self.timepoint.world, error))
    }
}

impl<'a, D: Compiled> Moment<'a, D> {
    /// The real state.
    #[must_use]
    pub fn state(self) -> D::State {
        self.domain.unpack(self.timepoint.past.row(self.timepoint.about))
    }

    /// What the first of `chain` believes that the second believes, and so on. Where they are unsure, a
    /// variable has the value on which all their possibilities agree.
    ///
    /// # Panics
    ///
    /// Reading a belief does, where [`try_believed_by`](Self::try_believed_by) gives
    /// [`Error::TooManyPossibilities`] or [`Error::Forgotten`].
    pub fn believed_by(self, chain: impl IntoIterator<Item = D::Agent>) -> D::Beliefs<'a> {
        D::beliefs(Viewpoint {
            domain: self.domain,
            timepoint: self.timepoint,
            chain: self.links(chain),
            possibility: None,
        })
    }

    /// As [`believed_by`](Self::believed_by).
    ///
    /// # Errors
    ///
    /// As for [`truth`](Self::truth).
    pub fn try_believed_by(
        self,
        chain: impl IntoIterator<Item = D::Agent>,
    ) -> Result<D::Beliefs<'a>, Error> {
        let chain = self.own_links(chain)?;
        self.answered(self.timepoint.check(&chain))?;
        Ok(D::beliefs(Viewpoint {
            domain: self.domain,
            timepoint: self.timepoint,
            chain: Some(chain),
            possibility: None,
        }))
    }

    /// Each different picture that the last of `chain` may hold, as far as those before it can tell.
    /// With no uncertain variable there is one.
    ///
    /// # Errors
    ///
    /// As for [`truth`](Self::truth).
    pub fn possibilities(
        self,
        chain: impl IntoIterator<Item = D::Agent>,
    ) -> Result<Vec<D::Beliefs<'a>>, Error> {
        let chain = self.own_links(chain)?;
        let Some((pictures, reached)) = self.answered(self.timepoint.pictures(&chain))? else {
            let (domain, timepoint) = (self.domain, self.timepoint);
            return Ok(vec![D::beliefs(Viewpoint {
                domain,
                timepoint,
                chain: Some(chain),
                possibility: None,
            })]);
        };
        let pictures = Arc::new(pictures);
        let one = |picture| {
            D::beliefs(Viewpoint {
                domain: self.domain,
                timepoint: self.timepoint,
                chain: Some(chain.clone()),
                possibility: Some((Arc::clone(&pictures), picture)),
            })
        };
        Ok(reached.into_iter().map(one).collect())
    }

    /// Each value that `term` has in one of the [`possibilities`](Self::possibilities) of `chain`, in
    /// ascending order, and last none if one of them has no value.
    ///
    /// # Errors
    ///
    /// As for [`truth`](Self::truth).
    pub fn possible_values<T: Term<D>>(
        self,
        chain: impl IntoIterator<Item = D::Agent>,
        term: &T,
    ) -> Result<Vec<T::Output>, Error> {
        let (domain, mut values) = (self.domain, Vec::new());
        check_own(self.timepoint.world, "query", term.is_about(domain))?;
        self.answered(self.timepoint.values(
            &self.own_links(chain)?,
            &Bound { domain, query: term },
            &mut |value| values.push(value),
        ))?;
        Ok(distinct(values).into_iter().map(|value| term.output(domain, value)).collect())
    }

    /// `None` if one of them is an agent of another task.
    fn links(self, chain: impl IntoIterator<Item = D::Agent>) -> Option<SmallVec<[Link; 4]>> {
        chain
            .into_iter()
            .map(|agent| Some(Link::belief(Group::of(self.domain.agent(agent)?))))
            .collect()
    }

    pub(super) fn own_links(
        self,
        chain: impl IntoIterator<Item = D::Agent>,
    ) -> Result<SmallVec<[Link; 4]>, Error> {
        let links = self.links(chain);
        check_own(self.timepoint.world, "agent", links.is_some())
            .map(|()| links.unwrap_or_default())
    }
}
