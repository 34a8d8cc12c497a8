//! Runs, and the beliefs in them.

use std::sync::Arc;

use pjp::files::{Agent, Task};
use pjp::tracking::Keep;
use pjp::{Moment, Time};
use pyo3::exceptions::{PyIndexError, PyKeyError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

use crate::calls::call;
use crate::convert::{Items, Value, names};
use crate::errors::Result;
use crate::text::{Reader, agents, set_all};

/// A history that grows, and what each agent believes in it.
#[pyclass(module = "pjp")]
pub struct Run {
    /// The task that it is a run of.
    #[pyo3(get)]
    pub task: Py<PyAny>,
    pub reader: Arc<Reader>,
    pub own: pjp::Run<Task>,
}

impl Run {
    fn moment(&self, time: Option<usize>, hindsight: bool) -> Result<Moment<'_, Task>> {
        let time = time.map_or(self.own.time(), Time);
        let moment = if hindsight { self.own.looking_back_at(time) } else { self.own.as_of(time) };
        Ok(moment.ok_or_else(|| PyIndexError::new_err(format!("the run has no time {time}")))?)
    }
}

#[pymethods]
impl Run {
    /// The number of steps so far.
    #[getter]
    fn time(&self) -> usize {
        self.own.time().0
    }

    /// The value of the metric so far, or else the number of steps.
    #[getter]
    fn cost(&self) -> f64 {
        self.own.cost()
    }

    /// The real value of each variable.
    #[getter]
    fn state(&self) -> Result<Items<String, Value>> {
        let state = self.own.state();
        self.reader.table(|name| state.get(name))
    }

    /// Takes one step. If the action does not apply, it raises `InvalidPlan` and nothing changes.
    fn apply(&mut self, py: Python<'_>, action: &str) -> Result<()> {
        call(py, || Ok(self.own.apply(self.reader.action(action)?)?))
    }

    /// Takes one step in which these variables change, and no rule or process runs.
    fn observe(&mut self, py: Python<'_>, values: Items<String, Value>) -> Result<()> {
        call(py, || {
            let mut state = self.own.state();
            set_all(&mut state, &values)?;
            Ok(self.own.observe(&state)?)
        })
    }

    /// Lets `ticks` pass and then takes in the `readings`. What was not read moves on by the task's rules,
    /// processes and events. `action` was seen in the last tick, and its witnesses take it in.
    #[pyo3(signature = (readings, *, ticks = 1, action = None))]
    fn sense(
        &mut self,
        py: Python<'_>,
        readings: Items<String, Value>,
        ticks: usize,
        action: Option<&str>,
    ) -> Result<()> {
        call(py, || {
            set_all(&mut self.own.state(), &readings)?;
            let read = |state: &mut _| _ = set_all(state, &readings);
            Ok(match action {
                Some(action) => self.own.sense_action(ticks, self.reader.action(action)?, read),
                None => self.own.sense(ticks, read),
            }?)
        })
    }

    /// Drops the past, and keeps what chains of up to `depth` agents believe, or with `None` all chains.
    /// With a `window` it keeps so many steps, and goes on forgetting. It needs `forward`.
    #[pyo3(signature = (depth, *, window = None))]
    fn forget(
        &mut self,
        py: Python<'_>,
        depth: Option<usize>,
        window: Option<usize>,
    ) -> Result<()> {
        call(py, || {
            Ok(self.own.forget(
                window
                    .into_iter()
                    .fold(depth.map_or_else(Keep::all_chains, Keep::depth), Keep::window),
            )?)
        })
    }

    /// The actions that apply now.
    fn applicable(&self, py: Python<'_>) -> Result<Vec<String>> {
        call(py, || Ok(names(&self.own.applicable()?)))
    }

