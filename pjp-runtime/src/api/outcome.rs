//! What a search reports.

use super::error::Error;
use super::plan::Plan;
use crate::budget::Limit;
use crate::search::{Halt, Report, Statistics};
use crate::world::World;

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
    /// If the search was slow, stopped or found no plan: the likely cause, such as a predictor or
    /// a fact that nothing brings about, and what would help. It may have several lines.
    pub advice: Option<String>,
}

/// Several best plans, from [`Problem::best_plans`](crate::Problem::best_plans).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestPlans<A> {
    /// The plans, all different and equally good. There are none unless `outcome` has one.
    pub plans: Vec<Plan<A>>,
    /// The limit that ended the listing early. Without one, a list shorter than was asked for has
    /// every best plan.
    pub cut_short: Option<Limit>,
    /// The search for the first of them, and the work for all.
    pub outcome: Outcome<A>,
}

impl<A: Clone + 'static> BestPlans<A> {
    pub(super) fn new(
        Report { result, cut_short, statistics, advice }: Report,
        world: &World,
    ) -> Result<Self, Error> {
        let mut plans = Vec::new();
        let status = match result {
            Ok(found) => {
                plans.extend(found.iter().map(Plan::new));
                plans.first().cloned().map_or(Status::Unsolvable, Status::Solved)
            }
            Err(Halt::Limit(limit)) => Status::Stopped(limit),
            Err(Halt::Unanswered(error)) => return Err(Error::unanswered(world, error)),
            Err(Halt::Inconsistent) => return Err(Error::Inconsistent),
        };
        Ok(Self { plans, cut_short, outcome: Outcome { status, statistics, advice } })
    }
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
            Status::Stopped(limit) => Err(Error::Stopped {
                limit,
                lower_bound: self.statistics.lower_bound,
                advice: self.advice,
            }),
        }
    }
}
