//! A loaded task, and all that can be asked of it.

use std::sync::Arc;

use pjp::explain::Explainer;
use pjp::{Problem, SavedRun};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::calls::{call, call_interruptibly};
use crate::convert::{Items, defined, names, plan};
use crate::errors::{Result, Unsolvable, fields};
use crate::explanation::Explanation;
use crate::options::Options;
use crate::planning::{History, Question, search};
use crate::run::Run;
use crate::text::{Reader, Steps};

type Sources = Vec<(String, Vec<u8>)>;

/// A domain and a problem, from `pjp.load` or `pjp.loads`.
#[pyclass(frozen, module = "pjp")]
pub struct Task {
    /// What it was made from, for pickling.
    sources: Sources,
    options: Py<PyDict>,
    reader: Arc<Reader>,
    problem: Problem<pjp::files::Task>,
}

impl Task {
    fn question(&self, py: Python<'_>, options: &mut Options<'_>) -> Result<Question> {
        let history = options.take::<Bound<'_, PyAny>>("history")?.map(|history| {
            let Ok(run) = history.cast::<Run>() else {
                return Ok(History::Steps(history.extract()?));
            };
            let run = &*run.try_borrow().map_err(PyErr::from)?;
            call(py, || {
                Ok(if Arc::ptr_eq(&run.reader, &self.reader) {
                    History::Run(Box::new(run.own.clone()))
                } else {
                    History::Saved(serde_json::from_str(&serde_json::to_string(&run.own)?)?)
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
        let (question, search) = (self.question(py, &mut options)?, search(&mut options)?);
        options.finish()?;
        let (plans, statistics) = call_interruptibly(py, |cancel| {
            let (problem, search) =
                (question.problem(&self.reader, &self.problem)?, search.cancel_with(cancel));
            let (plans, outcome) = match count {
                Some(count) => problem.best_plans(&search, count).map(|mut best| {
                    best.outcome.status =
                        best.cut_short.map_or(best.outcome.status, pjp::Status::Stopped);
                    (Some(best.plans), best.outcome)
                })?,
                None => (None, problem.search(&search)?),
            };
            if let (pjp::Status::Unsolvable, Some(advice)) = (&outcome.status, &outcome.advice) {
                return Err(
                    Unsolvable::new_err(format!("{}\n{advice}", pjp::Error::Unsolvable)).into()
                );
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
        Ok(Run {
            task: this.clone().into_any().unbind(),
            reader: Arc::clone(&task.reader),
            own: call(this.py(), || make(task))?,
        })
    }
}

#[pymethods]
impl Task {
    #[new]
    #[pyo3(signature = (sources, **options))]
    fn new(py: Python<'_>, sources: Sources, options: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        let (loaded, problem) = crate::loading::load(py, &sources, Options::new(options)?)?;
        let options = options.map_or_else(
            || Ok(PyDict::new(py)),
            |all| {
                // A caller may change its dictionaries afterwards.
                let copy = py.import("copy")?.getattr("copy")?;
                pyo3::types::IntoPyDict::into_py_dict(
                    all.iter()
                        .map(|(name, value)| Ok((name, copy.call1((value,))?)))
                        .collect::<PyResult<Vec<_>>>()?,
                    py,
                )
            },
        )?;
        Ok(Self {
            sources,
            options: options.unbind(),
            reader: Arc::new(Reader::new(loaded)),
            problem,
        })
    }

    fn __getnewargs_ex__(&self, py: Python<'_>) -> ((Sources,), Py<PyDict>) {
        ((self.sources.clone(),), self.options.clone_ref(py))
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
        call(py, || Ok(names(&self.problem.actions())))
    }

    /// Finds a plan, by default a best one. It raises `Unsolvable` if there is none, and `Stopped` at a
    /// limit. `pjp.Solving` lists the keywords.
    #[pyo3(signature = (**options))]
    fn solve<'py>(
        &self,
        py: Python<'py>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        Ok(self.find(py, None, options)?.remove(0))
    }

    /// Up to `count` different best plans, and all of them if there are no more. It raises as `solve` does.
    #[pyo3(signature = (count, **options))]
    fn best_plans<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        self.find(py, Some(count), options)
    }

    /// Raises `InvalidPlan` unless every step applies and the goal holds at the end. `pjp.Question` lists
    /// the keywords.
    #[pyo3(signature = (plan, **options))]
    fn validate(
        &self,
        py: Python<'_>,
        plan: Steps,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<()> {
        let question = self.only_question(py, options)?;
        call(py, || {
            Ok(question
                .problem(&self.reader, &self.problem)?
                .validate(&self.reader.plan(&plan)?)?)
        })
    }

    /// Who observed and believed what along a plan, for the `queries` or else for the goal.
    #[pyo3(signature = (plan, *queries, **options))]
    fn explain(
        &self,
        py: Python<'_>,
        plan: Steps,
        queries: Vec<String>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> Result<Explanation> {
        let question = self.only_question(py, options)?;
        call(py, || {
            let explainer = question
                .problem(&self.reader, &self.problem)?
                .explainer(&self.reader.plan(&plan)?)?;
            let show = |explainer: Explainer<_>, text: &String| -> Result<_> {
                Ok(explainer.try_show(&*self.reader.query(text)?)?)
            };
            Ok(Explanation {
                title: self.name().into(),
                explainer: queries.iter().try_fold(explainer, show)?,
            })
        })
    }

    /// A run that has not moved from the start.
    fn start(this: &Bound<'_, Self>) -> Result<Run> {
        Self::run(this, |task| Ok(task.problem.start()))
    }

    /// The run that these steps make.
    fn after(this: &Bound<'_, Self>, plan: Steps) -> Result<Run> {
        Self::run(this, |task| Ok(task.problem.after(&task.reader.plan(&plan)?)?))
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
