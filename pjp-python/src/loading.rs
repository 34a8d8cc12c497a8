//! From texts and keyword arguments to a problem.

use std::sync::Arc;

use pjp::files::{Loaded, Loader, Source, Task};
use pjp::{Observation, Problem, Semantics, Time};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::calls::{call, call_back};
use crate::convert::{Items, List, Value};
use crate::errors::Result;
use crate::options::Options;

/// A user's function. The task's code shares it with the `pjp.Task`, which shows it to the garbage collector.
pub type Function = Arc<Py<PyAny>>;

/// A key of `priors`.
struct Believers(Vec<String>);

impl FromPyObject<'_, '_> for Believers {
    type Error = PyErr;

    fn extract(key: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let text = || {
            format!("a key of priors is a tuple of agents, such as ('ann',), and not {:?}", *key)
        };
        key.extract().map(Self).map_err(|_| PyTypeError::new_err(text()))
    }
}

/// Loads the task in the `sources`, each of which is a name and a file's bytes. The user's
/// functions are added to `functions`.
pub fn load(
    py: Python<'_>,
    sources: &[(String, Vec<u8>)],
    mut options: Options<'_>,
    functions: &mut Vec<Function>,
) -> Result<(Loaded, Problem<Task>)> {
    let sources = sources.iter().map(|(name, bytes)| Ok(Source::read(name, &bytes[..])?));
    let mut loader = Loader::new(sources.collect::<Result<Vec<_>>>()?);
    if let Some(name) = options.take::<String>("semantics")? {
        let refuse = || {
            PyValueError::new_err(format!(
                "semantics is 'pjp', 'jp' or 'forward', and not '{name}'"
            ))
        };
        loader = loader.semantics(Semantics::named(&name).ok_or_else(refuse)?);
    }
    for (name, ty) in options.all::<Items<String, String>>("agents")?.0 {
        loader = loader.agent(&name, &ty);
    }
    for (name, ty) in options.all::<Items<String, String>>("objects")?.0 {
        loader = loader.object(&name, &ty);
    }
    for (variable, Value(value)) in options.all::<Items<String, Value>>("values")?.0 {
        loader = loader.value(&variable, value);
    }
    let complete = with_functions(loader, &mut options, functions)?;
    let priors: Items<Believers, Items<String, Value>> = options.all("priors")?;
    let coefficients: Items<String, List<f64>> = options.all("coefficients")?;
    let limit = options.take("max_possibilities")?;
    options.finish()?;

    call(py, || {
        let task = complete.load()?;
        let mut problem = limit.into_iter().fold(task.problem(), Problem::with_possibility_limit);
        for (Believers(chain), expected) in priors.0 {
            let chain = crate::text::agents(&task, &chain)?;
            for (variable, Value(value)) in expected.0 {
                problem =
                    problem.with_prior(chain.iter().copied(), task.variable(&variable)?, value)?;
            }
            // Under any semantics but `forward` this fails, as each later call would.
            _ = problem.after(&[])?;
        }
        for (variable, List(numbers)) in coefficients.0 {
            problem = problem.with_coefficients(task.variable(&variable)?, &numbers)?;
        }
        Ok((task, problem))
    })
}

fn with_functions(
    mut loader: Loader,
    options: &mut Options<'_>,
    functions: &mut Vec<Function>,
) -> PyResult<Loader> {
    let mut named = |keyword| -> PyResult<Vec<(String, Function)>> {
        let Items::<String, Py<PyAny>>(all) = options.all(keyword)?;
        let all: Vec<_> =
            all.into_iter().map(|(name, function)| (name, Arc::new(function))).collect();
        functions.extend(all.iter().map(|(_, function)| Arc::clone(function)));
        Ok(all)
    };
    for (declaration, function) in named("terms")? {
        loader = loader.term(&declaration, move |values| {
            call_back(|py| applied(function.bind(py), values)?.extract())
        });
    }
    for (declaration, function) in named("conditions")? {
        loader = loader.condition(&declaration, move |values| {
            call_back(|py| applied(function.bind(py), values)?.extract())
        });
    }
    for (name, function) in named("rules")? {
        loader = loader.rule(&name, move |coefficients: &[f64], time: Time| {
            call_back(|py| function.bind(py).call1((coefficients, time.0))?.extract::<f64>())
        });
    }
    for (name, function) in named("predictors")? {
        loader = loader.predictor(
            &name,
            move |seen: &[Observation], known: &[Option<f64>], time: Time| {
                let seen: Vec<_> = seen.iter().map(|one| (one.time.0, one.value)).collect();
                call_back(|py| {
                    function.bind(py).call1((seen, known, time.0))?.extract::<Option<f64>>()
                })
            },
        );
    }
    Ok(loader)
}

fn applied<'py>(
    function: &Bound<'py, PyAny>,
    values: &[pjp::Value],
) -> PyResult<Bound<'py, PyAny>> {
    function.call1(PyTuple::new(function.py(), values.iter().cloned().map(Value))?)
}
