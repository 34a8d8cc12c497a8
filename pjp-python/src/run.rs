//! Runs.

use std::sync::Arc;

use pjp::Search;
use pjp::files::Task;
use pjp::tracking::Keep;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};

use crate::beliefs::Beliefs;
use crate::convert::{Chain, Items, List, Value, motive, names};
use crate::errors::Result;
use crate::planning::timed;
use crate::records::{Selection, records};
use crate::shared::{Picture, Shared, moment};
use crate::text::{Reader, agents, set_all};

/// A history that grows, and what each agent believes in it. A call that raises leaves it as it was.
/// Threads may share it: a step waits for the other calls, and they for it.
#[pyclass(frozen, module = "pjp")]
pub struct Run {
    /// The task that it is a run of.
    #[pyo3(get)]
    task: Py<PyAny>,
    pub shared: Arc<Shared>,
}

impl Run {
    pub fn new(task: Py<PyAny>, reader: Arc<Reader>, run: pjp::Run<Task>) -> Self {
        Self { task, shared: Arc::new(Shared::new(reader, run)) }
    }

    fn reader(&self) -> &Reader {
        &self.shared.reader
    }
}

#[pymethods]
impl Run {
    /// The number of steps so far.
    #[getter]
    fn time(&self, py: Python<'_>) -> Result<usize> {
        self.shared.glance(py, |run| Ok(run.time().0))
    }

    /// The value of the metric so far, or else the number of steps.
    #[getter]
    fn cost(&self, py: Python<'_>) -> Result<f64> {
        self.shared.glance(py, |run| Ok(run.cost()))
    }

    /// The real value of each variable, as a new `dict`.
    #[getter]
    fn state(&self, py: Python<'_>) -> Result<Items<String, Value>> {
        let state = self.shared.glance(py, |run| Ok(run.state()))?;
        self.reader().table(|name| state.get(name))
    }

    /// Takes one step, in which each of the actions is done. If one does not apply, it raises `InvalidPlan`.
    #[pyo3(signature = (action, *more))]
    fn apply(&self, py: Python<'_>, action: &str, more: Vec<String>) -> Result<()> {
        self.shared.write(py, 1, None, |run| {
            let mut step = self.reader().step(action)?;
            for text in &more {
                Arc::make_mut(&mut step).extend_from_slice(&self.reader().step(text)?);
            }
            Ok(run.apply_together(&step)?)
        })
    }

    /// Lets an agent start from the present, as everyone did at time 0. It needs `forward`.
    fn introduce(&self, py: Python<'_>, newcomer: &str) -> Result<()> {
        // Beliefs that were handed out stay as they were, so all are copied.
        self.shared
            .write(py, 1, Some(0), |run| Ok(run.introduce(self.reader().loaded.agent(newcomer)?)?))
    }

    /// Takes one step in which these variables change, and no rule or process runs.
    fn observe(&self, py: Python<'_>, values: Items<String, Value>) -> Result<()> {
        self.shared.write(py, 1, None, |run| {
            let mut state = run.state();
            set_all(&mut state, &values)?;
            Ok(run.observe(&state)?)
        })
    }

    /// Lets `ticks` steps pass and then takes in the `readings`. What was not read moves on by the task's rules,
    /// processes and events. `action` was seen in the last tick, and its witnesses take it in. It may be
    /// several, as in "(and (go ann hall) (go bob yard))".
    #[pyo3(signature = (readings, *, ticks = 1, action = None))]
    fn sense(
        &self,
        py: Python<'_>,
        readings: Items<String, Value>,
        ticks: usize,
        action: Option<&str>,
    ) -> Result<()> {
        self.shared.write(py, ticks, None, |run| {
            set_all(&mut run.state(), &readings)?;
            let read = |state: &mut _| _ = set_all(state, &readings);
            Ok(match action {
                Some(action) => run.sense_together(ticks, &self.reader().step(action)?, read),
                None => run.sense(ticks, read),
            }?)
        })
    }

    /// Takes one step by `action`, for an `agent` who does not know the real state. The `readings` are what it then
    /// observes. An uncertain variable with no reading is not in sight: "not here".
    fn sense_as(
        &self,
        py: Python<'_>,
        agent: &str,
        action: &str,
        readings: Items<String, Value>,
    ) -> Result<()> {
        let loaded = &self.reader().loaded;
        self.shared.write(py, 1, None, |run| {
            let reading =
                |(name, value): &(String, Value)| Ok((loaded.variable(name)?, value.0.clone()));
            let readings = readings.0.iter().map(reading).collect::<Result<Vec<_>>>()?;
            Ok(run.sense_as(loaded.agent(agent)?, self.reader().action(action)?, &readings)?)
        })
    }

    /// Drops the past, and keeps what chains of up to `depth` agents believe, or with `None` all chains.
    /// With a `window` it keeps so many steps, and goes on forgetting. It needs `forward`.
    #[pyo3(signature = (depth, *, window = None))]
    fn forget(&self, py: Python<'_>, depth: Option<usize>, window: Option<usize>) -> Result<()> {
        self.shared.write(py, 0, window.or(Some(0)), |run| {
            let keep = depth.map_or_else(Keep::all_chains, Keep::depth);
            Ok(run.forget(window.into_iter().fold(keep, Keep::window))?)
        })
    }

