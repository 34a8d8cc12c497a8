//! A search that a program holds, and runs a slice at a time.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;
use std::time::Duration;

use super::error::Error;
use super::outcome::{BestPlans, Outcome};
use super::plan::Plan;
use super::problem::Problem;
use crate::search::{Limits, Request, Search, SearchBudget, Slice, Statistics, Work, run_search};
use crate::task::{Domain, Formula};

/// A search that runs only when it is given a slice, from [`Problem::begin_search`].
///
/// It owns its data and is `Send`. However it is sliced, it ends as [`Problem::search`] does. Time spent
/// paused does not count towards its time limit. Drop it to give it up.
#[must_use]
pub struct PausedSearch<A> {
    shared: Arc<Shared<A>>,
    stage: Stage<A>,
}

struct Shared<A> {
    budget: Arc<SearchBudget>,
    best: Mutex<Option<Plan<A>>>,
}

enum Stage<A> {
    Running(Work<'static, Result<Outcome<A>, Error>>),
    Ended(Result<Outcome<A>, Error>),
}

impl<D: Domain, G: Formula<D> + Clone + Send + 'static> Problem<D, G> {
    /// A search with these settings that has not yet done anything. It uses one thread, unless they name more.
    pub fn begin_search(&self, search: &Search) -> PausedSearch<D::Action> {
        let shared = Arc::new(Shared { budget: SearchBudget::new(search), best: Mutex::new(None) });
        let (problem, own, search) =
            (self.clone(), Arc::clone(&shared), search.clone().threads(search.threads.max(1)));
        let work = async move {
            problem.check(&[])?;
            let keep = |plan| {
                *own.best.lock().unwrap_or_else(PoisonError::into_inner) = Some(Plan::new(&plan));
            };
            let (Problem { start, filters, .. }, goal) = (&problem, &problem.bound_goal());
            let request = Request { start, filters, goal, wanted: 1, on_better: Some(&keep) };
            let report = run_search(request, Limits::new(&search, &own.budget)).await;
            BestPlans::new(report, &start.world).map(|found| found.outcome)
        };
        PausedSearch { shared, stage: Stage::Running(Box::pin(work)) }
    }
}

impl<A: Clone> PausedSearch<A> {
    /// Searches for about this much `time`, and gives the outcome once there is one.
    ///
    /// # Errors
    ///
    /// As [`Problem::search`].
    pub fn run_for(&mut self, time: Duration) -> Result<Option<&Outcome<A>>, Error> {
        self.run(Slice::Time(time))
    }

    /// Builds about this many `nodes`, which is the same work on every machine. A step of the analysis counts
    /// as one.
    ///
    /// # Errors
    ///
    /// As [`Problem::search`].
    pub fn run_nodes(&mut self, nodes: u64) -> Result<Option<&Outcome<A>>, Error> {
        self.run(Slice::Nodes(nodes))
    }

    fn run(&mut self, slice: Slice) -> Result<Option<&Outcome<A>>, Error> {
        if let Stage::Running(work) = &mut self.stage
            && let Poll::Ready(result) = self.shared.budget.run_slice(work.as_mut(), slice)
        {
            self.stage = Stage::Ended(result);
        }
        match &self.stage {
            Stage::Running(_) => Ok(None),
            Stage::Ended(result) => result.as_ref().map(Some).map_err(Error::clone),
        }
    }

    /// The best plan so far. Only [`Strategy::Fast`](crate::Strategy::Fast) has one before it ends.
    #[must_use]
    pub fn best_plan(&self) -> Option<Plan<A>> {
        match &self.stage {
            Stage::Ended(result) => result.as_ref().ok()?.plan().cloned(),
            Stage::Running(_) => {
                self.shared.best.lock().unwrap_or_else(PoisonError::into_inner).clone()
            }
        }
    }

    /// The work so far.
    #[must_use]
    pub fn statistics(&self) -> Statistics {
        match &self.stage {
            Stage::Ended(Ok(outcome)) => outcome.statistics,
            _ => self.shared.budget.statistics(),
        }
    }
}

impl<A: Clone> fmt::Debug for PausedSearch<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PausedSearch")
            .field("statistics", &self.statistics())
            .finish_non_exhaustive()
    }
}
