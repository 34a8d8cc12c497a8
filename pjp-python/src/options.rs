//! Keyword arguments that several methods share.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The keyword arguments that have not yet been read.
pub struct Options<'py>(Option<Bound<'py, PyDict>>);

impl<'py> Options<'py> {
    pub fn new(all: Option<&Bound<'py, PyDict>>) -> PyResult<Self> {
        all.map(PyDictMethods::copy).transpose().map(Self)
    }

    /// The argument of this `name`, unless it is missing or `None`.
    pub fn take<T: FromPyObjectOwned<'py>>(&mut self, name: &str) -> PyResult<Option<T>> {
        let Some(all) = self.0.as_ref().filter(|all| !all.is_empty()) else { return Ok(None) };
        let Some(value) = all.get_item(name)? else { return Ok(None) };
        all.del_item(name)?;
        value.extract::<Option<T>>().map_err(|error| {
            let cause = error.into().value(all.py()).to_string();
            PyTypeError::new_err(match cause.strip_prefix("this ") {
                Some(rest) => format!("{name} {rest}"),
                None => format!("argument '{name}': {cause}"),
            })
        })
    }

    /// The same of a collection, which is empty if it is missing.
    pub fn all<T: FromPyObjectOwned<'py> + Default>(&mut self, name: &str) -> PyResult<T> {
        self.take(name).map(Option::unwrap_or_default)
    }

    /// Fails if any is left.
    pub fn finish(self) -> PyResult<()> {
        let left = self.0.and_then(|all| all.keys().iter().next());
        left.map_or(Ok(()), |name| {
            Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'")))
        })
    }
}
