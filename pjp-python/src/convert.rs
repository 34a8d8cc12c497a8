//! Values and plans between Python and pjp.

use pjp::files::GroundAction;
use pjp::{Plan, Statistics, Truth};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString, PyTuple};

/// `None`, a `bool`, a number, a name or `pjp.UNKNOWN`.
#[derive(Clone)]
pub struct Value(pub pjp::Value);

/// A class or a constant of the package's Python part.
pub fn defined<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("pjp._values")?.getattr(name)
}

impl FromPyObject<'_, '_> for Value {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(if object.is_none() {
            pjp::Value::None
        } else if object.is_instance_of::<PyBool>() {
            object.extract::<bool>()?.into()
        } else if object.is_instance_of::<PyString>() {
            object.extract::<String>()?.into()
        } else {
            let refuse = |_| {
                PyTypeError::new_err(format!(
                    "a value is None, a bool, a number or a name, and not {}",
                    *object
                ))
            };
            object.extract::<f64>().map_err(refuse)?.into()
        }))
    }
}

impl<'py> IntoPyObject<'py> for Value {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            pjp::Value::Number(number) => number.into_bound_py_any(py),
            pjp::Value::Symbol(name) => name.into_bound_py_any(py),
            pjp::Value::Truth(Truth::Unknown) => defined(py, "UNKNOWN"),
            pjp::Value::Truth(truth) => (truth == Truth::True).into_bound_py_any(py),
            _ => Ok(py.None().into_bound(py)),
        }
    }
}

/// A mapping's items, in its order.
pub struct Items<K, V>(pub Vec<(K, V)>);

impl<K, V> Default for Items<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'py, K: FromPyObjectOwned<'py>, V: FromPyObjectOwned<'py>> FromPyObject<'_, 'py>
    for Items<K, V>
{
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let items = object.cast::<pyo3::types::PyMapping>()?.items()?;
        items.iter().map(|item| item.extract()).collect::<PyResult<_>>().map(Self)
    }
}

impl<'py, K: IntoPyObject<'py>, V: IntoPyObject<'py>> IntoPyObject<'py> for Items<K, V> {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        pyo3::types::IntoPyDict::into_py_dict(self.0, py)
    }
}

pub fn names(actions: &[GroundAction]) -> Vec<String> {
    actions.iter().map(ToString::to_string).collect()
}

/// A `pjp.Plan`.
pub fn plan<'py>(
    py: Python<'py>,
    plan: &Plan<GroundAction>,
    statistics: &Statistics,
) -> PyResult<Bound<'py, PyAny>> {
    let steps = PyTuple::new(py, names(plan))?;
    defined(py, "Plan")?.call1((
        steps,
        plan.cost(),
        plan.is_cheapest(),
        statistics.generated,
        statistics.elapsed.as_secs_f64(),
    ))
}
