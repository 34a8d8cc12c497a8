//! Reading the texts that name a task's actions, queries and agents.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use pjp::files::{Agent, GroundAction, Loaded, Query, Source, State};
use pyo3::prelude::*;

use crate::convert::{Items, Value};
use crate::errors::Result;

/// A program that writes more different texts than this is not repeating itself.
const MOST_KEPT: usize = 1 << 14;

/// A task, which reads each text once. Reading takes longer than a step.
pub struct Reader {
    pub loaded: Loaded,
    actions: Kept<GroundAction>,
    queries: Kept<Query>,
}

struct Kept<T>(Mutex<HashMap<String, Arc<T>>>);

impl<T> Kept<T> {
    fn get(&self, text: &str, read: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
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
#[derive(FromPyObject)]
pub enum Steps {
    #[pyo3(annotation = "str")]
    File(String),
    #[pyo3(annotation = "Sequence[str]")]
    Each(Vec<String>),
}

impl Reader {
    pub fn new(loaded: Loaded) -> Self {
        Self { loaded, actions: Kept(Mutex::default()), queries: Kept(Mutex::default()) }
    }

    pub fn action(&self, text: &str) -> Result<Arc<GroundAction>> {
        self.actions.get(text, || Ok(self.loaded.action(text)?))
    }

    pub fn query(&self, text: &str) -> Result<Arc<Query>> {
        self.queries.get(text, || Ok(self.loaded.query(text)?))
    }

    pub fn plan(&self, steps: &Steps) -> Result<Vec<GroundAction>> {
        match steps {
            Steps::File(text) => Ok(self.loaded.read_plan(&Source::new("<plan>", text))?),
            Steps::Each(texts) => {
                texts.iter().map(|text| self.action(text).map(Arc::unwrap_or_clone)).collect()
            }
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