    /// The actions that apply now.
    fn applicable(&self, py: Python<'_>) -> Result<Vec<String>> {
        self.shared.read(py, |run| Ok(names(&run.applicable()?)))
    }

    /// What an agent would do now, and why. The best comes first. It rests on beliefs, so it may not apply.
    ///
    /// expected_by: The agent, or the chain, whose idea of that is asked for.
    /// time_limit: In seconds. It then raises `Stopped` and keeps its work, so the same call goes on from there.
    /// memory_limit: In bytes.
    #[pyo3(signature = (agent, *, expected_by = None, time_limit = None, memory_limit = None))]
    fn motives<'py>(
        &self,
        py: Python<'py>,
        agent: &str,
        expected_by: Option<Chain>,
        time_limit: Option<f64>,
        memory_limit: Option<usize>,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        let (loaded, search) = (
            &self.reader().loaded,
            memory_limit.into_iter().fold(timed(Search::new(), time_limit)?, Search::memory_limit),
        );
        let (chain, agent) = (
            agents(loaded, &expected_by.map(|chain| chain.0).unwrap_or_default())?,
            loaded.agent(agent)?,
        );
        let motives = self.shared.read(py, |run| Ok(run.search_motives(chain, agent, &search)?))?;
        Ok(motives.into_iter().map(|own| motive(py, own.named())).collect::<PyResult<_>>()?)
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
        self.shared.read(py, |run| {
            Ok(Value(moment(run, at, hindsight)?.value(&*self.reader().query(query)?)?))
        })
    }

    /// What the first agent believes that the second believes, and so on. `at` and `hindsight` are as for `value`.
    #[pyo3(signature = (*chain, at = None, hindsight = false))]
    fn believed_by(
        &self,
        py: Python<'_>,
        chain: Vec<String>,
        at: Option<usize>,
        hindsight: bool,
    ) -> Result<Beliefs> {
        let (shared, chain) = (&self.shared, agents(&self.reader().loaded, &chain)?);
        if hindsight {
            // How an earlier time looks changes with each step, so it cannot be read later.
            let picture = Picture { chain, ..Picture::default() };
            let table =
                shared.read(py, |run| Ok(picture.table(self.reader(), moment(run, at, true)?)?));
            return table.map(Beliefs::of);
        }
        let picture = shared.glance(py, |run| {
            moment(run, at, false).map(|_| shared.picture(at.unwrap_or(run.time().0), chain))
        })?;
        Ok(Beliefs::reading(Arc::clone(shared), self.task.clone_ref(py), picture))
    }

    /// A row for each time, chain and variable, for a data frame or for JSON. Each is a `dict` of `time`, `chain`,
    /// `variable`, `value` and `origin`, and says what the chain believed at that time.
    ///
    /// chains: Each is a tuple of agents, or one text such as "ann bob". "" is the real world. By default
    ///     they are the real world and each agent.
    /// variables: A list of them. By default all.
    /// times: A list or a range of steps. By default all that the run has not forgotten.
    #[pyo3(signature = (*chains, variables = None, times = None))]
    fn records<'py>(
        &self,
        py: Python<'py>,
        chains: Vec<Chain>,
        variables: Option<List<String>>,
        times: Option<List<usize>>,
    ) -> Result<Vec<Bound<'py, PyDict>>> {
        let (variables, times) = (variables.map(|list| list.0), times.map(|list| list.0));
        records(py, &self.shared, Selection { chains, variables, times })
    }

    /// Each different picture that the last of `chain` may hold.
    #[pyo3(signature = (*chain))]
    fn possibilities(
        &self,
        py: Python<'_>,
        chain: Vec<String>,
    ) -> Result<Vec<Items<String, Value>>> {
        self.shared.read(py, |run| {
            let pictures = run.possibilities(agents(&self.reader().loaded, &chain)?)?;
            pictures.iter().map(|picture| self.reader().table(|name| picture.get(name))).collect()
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
        self.shared.read(py, |run| {
            let (chain, query) =
                (agents(&self.reader().loaded, &chain)?, self.reader().query(query)?);
            Ok(run.possible_values(chain, &*query)?.into_iter().map(Value).collect())
        })
    }

    /// The run as JSON, which `Task.restore` opens.
    fn save(&self, py: Python<'_>) -> Result<String> {
        self.shared.read(py, |run| Ok(serde_json::to_string(run)?))
    }

    /// A run that goes on apart from this one.
    fn copy(&self, py: Python<'_>) -> Result<Self> {
        let run = self.shared.glance(py, |run| Ok(run.clone()))?;
        Ok(Self::new(self.task.clone_ref(py), Arc::clone(&self.shared.reader), run))
    }

    fn __copy__(&self, py: Python<'_>) -> Result<Self> {
        self.copy(py)
    }

    fn __reduce__(&self, py: Python<'_>) -> Result<(Py<PyAny>, (String,))> {
        Ok((self.task.getattr(py, "restore")?, (self.save(py)?,)))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.task)
    }

    fn __repr__(&self, py: Python<'_>) -> Result<String> {
        Ok(format!("<pjp.Run of {} at time {}>", self.reader().loaded.name(), self.time(py)?))
    }
}
