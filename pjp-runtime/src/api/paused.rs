//! A search that a program holds, and runs a slice at a time.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;
use std::time::Duration;

use super::error::Error;
use super::outcome::{BestPlans, Outcome};
use super::plan::Plan;
use super::problem::Problem;
use super::stories::search_with_advice;
use crate::search::{Limits, Request, Search, SearchBudget, Slice, Statistics, Work};
use crate::task::{Domain, Formula};

/// A search that runs only when it is given a slice, from [`Problem::begin_search`].
///
/// It owns its data and is `Send`. However it is sliced, it ends as [`Problem::search`] does. Time spent
/// paused does not count towards its time limit. Drop it to give it up.
#[must_use]
pub struct PausedSearch<A> {
    best: Arc<Mutex<Option<Plan<A>>>>,
    search: Sliced<Outcome<A>>,
}

/// Any search that is run in slices.
pub(super) struct Sliced<T> {
    pub budget: Arc<SearchBudget>,
    stage: Stage<T>,
}

enum Stage<T> {
    Running(Work<'static, Result<T, Error>>),
    Ended(Result<T, Error>),
}

impl<T> Sliced<T> {
    /// The `work` must keep to this `budget`.
    pub fn new(budget: Arc<SearchBudget>, work: Work<'static, Result<T, Error>>) -> Self {
        Self { budget, stage: Stage::Running(work) }
    }

    pub fn run(&mut self, slice: Slice) -> Result<Option<&T>, Error> {
        if let Stage::Running(work) = &mut self.stage
            && let Poll::Ready(result) = self.budget.run_slice(work.as_mut(), slice)
        {
            self.stage = Stage::Ended(result);
        }
        match &self.stage {
            Stage::Running(_) => Ok(None),
            Stage::Ended(result) => result.as_ref().map(Some).map_err(Error::clone),
        }
    }

    /// What it has ended with, unless that is an error.
    pub fn outcome(&self) -> Option<&T> {
        if let Stage::Ended(Ok(outcome)) = &self.stage { Some(outcome) } else { None }
    }
}

impl<D: Domain, G: Formula<D> + Clone + Send + 'static> Problem<D, G> {
    /// A search with these settings that has not yet done anything. It uses one thread, unless they name more.
    pub fn begin_search(&self, search: &Search) -> PausedSearch<D::Action> {
        let (budget, best) = (SearchBudget::new(search), Arc::new(Mutex::new(None)));
        let (own_budget, own_best) = (Arc::clone(&budget), Arc::clone(&best));
        let (problem, search) = (self.clone(), search.clone().threads(search.threads.max(1)));
        let work = async move {
            problem.check(&[])?;
            let keep = |plan| {
                *own_best.lock().unwrap_or_else(PoisonError::into_inner) = Some(Plan::new(&plan));
            };
            let (Problem { start, filters, .. }, goal) = (&problem, &problem.bound_goal());
            let request = Request { start, filters, goal, wanted: 1, on_better: Some(&keep) };
            let report = search_with_advice(request, Limits::new(&search, &own_budget)).await;
            BestPlans::new(report, &start.world).map(|found| found.outcome)
        };
        PausedSearch { best, search: Sliced::new(budget, Box::pin(work)) }
    }
}

impl<A: Clone> PausedSearch<A> {
    /// Searches for about this much `time`, and gives the outcome once there is one.
    ///
    /// # Errors
    ///
    /// As [`Problem::search`].
    pub fn run_for(&mut self, time: Duration) -> Result<Option<&Outcome<A>>, Error> {
        self.search.run(Slice::Time(time))
    }

    /// Builds about this many `nodes`, which is the same work on every machine. A step of the analysis counts
    /// as one.
    ///
    /// # Errors
    ///
    /// As [`Problem::search`].
    pub fn run_nodes(&mut self, nodes: u64) -> Result<Option<&Outcome<A>>, Error> {
        self.search.run(Slice::Nodes(nodes))
    }

    /// The best plan so far. Only [`Strategy::Fast`](crate::Strategy::Fast) has one before it ends.
    #[must_use]
    pub fn best_plan(&self) -> Option<Plan<A>> {
        match &self.search.stage {
            Stage::Ended(result) => result.as_ref().ok()?.plan().cloned(),
            Stage::Running(_) => self.best.lock().unwrap_or_else(PoisonError::into_inner).clone(),
        }
    }

    /// The work so far.
    #[must_use]
    pub fn statistics(&self) -> Statistics {
        self.search
            .outcome()
            .map_or_else(|| self.search.budget.statistics(), |outcome| outcome.statistics)
    }
}

impl<A: Clone> fmt::Debug for PausedSearch<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PausedSearch")
            .field("statistics", &self.statistics())
            .finish_non_exhaustive()
    }
}
