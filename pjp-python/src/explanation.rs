//! Explanations as text, as data and as a page.

use pjp::explain::Explainer;
use pyo3::prelude::*;

use crate::calls::call;
use crate::convert::defined;
use crate::errors::Result;

/// Who observed and believed what at each step of a plan. It prints as a table, and a notebook shows it
/// as a page with plots.
#[pyclass(frozen, module = "pjp")]
pub struct Explanation {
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
        let text = call(py, || Ok(serde_json::to_string(&self.explainer.explanation())?))?;
        Ok(py.import("json")?.call_method1("loads", (text,))?)
    }

    fn __repr__(&self, py: Python<'_>) -> Result<String> {
        call(py, || Ok(self.explainer.explanation().to_string()))
    }

    fn _repr_html_<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(defined(py, "framed")?.call1((self.html(py)?,))?)
    }
}
