//! Runs as data that can be stored.

use std::fmt;
use std::sync::Arc;

use foldhash::HashSet;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::carry::Names;
use super::error::{Error, check_usable};
use super::problem::{Declared, Problem};
use super::run::Run;
use super::state::check_state;
use crate::belief::{History, Past};
use crate::task::{Domain, Formula, NONE, Semantics, Signature, Time, Value, VarId, same};
use crate::world::Chosen;

/// The format that is written. Every earlier one is still read.
const VERSION: u32 = 1;

/// What a [`Run`] serialises as. [`Problem::restore`] makes a run of it again.
///
/// A run of a compiled task also deserialises directly.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedRun {
    version: u32,
    task: String,
    semantics: String,
    variables: Vec<String>,
    /// Those that the program set, each with the position of its variable.
    coefficients: Vec<(usize, Vec<String>)>,
    started: usize,
    /// For each time, the position and the new value of each variable that changed. Values are
    /// text, since not every format gives a float back exactly.
    states: Vec<Vec<(usize, String)>>,
    checksum: String,
}

impl SavedRun {
    fn of<D>(Run { world, past, started, .. }: &Run<D>) -> Self {
        let signature = &world.signature;
        let changes = |time: usize| {
            let value = |time, var| past.get(Time(time), var);
            let changed = signature
                .ids()
                .filter(|&var| time == 0 || !same(value(time - 1, var), value(time, var)));
            changed
                .map(|var| (var.index(), write(&signature.value(var, value(time, var)))))
                .collect()
        };
        let numbers = |(var, numbers): (&VarId, &Vec<f64>)| {
            (var.index(), numbers.iter().map(|number| format!("{number:?}")).collect())
        };
        let mut saved = Self {
            version: VERSION,
            task: signature.name.clone(),
            semantics: world.semantics.name().to_owned(),
            variables: signature.ids().map(|var| signature.name(var)).collect(),
            coefficients: world.chosen.coefficients.iter().map(numbers).collect(),
            started: started.0,
            states: (0..past.len()).map(changes).collect(),
            checksum: String::new(),
        };
        saved.checksum = saved.checksum();
        saved
    }

    /// FNV-1a of all other fields. It is part of the format, so no library's hash can stand in.
    fn checksum(&self) -> String {
        let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
        let mut add = |field: &dyn fmt::Display| {
            for byte in field.to_string().bytes().chain([0]) {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
            }
        };
        add(&format_args!("{} {} {} {}", self.version, self.task, self.semantics, self.started));
        self.variables.iter().for_each(|name| add(name));
        for (position, numbers) in &self.coefficients {
            add(&format_args!("{position} {}", numbers.join(" ")));
        }
        for changes in &self.states {
            add(&changes.len());
            for (position, value) in changes {
                add(&format_args!("{position} {value}"));
            }
        }
        format!("{hash:016x}")
    }

    /// The variable of the task that each saved one is.
    fn match_variables(
        &self,
        signature: &Signature,
        names: &Names<'_>,
    ) -> Result<Vec<VarId>, Error> {
        let other = |detail: String| refusal(format!("it is for another task: {detail}"));
        if self.task != signature.name {
            return Err(other(format!("`{}`, and not `{}`", self.task, signature.name)));
        }
        let find = |name: &String| {
            names
                .variables
                .get(name)
                .copied()
                .ok_or_else(|| other(format!("it has {name}, and this task does not")))
        };
        let found = self.variables.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        let saved: HashSet<_> = found.iter().copied().collect();
        match signature.ids().find(|var| !saved.contains(var)) {
            Some(var) => Err(other(format!("it lacks {}", signature.name(var)))),
            None => Ok(found),
        }
    }
}

fn write(value: &Value) -> String {
    match value {
        Value::Number(number) => format!("{number:?}"),
        Value::Symbol(name) => format!("'{name}'"),
        other => other.to_string(),
    }
}

fn read(text: &str) -> Option<Value> {
    match text {
        "none" => Some(Value::None),
        "true" | "false" => Some(Value::from(text == "true")),
        _ if let Some(quoted) = text.strip_prefix('\'') => {
            quoted.strip_suffix('\'').map(Value::from)
        }
        _ => text.parse().ok().map(Value::Number),
    }
}

fn refusal(message: String) -> Error {
    Error::Save { message }
}

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// The run that was saved, with its semantics and coefficients unless this problem sets others.
    ///
    /// # Errors
    ///
    /// [`Error::Save`] if it is damaged, of a later format, or for a task with another name or
    /// other variables. [`Error::OutOfRange`] if a variable can no longer hold a value.
    pub fn restore(&self, saved: &SavedRun) -> Result<Run<D>, Error> {
        let damaged = || refusal("it is damaged, or is no saved run".into());
        if saved.version > VERSION {
            return Err(refusal(format!(
                "it has format {}, and this pjp reads up to {VERSION}",
                saved.version
            )));
        }
        if saved.checksum != saved.checksum() || saved.started >= saved.states.len() {
            return Err(damaged());
        }
        let signature = &self.start.world.signature;
        let names = Names::new(signature);
        let variables = saved.match_variables(signature, &names)?;
        let coefficients = saved.coefficients.iter().map(|(position, numbers)| {
            Some((
                *variables.get(*position)?,
                numbers.iter().map(|number| number.parse().ok()).collect::<Option<_>>()?,
            ))
        });
        let semantics = Some(Semantics::named(&saved.semantics).ok_or_else(damaged)?);
        let world = self.world_with(Chosen {
            semantics,
            coefficients: coefficients.collect::<Option<_>>().ok_or_else(damaged)?,
        })?;

        let (mut state, mut history) = (vec![NONE; signature.variables.len()], None::<History>);
        for changes in &saved.states {
            for (position, text) in changes {
                let (&var, value) = variables.get(*position).zip(read(text)).ok_or_else(damaged)?;
                state[var.index()] = names.stored(var, value)?;
            }
            match &mut history {
                Some(history) => history.push(&state),
                None => {
                    history =
                        Some(check_state(signature, &state).map(|()| History::new(state.clone()))?);
                }
            }
        }
        let past = Past::new(history.ok_or_else(damaged)?);
        Ok(Run::new(Arc::new(world), past).started_at(Time(saved.started)))
    }
}

impl<D> Serialize for Run<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        check_usable(&self.world).map_err(serde::ser::Error::custom)?;
        SavedRun::of(self).serialize(serializer)
    }
}

impl<'de, D: Declared> Deserialize<'de> for Run<D> {
    fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
        D::problem()
            .restore(&SavedRun::deserialize(deserializer)?)
            .map_err(serde::de::Error::custom)
    }
}
