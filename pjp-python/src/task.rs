//! A loaded task, and all that can be asked of it.

use std::sync::Arc;

use pjp::explain::Explainer;
use pjp::{Problem, SavedRun, Status};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};

use crate::calls::{call, call_on_a_thread};
use crate::convert::{Items, defined, names, plan};
use crate::errors::{Result, Unsolvable, fields};
use crate::explanation::Explanation;
use crate::loading::{Function, load};
use crate::options::Options;
use crate::planning::{History, Question, Settings};
use crate::policy::{Follower, Policy, PolicyExplanation};
use crate::run::Run;
use crate::text::{Reader, Steps};

type Sources = Vec<(String, Vec<u8>)>;

/// A domain and a problem, from `pjp.load` or `pjp.loads`.
#[pyclass(frozen, module = "pjp")]
pub struct Task {
    /// What it was made from, for pickling.
    sources: Sources,
    options: Py<PyDict>,
    /// Whatever else shares the code that holds these keeps this task alive.
    functions: Vec<Function>,
    reader: Arc<Reader>,
    problem: Problem<pjp::files::Task>,
}

impl Task {
    fn question(&self, py: Python<'_>, options: &mut Options<'_>) -> Result<Question> {
        let history = options.take::<Bound<'_, PyAny>>("history")?.map(|history| {
            let Ok(run) = history.cast::<Run>().map(Bound::get) else {
                return Ok(History::Steps(self.reader.history(py, &history.extract()?)?));
            };
            run.shared.read(py, |own| {
                Ok(if Arc::ptr_eq(&run.shared.reader, &self.reader) {
                    History::Run(Box::new(own.clone()))
                } else {
                    History::Saved(serde_json::from_str(&serde_json::to_string(own)?)?)
                })
            })
        });
        Ok(Question::new(history.transpose()?, options)?)
    }

    /// The same, where no other keyword is allowed.
    fn only_question(
        &self,
        py: Python<'_>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<Question> {
        let mut options = Options::new(options)?;
        let question = self.question(py, &mut options)?;
        Ok(options.finish().map(|()| question)?)
    }

    /// Up to `count` best plans, or with `None` the one plan of the chosen search.
    fn find<'py>(
        &self,
        py: Python<'py>,
        count: Option<usize>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        let mut options = Options::new(options)?;
        let question = self.question(py, &mut options)?;
        let settings = Settings::new(&mut options)?;
        options.finish()?;
        let problem = call(py, || question.problem(&self.reader, &self.problem))?;
        let (plans, statistics) = call_on_a_thread(py, |cancel| {
            let search = settings.search.clone().cancel_with(cancel);
            let (plans, mut outcome) = match count {
                Some(count) => problem.best_plans(&search, count).map(|mut best| {
                    best.outcome.status =
                        best.cut_short.map_or(best.outcome.status, Status::Stopped);
                    (Some(best.plans), best.outcome)
                })?,
                None => (None, problem.search(&search)?),
            };
            match outcome.status {
                Status::Unsolvable => {
                    let lines =
                        [pjp::Error::Unsolvable.to_string()].into_iter().chain(outcome.advice);
                    let text = lines.collect::<Vec<_>>().join("\n");
                    return Err(Unsolvable::new_err((text, outcome.statistics.generated)).into());
                }
                Status::Stopped(limit) => {
                    outcome.advice = settings.advice(Some(limit)).or(outcome.advice);
                }
                _ => {}
            }
            let (statistics, first) = (outcome.statistics, outcome.into_plan()?);
            Ok((plans.unwrap_or_else(|| vec![first]), statistics))
        })?;
        Ok(plans.iter().map(|one| plan(py, one, &statistics)).collect::<PyResult<_>>()?)
    }

    fn run(
        this: &Bound<'_, Self>,
        make: impl FnOnce(&Self) -> Result<pjp::Run<pjp::files::Task>> + Send,
    ) -> Result<Run> {
        let task = this.get();
        let own = call(this.py(), || make(task))?;
        Ok(Run::new(this.clone().into_any().unbind(), Arc::clone(&task.reader), own))
    }
}

/// A copy of keyword arguments that shares no container with them.
fn copied<'py>(
    py: Python<'py>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyDict>> {
    options.map_or_else(
        || Ok(PyDict::new(py)),
        |all| Ok(defined(py, "copied")?.call1((all,))?.cast_into()?),
    )
}

