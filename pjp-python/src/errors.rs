//! Errors as the exceptions of `pjp._errors`.

use pjp::files::Diagnostics;
use pyo3::prelude::*;

pyo3::import_exception!(pjp._errors, Error);
pyo3::import_exception!(pjp._errors, InvalidPlan);
pyo3::import_exception!(pjp._errors, Stopped);
pyo3::import_exception!(pjp._errors, TaskError);
pyo3::import_exception!(pjp._errors, Unsolvable);

/// An exception that Rust's `?` can make from each of pjp's errors.
pub struct Raised(PyErr);

pub type Result<T> = std::result::Result<T, Raised>;

/// The fields of a `pjp.Diagnostic`.
type Fields = (String, String, Option<String>, String, usize, usize);

pub fn fields(diagnostics: &Diagnostics) -> Vec<Fields> {
    let fields = |own: &pjp::files::Diagnostic| {
        (
            format!("{:?}", own.severity).to_lowercase(),
            own.message.clone(),
            own.help.clone(),
            own.file.clone(),
            own.line,
            own.column,
        )
    };
    diagnostics.as_slice().iter().map(fields).collect()
}

impl From<Diagnostics> for Raised {
    fn from(diagnostics: Diagnostics) -> Self {
        Self(TaskError::new_err((diagnostics.to_string(), fields(&diagnostics))))
    }
}

impl From<pjp::Error> for Raised {
    fn from(error: pjp::Error) -> Self {
        let text = error.to_string();
        Self(match error {
            pjp::Error::Invalid(failure) => InvalidPlan::new_err((text, failure.step)),
            pjp::Error::Unsolvable => Unsolvable::new_err(text),
            pjp::Error::Stopped { limit, lower_bound, .. } => {
                Stopped::new_err((text, format!("{limit:?}").to_lowercase(), lower_bound))
            }
            _ => Error::new_err(text),
        })
    }
}

impl From<serde_json::Error> for Raised {
    fn from(error: serde_json::Error) -> Self {
        Self(Error::new_err(format!("this is not a saved run: {error}")))
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}
