//! Reading the texts that name a task's actions, queries and agents.

use std::sync::Arc;

use foldhash::HashMap;
use parking_lot::Mutex;
use pjp::files::{Agent, GroundAction, Loaded, Query, Source, State};
use pyo3::prelude::*;

use crate::calls::call;
use crate::convert::{Items, List, Value};
use crate::errors::{Result, warn};

/// A program that writes more different texts than this is not repeating itself.
const MOST_KEPT: usize = 1 << 14;

/// A task, which reads each text once. Reading takes longer than a step.
pub struct Reader {
    pub loaded: Loaded,
    steps: Kept<Vec<GroundAction>>,
    queries: Kept<Query>,
}

struct Kept<T>(Mutex<HashMap<String, Arc<T>>>);

impl<T> Kept<T> {
    fn get(&self, text: &str, read: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let mut all = self.0.lock();
        if let Some(known) = all.get(text) {
            return Ok(Arc::clone(known));
        }
        if all.len() >= MOST_KEPT {
            all.clear();
        }
        Ok(Arc::clone(all.entry(text.into()).or_insert(Arc::new(read()?))))
    }
}

/// The text of a plan file, or one text for each step.
pub enum Steps {
    File(String),
    Each(Vec<String>),
}

impl FromPyObject<'_, '_> for Steps {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        object
            .extract()
            .map(Self::File)
            .or_else(|_| object.extract().map(|List(each)| Self::Each(each)))
    }
}

impl Reader {
    pub fn new(loaded: Loaded) -> Self {
        Self { loaded, steps: Kept(Mutex::default()), queries: Kept(Mutex::default()) }
    }

    /// The actions of the one step that is written as `text`.
    pub fn step(&self, text: &str) -> Result<Arc<Vec<GroundAction>>> {
        self.steps.get(text, || {
            match <[_; 1]>::try_from(self.loaded.read_steps(&Source::new("<action>", text))?) {
                Ok([step]) => Ok(step),
                Err(_) => Ok(vec![self.loaded.action(text)?]),
            }
        })
    }

    /// The action that is written as `text`.
    pub fn action(&self, text: &str) -> Result<GroundAction> {
        match &self.step(text)?[..] {
            [only] => Ok(only.clone()),
            _ => Ok(self.loaded.action(text)?),
        }
    }

    pub fn query(&self, text: &str) -> Result<Arc<Query>> {
        self.queries.get(text, || Ok(self.loaded.query(text)?))
    }

    /// Reads `steps`, and raises the warnings about them.
    pub fn plan(&self, py: Python<'_>, steps: &Steps) -> Result<Vec<GroundAction>> {
        match steps {
            Steps::File(text) => {
                let (plan, warnings) =
                    call(py, || Ok(self.loaded.read_one_plan(&Source::new("<plan>", text))?))?;
                warn(py, &warnings)?;
                Ok(plan)
            }
            Steps::Each(texts) => call(py, || texts.iter().map(|text| self.action(text)).collect()),
        }
    }

    /// As [`plan`](Self::plan), where a step may have several actions.
    pub fn history(&self, py: Python<'_>, steps: &Steps) -> Result<Vec<Vec<GroundAction>>> {
        match steps {
            Steps::File(text) => {
                let (steps, warnings) =
                    call(py, || Ok(self.loaded.read_history(&Source::new("<plan>", text))?))?;
                warn(py, &warnings).map(|()| steps).map_err(Into::into)
            }
            Steps::Each(texts) => call(py, || {
                texts.iter().map(|text| self.step(text).map(Arc::unwrap_or_clone)).collect()
            }),
        }
    }

    /// What `get` gives for each variable.
    pub fn table(
        &self,
        get: impl Fn(&str) -> std::result::Result<pjp::Value, pjp::Error>,
    ) -> Result<Items<String, Value>> {
        let entry = |name: String| Ok(get(&name).map(|value| (name.clone(), Value(value)))?);
        self.loaded.variables().map(entry).collect::<Result<_>>().map(Items)
    }
}

pub fn agents(loaded: &Loaded, chain: &[String]) -> Result<Vec<Agent>> {
    chain.iter().map(|name| Ok(loaded.agent(name)?)).collect()
}

pub fn set_all(state: &mut State, values: &Items<String, Value>) -> Result<()> {
    values.0.iter().try_for_each(|(variable, value)| Ok(state.set(variable, value.0.clone())?))
}
