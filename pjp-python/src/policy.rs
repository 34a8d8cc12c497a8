//! Policies as values, their explanations, and following one on a run.

use std::sync::Arc;

use parking_lot::Mutex;
use pjp::files::Task;
use pjp::policies;
use pyo3::prelude::*;
use pyo3::types::PyType;
use pyo3::{PyTraverseError, PyVisit};

use crate::convert::{defined, from_json};
use crate::errors::{Error, Result};
use crate::run::Run;
use crate::text::Reader;

/// A plan that looks, and then decides. `str()` gives it as a short program, and `save()` as JSON.
/// `Policy(text)` reads either.
#[pyclass(frozen, eq, module = "pjp")]
#[derive(PartialEq)]
pub struct Policy(pub policies::Policy);

#[pymethods]
impl Policy {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        pjp_cli::parse_policy(text).map(Self).map_err(Error::new_err)
    }

    /// What its dearest branch costs. `None` for one that was read from a program's text.
    #[getter]
    fn cost(&self) -> Option<f64> {
        self.0.cost()
    }

    /// Whether it is proved that no policy costs less.
    #[getter]
    fn optimal(&self) -> bool {
        self.0.is_cheapest()
    }

    /// The nodes as `pjp policy --json` lists them. The first is the start.
    #[getter]
    fn nodes<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(from_json(py, &self.save()?)?.get_item("policy")?)
    }

    /// The policy as JSON.
    fn save(&self) -> Result<String> {
        Ok(serde_json::to_string(&self.0)?)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyType>, (String,))> {
        Ok((py.get_type::<Self>(), (self.save()?,)))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        let actions = self.0.nodes().iter().filter(|node| node.action.is_some()).count();
        format!("<pjp.Policy of {actions} action{}>", if actions == 1 { "" } else { "s" })
    }
}

/// A policy as a tree, with what the agent holds possible along each branch. A notebook shows it as a page.
#[pyclass(frozen, module = "pjp")]
pub struct PolicyExplanation {
    pub title: String,
    pub tree: policies::PolicyExplanation,
}

#[pymethods]
impl PolicyExplanation {
    /// What the agent holds possible after each step on the way to the end of the branch with this number.
    fn branch(&self, number: usize) -> PyResult<String> {
        let missing =
            || pyo3::exceptions::PyIndexError::new_err(format!("there is no branch {number}"));
        self.tree.along(number).ok_or_else(missing)
    }

    /// A whole web page, as `pjp explain --policy --html` writes it.
    fn html(&self) -> String {
        pjp_page::render_policy(&self.title, &self.tree)
    }

    /// The data of `pjp explain --policy --json`.
    fn to_dict<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(from_json(py, &serde_json::to_string(&self.tree)?)?)
    }

    fn __repr__(&self) -> String {
        self.tree.to_string()
    }

    fn _repr_html_<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        defined(py, "framed")?.call1((self.html(),))
    }
}

/// A place in a policy, from `Task.follow`. Ask for the `action`, take that step on a run, and `advance`.
#[pyclass(frozen, module = "pjp")]
pub struct Follower {
    /// The task whose code `place` shares.
    pub task: Py<PyAny>,
    pub reader: Arc<Reader>,
    pub place: Mutex<policies::Follower<Task>>,
}

#[pymethods]
impl Follower {
    /// The action to take now. `None` at the end of the policy.
    #[getter]
    fn action(&self) -> Option<String> {
        self.place.lock().action().map(|action| action.to_string())
    }

    /// Goes on to the branch for what the agent now observes in `run`, which has just taken that action. It raises
    /// `Unexpected`, and stays where it is, if no branch expects that.
    fn advance(&self, py: Python<'_>, run: &Run) -> Result<()> {
        if !Arc::ptr_eq(&run.shared.reader, &self.reader) {
            return Err(Error::new_err("the run is of another task than the follower").into());
        }
        // No lock is held while the task's functions may run.
        let mut place = self.place.lock().clone();
        run.shared.read(py, |run| Ok(place.advance(run)?))?;
        *self.place.lock() = place;
        Ok(())
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.task)
    }

    fn __repr__(&self) -> String {
        let place = self.action().map_or("the end".to_owned(), |action| format!("({action})"));
        format!("<pjp.Follower at {place}>")
    }
}
