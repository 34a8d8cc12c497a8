//! Explanations as text, as data and as a page.

use pjp::explain::Explainer;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::calls::call;
use crate::convert::{defined, from_json};
use crate::errors::Result;

/// Who observed and believed what at each step of a plan. It prints as a table, and a notebook shows it
/// as a page with plots.
#[pyclass(frozen, module = "pjp")]
pub struct Explanation {
    /// The task whose code `explainer` shares.
    pub task: Py<PyAny>,
    pub title: String,
    pub explainer: Explainer<pjp::files::Task>,
}

#[pymethods]
impl Explanation {
    /// A whole web page, as `pjp explain --html` writes it.
    fn html(&self, py: Python<'_>) -> Result<String> {
        call(py, || Ok(pjp_page::render(&self.title, &self.explainer)?))
    }

    /// The data of `pjp explain --json`.
    fn to_dict<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        let text = call(py, || Ok(serde_json::to_string(&self.explainer.try_as_of(usize::MAX)?)?))?;
        Ok(from_json(py, &text)?)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.task)
    }

    fn __repr__(&self, py: Python<'_>) -> Result<String> {
        call(py, || Ok(self.explainer.try_as_of(usize::MAX)?.to_string()))
    }

    fn _repr_html_<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(defined(py, "framed")?.call1((self.html(py)?,))?)
    }
}
