//! What a chain of agents believes, as a mapping.

use std::sync::{Arc, OnceLock};

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFrozenSet, PyIterator, PyList, PyMapping, PyString, PyType};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use crate::convert::{Items, Value};
use crate::errors::Result;
use crate::shared::{Picture, Shared, Table, moment};

/// What a chain of agents believed at one time: a mapping from each variable to its value, which never changes.
#[pyclass(frozen, mapping, module = "pjp")]
pub struct Beliefs {
    /// The run that it reads from, with the task whose code that shares.
    source: Option<(Arc<Shared>, Py<PyAny>)>,
    picture: Arc<Picture>,
}

impl Beliefs {
    pub fn reading(run: Arc<Shared>, task: Py<PyAny>, picture: Arc<Picture>) -> Self {
        Self { source: Some((run, task)), picture }
    }

    pub fn of(table: Table) -> Self {
        let picture = Picture { kept: OnceLock::from(Ok(table)), ..Picture::default() };
        Self { source: None, picture: Arc::new(picture) }
    }

    /// What `of_table` makes of it if it is kept, and else what `of_run` does.
    fn look<T: Send>(
        &self,
        py: Python<'_>,
        of_table: impl FnOnce(&Table) -> T + Send,
        of_run: impl FnOnce(&Shared, pjp::Moment<'_, pjp::files::Task>) -> Result<T> + Send,
    ) -> Result<T> {
        let Picture { time, kept, .. } = &*self.picture;
        let of_kept = |kept: &std::result::Result<Table, pjp::Error>| {
            Ok(kept.as_ref().map(of_table).map_err(Clone::clone)?)
        };
        match (&self.source, kept.get()) {
            (_, Some(kept)) => of_kept(kept),
            (Some((shared, _)), None) => shared.read(py, |run| match kept.get() {
                Some(kept) => of_kept(kept),
                None => of_run(shared, moment(run, Some(*time), false)?),
            }),
            (None, None) => unreachable!("beliefs with no run are kept"),
        }
    }

    /// The value of `variable`, or the error that says why there is no such variable.
    fn find(&self, py: Python<'_>, variable: &str) -> Result<PyResult<Value>> {
        let of_table = |table: &Table| {
            let found = table.get(variable).or_else(|| table.get(&as_listed(variable)));
            found.cloned().map(Value).ok_or_else(|| PyKeyError::new_err(variable.to_owned()))
        };
        self.look(py, of_table, |shared, moment| {
            let beliefs = moment.try_believed_by(self.picture.chain.iter().copied())?;
            match beliefs.get(variable) {
                Ok(value) => Ok(Ok(Value(value))),
                Err(error) if shared.reader.loaded.variable(variable).is_ok() => Err(error.into()),
                Err(error) => Ok(Err(PyKeyError::new_err(error.to_string()))),
            }
        })
    }

    fn dict<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        let table = self.look(py, Clone::clone, |shared, moment| {
            Ok(self.picture.table(&shared.reader, moment)?)
        })?;
        Ok(Items(table.into_iter().map(|(name, value)| (name, Value(value))).collect())
            .into_pyobject(py)?)
    }
}

/// A variable such as `Said  sa` in the form in which a task lists it.
fn as_listed(variable: &str) -> String {
    let words = variable
        .split(|c: char| c.is_whitespace() || "(),".contains(c))
        .filter(|word| !word.is_empty());
    format!("({})", words.collect::<Vec<_>>().join(" ").to_lowercase())
}

#[pymethods]
impl Beliefs {
    #[new]
    fn new(values: Items<String, Bound<'_, PyAny>>) -> PyResult<Self> {
        let entry =
            |(name, value): (String, Bound<'_, PyAny>)| Ok((name, Value::of_result(&value)?.0));
        values.0.into_iter().map(entry).collect::<PyResult<_>>().map(Self::of)
    }

    fn __getitem__(&self, py: Python<'_>, variable: &str) -> Result<Value> {
        Ok(self.find(py, variable)??)
    }

    fn __contains__(&self, variable: &Bound<'_, PyAny>) -> Result<bool> {
        let Ok(name) = variable.cast::<PyString>() else { return Ok(false) };
        Ok(self.find(variable.py(), &name.to_cow()?)?.is_ok())
    }

    /// The value of a variable, or `default` if there is no such variable.
    #[pyo3(signature = (variable, /, default = None))]
    fn get<'py>(
        &self,
        variable: &Bound<'py, PyAny>,
        default: Option<Bound<'py, PyAny>>,
    ) -> Result<Option<Bound<'py, PyAny>>> {
        let (py, Ok(name)) = (variable.py(), variable.cast::<PyString>()) else {
            return Ok(default);
        };
        let Ok(value) = self.find(py, &name.to_cow()?)? else { return Ok(default) };
        Ok(Some(value.into_pyobject(py)?))
    }

    /// The variables, as a list.
    fn keys(&self) -> Vec<String> {
        match (&self.source, self.picture.kept.get()) {
            (Some((shared, _)), _) => shared.reader.loaded.variables().collect(),
            (None, kept) => kept.into_iter().flatten().flat_map(Table::keys).cloned().collect(),
        }
    }

    /// The values, in the order of the variables.
    fn values<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(self.dict(py)?.call_method0("values")?)
    }

    /// Each variable with its value.
    fn items<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(self.dict(py)?.call_method0("items")?)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, self.keys())?.try_iter()
    }

    fn __len__(&self) -> usize {
        self.keys().len()
    }

    fn __eq__<'py>(&self, other: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
        let py = other.py();
        let Ok(other) = other.cast::<PyMapping>() else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Ok(self
            .dict(py)?
            .eq(PyDict::from_sequence(other.items()?.as_any())?)?
            .into_bound_py_any(py)?)
    }

    fn __hash__(&self, py: Python<'_>) -> Result<isize> {
        Ok(PyFrozenSet::new(py, self.dict(py)?.items())?.hash()?)
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> Result<(Bound<'py, PyType>, (Bound<'py, PyDict>,))> {
        Ok((py.get_type::<Self>(), (self.dict(py)?,)))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        self.source.iter().try_for_each(|(_, task)| visit.call(task))
    }

    fn __repr__(&self, py: Python<'_>) -> Result<String> {
        Ok(format!("Beliefs({})", self.dict(py)?))
    }
}