    /// The value of a term or a formula, now or `at` an earlier time. With `hindsight`, that is the earlier
    /// time as it looks now.
    #[pyo3(signature = (query, *, at = None, hindsight = false))]
    fn value(
        &self,
        py: Python<'_>,
        query: &str,
        at: Option<usize>,
        hindsight: bool,
    ) -> Result<Value> {
        call(py, || Ok(Value(self.moment(at, hindsight)?.value(&*self.reader.query(query)?)?)))
    }

    /// What the first agent believes that the second believes, and so on, as things stand now.
    #[pyo3(signature = (*chain))]
    fn believed_by(this: &Bound<'_, Self>, chain: Vec<String>) -> Result<Beliefs> {
        let run = this.try_borrow().map_err(PyErr::from)?;
        Ok(Beliefs {
            run: this.clone().unbind(),
            time: run.time(),
            chain: agents(&run.reader.loaded, &chain)?,
        })
    }

    /// Each different picture that the last of `chain` may hold.
    #[pyo3(signature = (*chain))]
    fn possibilities(
        &self,
        py: Python<'_>,
        chain: Vec<String>,
    ) -> Result<Vec<Items<String, Value>>> {
        call(py, || {
            let pictures = self.own.possibilities(agents(&self.reader.loaded, &chain)?)?;
            pictures.iter().map(|picture| self.reader.table(|name| picture.get(name))).collect()
        })
    }

    /// Each value that a term has in one of those pictures.
    #[pyo3(signature = (query, *chain))]
    fn possible_values(
        &self,
        py: Python<'_>,
        query: &str,
        chain: Vec<String>,
    ) -> Result<Vec<Value>> {
        call(py, || {
            let values = self.own.possible_values(
                agents(&self.reader.loaded, &chain)?,
                &*self.reader.query(query)?,
            )?;
            Ok(values.into_iter().map(Value).collect())
        })
    }

    /// The run as JSON, which `Task.restore` opens, and so does a Rust program.
    fn save(&self, py: Python<'_>) -> Result<String> {
        call(py, || Ok(serde_json::to_string(&self.own)?))
    }

    /// A run that goes on apart from this one.
    fn copy(&self, py: Python<'_>) -> Self {
        Self {
            task: self.task.clone_ref(py),
            reader: Arc::clone(&self.reader),
            own: self.own.clone(),
        }
    }

    fn __copy__(&self, py: Python<'_>) -> Self {
        self.copy(py)
    }

    fn __reduce__(&self, py: Python<'_>) -> Result<(Py<PyAny>, (String,))> {
        Ok((self.task.getattr(py, "restore")?, (self.save(py)?,)))
    }

    fn __repr__(&self) -> String {
        format!("<pjp.Run of {} at time {}>", self.reader.loaded.name(), self.time())
    }
}

/// What a chain of agents believed at one time, by variable. `dict()` makes a copy of all of it.
#[pyclass(frozen, mapping, module = "pjp")]
pub struct Beliefs {
    run: Py<Run>,
    time: usize,
    chain: Vec<Agent>,
}

#[pymethods]
impl Beliefs {
    fn __getitem__(&self, py: Python<'_>, variable: &str) -> Result<Value> {
        let run = &*self.run.try_borrow(py).map_err(PyErr::from)?;
        call(py, || {
            let beliefs =
                run.moment(Some(self.time), false)?.try_believed_by(self.chain.iter().copied())?;
            beliefs.get(variable).map(Value).map_err(|error| {
                match run.reader.loaded.variable(variable) {
                    Ok(_) => error.into(),
                    Err(_) => PyKeyError::new_err(error.to_string()).into(),
                }
            })
        })
    }

    /// The variables.
    fn keys(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        Ok(self.run.try_borrow(py)?.reader.loaded.variables().collect())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, self.keys(py)?)?.try_iter()
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        self.keys(py).map(|keys| keys.len())
    }

    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        Ok(format!("Beliefs({})", this.py().get_type::<pyo3::types::PyDict>().call1((this,))?))
    }
}
