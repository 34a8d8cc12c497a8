//! Choosing what to explain of a plan.

use std::fmt;

use super::account::Account;
use super::error::{Error, check_own};
use crate::budget;
use crate::code::Bound;
use crate::explain::{Explanation, Revision};
use crate::task::{Domain, Term, Time};

/// A replayed plan that can be explained for any beliefs, as they stood at any step.
#[derive(Clone)]
#[must_use]
pub struct Explainer<D> {
    pub(super) domain: D,
    pub(super) account: Account,
}

impl<D: Domain> Explainer<D> {
    /// Shows what `term` mentions. The first call replaces what the goal mentions.
    ///
    /// # Panics
    ///
    /// Where [`try_show`](Self::try_show) gives an error.
    #[track_caller]
    pub fn show(self, term: &impl Term<D>) -> Self {
        self.try_show(term).unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`show`](Self::show).
    ///
    /// # Errors
    ///
    /// [`Error::OtherTask`] if `term` is a query of another task, or as for [`Run::value`](super::Run::value).
    pub fn try_show(mut self, term: &impl Term<D>) -> Result<Self, Error> {
        check_own(&self.account.run.world, "query", term.is_about(&self.domain))?;
        self.account.show(&Bound { domain: &self.domain, query: term })?;
        Ok(self)
    }

    /// Also shows what each agent believes, in up to `limit` further rows. Gives how many are left out.
    #[doc(hidden)]
    pub fn show_everyone(&mut self, limit: usize) -> usize {
        self.account.show_everyone(limit)
    }

    /// The explanation at the end of the plan.
    #[must_use]
    pub fn explanation(&self) -> Explanation {
        self.as_of(usize::MAX)
    }

    /// The explanation as it stood at `time`, or at the end if that is earlier.
    ///
    /// # Panics
    ///
    /// If the beliefs do not fit the memory that the system allows the process.
    pub fn as_of(&self, time: impl Into<Time>) -> Explanation {
        let time = time.into();
        // All that is shown has been answered once, so nothing else can fail.
        budget::unlimited(|| self.try_as_of(time)).unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`as_of`](Self::as_of), within the budgets of the thread.
    #[doc(hidden)]
    pub fn try_as_of(&self, time: impl Into<Time>) -> Result<Explanation, Error> {
        self.account.as_of(time.into())
    }

    /// For each row, what each step changes in it.
    #[doc(hidden)]
    pub fn revisions(&self) -> Result<Vec<Vec<Revision>>, Error> {
        self.account.revisions()
    }
}

impl<D: fmt::Debug> fmt::Debug for Explainer<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Account { run, actions, .. } = &self.account;
        f.debug_struct("Explainer")
            .field("task", &run.world.signature.name)
            .field("actions", actions)
            .finish_non_exhaustive()
    }
}
