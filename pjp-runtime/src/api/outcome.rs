//! What a search reports.

use super::error::Error;
use super::plan::Plan;
use crate::search::{Halt, Limit, Report, Statistics};

/// How a search ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Status<A> {
    /// A plan was found.
    Solved(Plan<A>),
    /// It is proved that no plan exists.
    Unsolvable,
    /// Neither was reached.
    Stopped(Limit),
}

/// The result of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome<A> {
    /// How it ended.
    pub status: Status<A>,
    /// What it took.
    pub statistics: Statistics,
}

impl<A> Outcome<A> {
    pub(super) fn new(Report { result, statistics }: Report<A>) -> Result<Self, Error> {
        let status = match result {
            Ok(Some(steps)) => {
                let shortest = steps.len() <= statistics.lower_bound;
                Status::Solved(Plan::new(steps, shortest))
            }
            Ok(None) => Status::Unsolvable,
            Err(Halt::Limit(limit)) => Status::Stopped(limit),
            Err(Halt::Unclosed) => return Err(Error::CommonLimit),
            Err(Halt::Inconsistent) => return Err(Error::Inconsistent),
        };
        Ok(Self { status, statistics })
    }
    /// The plan, if one was found.
    #[must_use]
    pub fn plan(&self) -> Option<&Plan<A>> {
        if let Status::Solved(plan) = &self.status { Some(plan) } else { None }
    }

    /// The plan.
    ///
    /// # Errors
    ///
    /// [`Error::Unsolvable`] or [`Error::Stopped`] if there is none.
    pub fn into_plan(self) -> Result<Plan<A>, Error> {
        match self.status {
            Status::Solved(plan) => Ok(plan),
            Status::Unsolvable => Err(Error::Unsolvable),
            Status::Stopped(limit) => {
                Err(Error::Stopped { limit, lower_bound: self.statistics.lower_bound })
            }
        }
    }
}
