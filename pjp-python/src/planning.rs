//! The keyword arguments that say what to plan for, and how to search.

use std::time::Duration;

use pjp::files::{GroundAction, Task};
use pjp::{Limit, Problem, SavedRun, Search, Strategy};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{Chain, List};
use crate::errors::Result;
use crate::options::Options;
use crate::text::Reader;

/// Whoever gives a lower memory limit than this has probably counted in MiB, as the command does.
const MEBIBYTE: usize = 1 << 20;

/// What a plan continues.
pub enum History {
    Steps(Vec<Vec<GroundAction>>),
    Run(Box<pjp::Run<Task>>),
    /// A run of another copy of the task, as after pickling.
    Saved(Box<SavedRun>),
}

pub struct Question {
    goal: Option<String>,
    history: Option<History>,
    agent: Option<Chain>,
    hopeful: bool,
    only: Option<Vec<String>>,
}

impl Question {
    pub fn new(history: Option<History>, options: &mut Options<'_>) -> PyResult<Self> {
        let (agent, hopeful) = (options.take("agent")?, options.all("hopeful")?);
        if hopeful && agent.is_none() {
            return Err(PyValueError::new_err("hopeful needs an agent"));
        }
        Ok(Self {
            goal: options.take("goal")?,
            history,
            agent,
            hopeful,
            only: options.take("only")?.map(|List(patterns)| patterns),
        })
    }

    /// The same question, asked of a policy.
    pub fn for_policy(self) -> PyResult<Self> {
        if self.hopeful {
            return Err(PyValueError::new_err(
                "a policy works in every possibility; for a plan that works in one, use `solve`",
            ));
        }
        Ok(self)
    }

    /// The problem with all but its goal.
    fn started(&self, reader: &Reader, declared: &Problem<Task>) -> Result<Problem<Task>> {
        let mut problem = match &self.history {
            None => declared.clone(),
            Some(History::Steps(steps)) => {
                declared.clone().with_history(&declared.after_steps(steps)?)
            }
            Some(History::Run(run)) => declared.clone().with_history(run),
            Some(History::Saved(saved)) => declared.clone().with_history(&declared.restore(saved)?),
        };
        if let Some(Chain(names)) = &self.agent {
            let chain = reader.loaded.chain(&names.join(" "))?;
            problem = if self.hopeful {
                problem.as_hopeful_chain(chain)
            } else {
                problem.as_chain(chain)
            };
        }
        if let Some(patterns) = &self.only {
            problem = problem.with_actions(reader.loaded.actions_beginning(patterns)?);
        }
        Ok(problem)
    }

    pub fn problem(
        &self,
        reader: &Reader,
        declared: &Problem<Task>,
    ) -> Result<Problem<Task, pjp::files::Goal>> {
        let goal = self
            .goal
            .as_ref()
            .map_or_else(|| Ok(reader.loaded.declared_goal()), |text| reader.loaded.goal(text))?;
        Ok(self.started(reader, declared)?.with_goal(goal))
    }
}

/// How to search.
pub struct Settings {
    pub search: Search,
    memory_limit: Option<usize>,
}

impl Settings {
    pub fn new(options: &mut Options<'_>) -> PyResult<Self> {
        let memory_limit = options.take("memory_limit")?;
        Ok(Self {
            search: memory_limit.into_iter().fold(search(options)?, Search::memory_limit),
            memory_limit,
        })
    }

    /// What to say if the memory limit has stopped a search, and was probably meant in other units.
    pub fn advice(&self, stopped: Option<Limit>) -> Option<String> {
        let bytes = self
            .memory_limit
            .filter(|&bytes| bytes < MEBIBYTE && stopped == Some(Limit::Memory))?;
        Some(format!("memory_limit is in bytes; for {bytes} MiB write {bytes} << 20"))
    }
}

/// The search that the keywords ask for, but for its memory limit.
fn search(options: &mut Options<'_>) -> PyResult<Search> {
    let mut search = Search::new().strategy(match options.take::<String>("search")?.as_deref() {
        None | Some("optimal") => Strategy::Optimal,
        Some("fast") => Strategy::Fast,
        Some("bfs") => Strategy::Bfs,
        Some(other) => {
            return Err(PyValueError::new_err(format!(
                "search is 'optimal', 'fast' or 'bfs', and not '{other}'"
            )));
        }
    });
    search = timed(search, options.take("time_limit")?)?;
    if options.all("first")? {
        search = search.first();
    }
    if options.all("ignore_metric")? {
        search = search.ignore_metric();
    }

    search = options.take("max_depth")?.into_iter().fold(search, Search::max_depth);
    search = options.take("threads")?.into_iter().fold(search, Search::threads);
    Ok(options.take("seed")?.into_iter().fold(search, Search::seed))
}

/// `search` with a time limit of so many `seconds`, if they are given.
pub fn timed(search: Search, seconds: Option<f64>) -> PyResult<Search> {
    match seconds {
        None => Ok(search),
        Some(seconds @ 0.0..) => {
            Ok(search.time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
        }
        Some(_) => Err(PyValueError::new_err("time_limit is a number of seconds, 0 or more")),
    }
}
