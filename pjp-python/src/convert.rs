//! Values and plans between Python and pjp.

use pjp::files::GroundAction;
use pjp::wants::Motive;
use pjp::{Plan, Reading, Statistics, Truth};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyString, PyTuple};

/// `None`, a `bool`, a number, a name or `pjp.UNKNOWN`. The scalars of `numpy` count as these.
#[derive(Clone)]
pub struct Value(pub pjp::Value);

/// A class or a constant of the package's Python part.
pub fn defined<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("pjp._values")?.getattr(name)
}

/// The dicts and lists that a JSON `text` stands for.
pub fn from_json<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("json")?.call_method1("loads", (text,))
}

impl FromPyObject<'_, '_> for Value {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(if object.is_none() {
            pjp::Value::None
        } else if let Ok(number) = object.cast::<PyFloat>() {
            number.value().into()
        } else if object.is_instance_of::<PyString>() {
            object.extract::<String>()?.into()
        } else if let Ok(truth) = object.extract::<bool>() {
            truth.into()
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

impl Value {
    /// A value that pjp gave, which may be `pjp.UNKNOWN`.
    pub fn of_result(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let is_unknown = object.is(defined(object.py(), "UNKNOWN")?);
        if is_unknown { Ok(Self(pjp::Value::Truth(Truth::Unknown))) } else { object.extract() }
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

/// The items of a mapping, or of anything else that has them, in its order.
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
        let items = object.getattr(pyo3::intern!(object.py(), "items")).map_err(|_| {
            PyTypeError::new_err(format!("this takes a mapping, and not {:?}", *object))
        })?;
        items.call0()?.try_iter()?.map(|item| item?.extract()).collect::<PyResult<_>>().map(Self)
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

/// A chain of agents, as their names or as one text with spaces between those.
pub struct Chain(pub Vec<String>);

impl FromPyObject<'_, '_> for Chain {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(text) = object.extract::<String>() {
            return Ok(Self(text.split_whitespace().map(str::to_owned).collect()));
        }
        let refuse = |_| {
            PyTypeError::new_err(format!("a chain is a tuple of agents, and not {:?}", *object))
        };
        object.extract().map(Self).map_err(refuse)
    }
}

/// A list. One string is refused, since it would be read as its characters.
pub struct List<T>(pub Vec<T>);

impl<'py, T: FromPyObjectOwned<'py>> FromPyObject<'_, 'py> for List<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let items = object.try_iter().ok().filter(|_| !object.is_instance_of::<PyString>());
        let items = items.ok_or_else(|| {
            PyTypeError::new_err(format!("this takes a list, and not {:?}", *object))
        })?;
        items.map(|item| item?.extract().map_err(Into::into)).collect::<PyResult<_>>().map(Self)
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

/// A `pjp.Motive`.
pub fn motive(py: Python<'_>, motive: Motive<String>) -> PyResult<Bound<'_, PyAny>> {
    let (text, Motive { agent, action, gain, reason, wants, false_beliefs, hopes, .. }) =
        (motive.to_string(), motive);
    let values = |all: Vec<Reading>| {
        Items(all.into_iter().map(|own| (own.variable, Value(own.value))).collect())
    };
    let (reason, wants) = (PyTuple::new(py, reason)?, PyTuple::new(py, wants)?);
    defined(py, "Motive")?.call1((
        agent,
        action,
        gain,
        reason,
        wants,
        values(false_beliefs),
        values(hopes),
        text,
    ))
}