#[pymethods]
impl Task {
    #[new]
    #[pyo3(signature = (sources, **options))]
    fn new<'py>(
        py: Python<'py>,
        sources: Sources,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Self> {
        // The task is made from the very copy that is pickled.
        let (options, mut functions) = (copied(py, options)?, Vec::new());
        let (loaded, problem) = load(py, &sources, Options::new(Some(&options))?, &mut functions)?;
        let (options, reader) = (options.unbind(), Arc::new(Reader::new(loaded)));
        Ok(Self { sources, options, functions, reader, problem })
    }

    fn __getnewargs_ex__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<((Sources,), Bound<'py, PyDict>)> {
        Ok(((self.sources.clone(),), copied(py, Some(self.options.bind(py)))?))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.options)?;
        self.functions.iter().try_for_each(|function| visit.call(&**function))
    }

    fn __repr__(&self) -> String {
        format!("<pjp.Task {}>", self.name())
    }

    /// The problem's name.
    #[getter]
    fn name(&self) -> &str {
        self.reader.loaded.name()
    }

    /// What is probably a mistake in the task.
    #[getter]
    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        fields(self.reader.loaded.warnings())
            .into_iter()
            .map(|one| defined(py, "Diagnostic")?.call1(one))
            .collect()
    }

    /// The names of the agents.
    #[getter]
    fn agents(&self) -> Vec<&str> {
        self.reader.loaded.agents().collect()
    }

    /// For each type, the names of its objects.
    #[getter]
    fn objects(&self) -> Items<&str, Vec<&str>> {
        Items(self.reader.loaded.objects().collect())
    }

    /// The variables, such as `(said sa)`.
    #[getter]
    fn variables(&self) -> Vec<String> {
        self.reader.loaded.variables().collect()
    }

    /// The actions, less some that can never apply.
    #[getter]
    fn actions(&self, py: Python<'_>) -> Result<Vec<String>> {
        call(py, || Ok(names(&self.problem.try_actions()?)))
    }

    /// The agents that the `:by` of an action names.
    fn actors(&self, py: Python<'_>, action: &str) -> Result<Vec<&str>> {
        let (loaded, actors) = (
            &self.reader.loaded,
            call(py, || Ok(self.problem.actors(self.reader.action(action)?)))?,
        );
        let name =
            |actor| loaded.agents().find(|name| loaded.agent(name).is_ok_and(|own| own == actor));
        Ok(actors.into_iter().filter_map(name).collect())
    }

    /// Finds a plan, by default a best one. It raises `Unsolvable` if there is none, and `Stopped` at a
    /// limit.
    ///
    #[doc = include_str!("keywords/question.txt")]
    #[doc = include_str!("keywords/search.txt")]
    #[pyo3(signature = (**options))]
    fn solve<'py>(
        &self,
        py: Python<'py>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        Ok(self.find(py, None, options)?.remove(0))
    }

    /// Up to `count` different best plans, and all of them if there are no more. It has the keywords of
    /// `solve`, and raises as that does.
    #[pyo3(signature = (count, **options))]
    fn best_plans<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        self.find(py, Some(count), options)
    }

    /// Raises `InvalidPlan` unless every step applies and the goal holds at the end.
    ///
    #[doc = include_str!("keywords/question.txt")]
    #[pyo3(signature = (plan, **options))]
    fn validate(
        &self,
        py: Python<'_>,
        plan: Steps,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<()> {
        let (question, plan) = (self.only_question(py, options)?, self.reader.plan(py, &plan)?);
        call(py, || Ok(question.problem(&self.reader, &self.problem)?.validate(&plan)?))
    }

    /// Who observed and believed what along a plan, for the `queries` or else for the goal.
    ///
    #[doc = include_str!("keywords/question.txt")]
    #[pyo3(signature = (plan, *queries, **options))]
    fn explain(
        this: &Bound<'_, Self>,
        plan: Steps,
        queries: Vec<String>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<Explanation> {
        let (py, task) = (this.py(), this.get());
        let (question, plan) = (task.only_question(py, options)?, task.reader.history(py, &plan)?);
        let explainer = call(py, || {
            let explainer =
                question.problem(&task.reader, &task.problem)?.explainer_of_steps(&plan)?;
            let show = |explainer: Explainer<_>, text: &String| -> Result<_> {
                Ok(explainer.try_show(&*task.reader.query(text)?)?)
            };
            queries.iter().try_fold(explainer, show)
        })?;
        Ok(Explanation {
            task: this.clone().into_any().unbind(),
            title: task.name().into(),
            explainer,
        })
    }

    /// Finds a plan that branches on what an agent observes, by default a cheapest one. It has the keywords of `solve`, and
    /// raises as that does. `agent` may be left out where there is only one.
    #[pyo3(signature = (**options))]
    fn policy(&self, py: Python<'_>, options: Option<&Bound<'_, PyDict>>) -> Result<Policy> {
        let mut options = Options::new(options)?;
        let (question, settings) =
            (self.question(py, &mut options)?.for_policy()?, Settings::new(&mut options)?);
        options.finish()?;
        let problem = call(py, || question.problem(&self.reader, &self.problem))?;
        call_on_a_thread(py, |cancel| {
            let mut outcome =
                problem.search_policy(&settings.search.clone().cancel_with(cancel))?;
            outcome.advice = settings.advice(outcome.stopped).or(outcome.advice);
            let nodes = outcome.statistics.generated;
            match outcome.into_policy() {
                Err(error @ pjp::Error::NoPolicy { .. }) => {
                    Err(Unsolvable::new_err((error.to_string(), nodes)).into())
                }
                found => Ok(Policy(found?)),
            }
        })
    }

    /// The cost of the dearest branch of `policy`. It raises `InvalidPolicy` unless the goal is reached in every possibility.
    /// It has the keywords of `validate`.
    #[pyo3(signature = (policy, **options))]
    fn validate_policy(
        &self,
        py: Python<'_>,
        policy: &Policy,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<f64> {
        let question = self.only_question(py, options)?.for_policy()?;
        call(py, || {
            Ok(question.problem(&self.reader, &self.problem)?.validate_policy(&policy.0)?)
        })
    }

    /// `policy` as a tree. It need not be valid. It has the keywords of `validate`.
    #[pyo3(signature = (policy, **options))]
    fn explain_policy(
        &self,
        py: Python<'_>,
        policy: &Policy,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<PolicyExplanation> {
        let question = self.only_question(py, options)?.for_policy()?;
        let tree = call(py, || {
            Ok(question.problem(&self.reader, &self.problem)?.explain_policy(&policy.0)?)
        })?;
        Ok(PolicyExplanation { title: self.name().into(), tree })
    }

    /// The start of `policy`, to follow it on a run. `agent` may be left out where there is only one.
    #[pyo3(signature = (policy, *, agent = None))]
    fn follow(this: &Bound<'_, Self>, policy: &Policy, agent: Option<&str>) -> Result<Follower> {
        let task = this.get();
        let place = call(this.py(), || {
            let agent = agent.map(|name| task.reader.loaded.agent(name)).transpose()?;
            Ok(agent.into_iter().fold(task.problem.clone(), Problem::as_agent).follow(&policy.0)?)
        })?;
        Ok(Follower {
            task: this.clone().into_any().unbind(),
            reader: Arc::clone(&task.reader),
            place: place.into(),
        })
    }

    /// A run that has not moved from the start.
    fn start(this: &Bound<'_, Self>) -> Result<Run> {
        Self::run(this, |task| Ok(task.problem.start()))
    }

    /// The run that these steps make. One may have several actions, as in "(and (go ann hall) (go bob yard))".
    fn after(this: &Bound<'_, Self>, plan: Steps) -> Result<Run> {
        let plan = this.get().reader.history(this.py(), &plan)?;
        Self::run(this, |task| Ok(task.problem.after_steps(&plan)?))
    }

    /// Opens what `Run.save` gave for this same task.
    fn restore(this: &Bound<'_, Self>, saved: &str) -> Result<Run> {
        Self::run(this, |task| {
            Ok(task.problem.restore(&serde_json::from_str::<SavedRun>(saved)?)?)
        })
    }

    /// Opens a save of another version of the task, matching by name, and says what had to change.
    fn carry_over<'py>(this: &Bound<'py, Self>, saved: &str) -> Result<(Run, Bound<'py, PyAny>)> {
        let mut lists = Default::default();
        let run = Self::run(this, |task| {
            let (run, changes) = task.problem.carry_over_saved(&serde_json::from_str(saved)?)?;
            lists = (changes.dropped, changes.defaulted, changes.dropped_actions);
            Ok(run)
        })?;
        Ok((run, defined(this.py(), "Changes")?.call1(lists)?))
    }
}
