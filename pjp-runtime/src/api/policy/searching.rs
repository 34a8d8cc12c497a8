//! Searching for a policy, at once or in slices.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::api::error::Error;
use crate::api::paused::Sliced;
use crate::api::problem::Problem;
use crate::budget::Limit;
use crate::policy::Policy;
use crate::search::{
    Halt, Limits, PolicyReport, PolicyRequest, Search, SearchBudget, Slice, Statistics,
    run_policy_search,
};
use crate::task::{Domain, Formula};

/// The result of a search for a policy. With no policy and no limit, it is proved that there is none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PolicyOutcome {
    /// The policy, if one was found.
    pub policy: Option<Policy>,
    /// The limit that stopped the search, if one did.
    pub stopped: Option<Limit>,
    /// What it took.
    pub statistics: Statistics,
    /// If there is no policy: a fact that nothing brings about, or the possibilities that have no plan or cannot be told apart.
    pub advice: Option<String>,
}

impl PolicyOutcome {
    /// The policy.
    ///
    /// # Errors
    ///
    /// [`Error::NoPolicy`] or [`Error::Stopped`] if there is none.
    pub fn into_policy(self) -> Result<Policy, Error> {
        let Self { policy, stopped, statistics, advice } = self;
        policy.ok_or(match stopped {
            Some(limit) => Error::Stopped { limit, lower_bound: statistics.lower_bound, advice },
            None => Error::NoPolicy { advice },
        })
    }
}

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// Finds a cheapest policy: a plan that branches on what an agent observes, and works in each of its possibilities and
    /// for each outcome of chance. Its cost is that of its dearest branch.
    ///
    /// The agent is that of [`as_agent`](Self::as_agent), or else the only one of the task.
    ///
    /// # Errors
    ///
    /// [`Error::NoPolicy`] if there is none, or as [`search_policy`](Self::search_policy).
    pub fn policy(&self) -> Result<Policy, Error> {
        self.search_policy(&Search::new())?.into_policy()
    }

    /// Searches for a policy with the given settings, on one thread. [`Strategy::Fast`](crate::Strategy::Fast) gives the first
    /// that it finds. Every policy is replayed before it is returned.
    ///
    /// # Errors
    ///
    /// [`Error::NeedsForward`], [`Error::Name`] if it is not clear whose policy it is, or if the task cannot be evaluated.
    pub fn search_policy(&self, search: &Search) -> Result<PolicyOutcome, Error> {
        let budget = SearchBudget::new(search);
        budget.run_to_the_end(Box::pin(self.find_policy(Limits::new(search, &budget))))
    }

    async fn find_policy(&self, limits: Limits<'_>) -> Result<PolicyOutcome, Error> {
        self.check(&[])?;
        let agent = self.start.policy_agent()?;
        let request = PolicyRequest {
            start: &self.start.for_policy(agent),
            agent,
            filters: &self.filters,
            goal: &self.bound_goal(),
        };
        let PolicyReport { result, statistics, advice } = run_policy_search(request, limits).await;
        let (policy, stopped) = match result {
            Ok(policy) => (policy, None),
            Err(Halt::Limit(limit)) => (None, Some(limit)),
            Err(Halt::Unanswered(error)) => {
                return Err(Error::unanswered(&self.start.world, error));
            }
            Err(Halt::Inconsistent) => return Err(Error::Inconsistent),
        };
        Ok(PolicyOutcome { policy, stopped, statistics, advice })
    }
}

/// A search for a policy that runs only when it is given a slice, from [`Problem::begin_policy_search`].
///
/// It owns its data and is `Send`. However it is sliced, it ends as [`Problem::search_policy`] does.
#[must_use]
pub struct PausedPolicySearch(Sliced<PolicyOutcome>);

impl<D: Domain, G: Formula<D> + Clone + Send + 'static> Problem<D, G> {
    /// A search for a policy with these settings that has not yet done anything.
    pub fn begin_policy_search(&self, search: &Search) -> PausedPolicySearch {
        let (problem, budget, search) = (self.clone(), SearchBudget::new(search), search.clone());
        let own = Arc::clone(&budget);
        let work = async move { problem.find_policy(Limits::new(&search, &own)).await };
        PausedPolicySearch(Sliced::new(budget, Box::pin(work)))
    }
}

impl PausedPolicySearch {
    /// Searches for about this much `time`, and gives the outcome once there is one.
    ///
    /// # Errors
    ///
    /// As [`Problem::search_policy`].
    pub fn run_for(&mut self, time: Duration) -> Result<Option<&PolicyOutcome>, Error> {
        self.0.run(Slice::Time(time))
    }

    /// Builds about this many `nodes`, which is the same work on every machine.
    ///
    /// # Errors
    ///
    /// As [`Problem::search_policy`].
    pub fn run_nodes(&mut self, nodes: u64) -> Result<Option<&PolicyOutcome>, Error> {
        self.0.run(Slice::Nodes(nodes))
    }

    /// The work so far.
    #[must_use]
    pub fn statistics(&self) -> Statistics {
        self.0.outcome().map_or_else(|| self.0.budget.statistics(), |outcome| outcome.statistics)
    }
}

impl fmt::Debug for PausedPolicySearch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PausedPolicySearch")
            .field("statistics", &self.statistics())
            .finish_non_exhaustive()
    }
}
