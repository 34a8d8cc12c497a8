//! What a search reports.

use std::fmt;
use std::time::Duration;

use crate::{Error, Plan};

/// What stopped a search before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit.
    Time,
    /// The memory limit.
    Memory,
    /// The limit on the length of plans.
    Depth,
    /// A [`Cancel`](crate::Cancel) token.
    Cancelled,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
            Self::Depth => "the depth limit was reached",
            Self::Cancelled => "the search was interrupted",
        })
    }
}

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

/// How much work a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The nodes built, duplicates and dead ends included.
    pub generated: u64,
    /// The nodes whose successors were built.
    pub expanded: u64,
    /// Every plan has at least this many steps: all depths below it are ruled out.
    pub lower_bound: usize,
    /// The most bytes that the search's own data has taken.
    pub memory: usize,
    /// The time since the search began, its analysis of the task included.
    pub elapsed: Duration,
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
