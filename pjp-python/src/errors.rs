//! Errors as the exceptions of `pjp._errors`.

use pjp::Limit;
use pjp::files::Diagnostics;
use pyo3::prelude::*;

pyo3::import_exception!(pjp._errors, Error);
pyo3::import_exception!(pjp._errors, InvalidPlan);
pyo3::import_exception!(pjp._errors, InvalidPolicy);
pyo3::import_exception!(pjp._errors, Stopped);
pyo3::import_exception!(pjp._errors, TaskError);
pyo3::import_exception!(pjp._errors, Unexpected);
pyo3::import_exception!(pjp._errors, Unsolvable);

/// What pjp's messages advise a Rust program, and what that is in Python.
const PHRASES: [(&str, &str); 6] = [
    ("they need `(:semantics forward)`", "load it with semantics=\"forward\""),
    ("`Problem::carry_over`", "`Task.carry_over`"),
    ("`Loader::value`", "the keyword `values`"),
    ("needs a Rust compiler", "is only for compiled tasks"),
    (
        "compile this task with the `domain!` macro, or give the code to `pjp::files::Loader`",
        "give the functions with the keywords `terms`, `conditions`, `rules` and `predictors`",
    ),
    (
        "braces hold Rust code, which only the `domain!` macro can take",
        "braces are only for compiled tasks",
    ),
];

fn in_python(message: &impl ToString) -> String {
    PHRASES.iter().fold(message.to_string(), |text, (rust, python)| text.replace(rust, python))
}

/// An exception that Rust's `?` can make from each of pjp's errors.
pub struct Raised(PyErr);

pub type Result<T> = std::result::Result<T, Raised>;

/// The fields of a `pjp.Diagnostic`.
type Fields = (String, String, Option<String>, String, usize, usize);

pub fn fields(diagnostics: &Diagnostics) -> Vec<Fields> {
    let fields = |own: &pjp::files::Diagnostic| {
        (
            format!("{:?}", own.severity).to_lowercase(),
            in_python(&own.message),
            own.help.as_ref().map(in_python),
            own.file.clone(),
            own.line,
            own.column,
        )
    };
    diagnostics.as_slice().iter().map(fields).collect()
}

/// Raises each of these `warnings` through the module of that name.
pub fn warn(py: Python<'_>, warnings: &Diagnostics) -> PyResult<()> {
    if !warnings.as_slice().is_empty() {
        py.import("pjp._errors")?.call_method1("warn", (fields(warnings),))?;
    }
    Ok(())
}

impl From<Diagnostics> for Raised {
    fn from(diagnostics: Diagnostics) -> Self {
        Self(TaskError::new_err((in_python(&diagnostics), fields(&diagnostics))))
    }
}

impl From<pjp::Error> for Raised {
    fn from(error: pjp::Error) -> Self {
        let text = in_python(&error);
        Self(match error {
            pjp::Error::Invalid(failure) => InvalidPlan::new_err((text, failure.step)),
            pjp::Error::InvalidPolicy(failure) => InvalidPolicy::new_err((text, failure.steps)),
            pjp::Error::Unexpected { .. } => Unexpected::new_err(text),
            pjp::Error::Unsolvable => Unsolvable::new_err((text, 0)),
            pjp::Error::Stopped { limit, lower_bound, .. } => {
                let limit = if limit == Limit::AddressSpace { Limit::Memory } else { limit };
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
