//! Values, agents and actions as text, and finding them again in a task.

use foldhash::HashMap;

use crate::api::error::Error;
use crate::api::state::can_hold;
use crate::task::{AgentId, Signature, SymbolId, Value, VarId};

/// What did not come over unchanged from a run that was saved with another task.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// The variables that the task no longer has, such as `(door)`.
    pub dropped: Vec<String>,
    /// The variables that have the problem's starting value at some time, or that of their rule: those that
    /// are new, and those that cannot hold what was saved.
    pub defaulted: Vec<String>,
    /// The actions that the task no longer has. Their steps stay, and no one has witnessed them.
    pub dropped_actions: Vec<String>,
}

pub(super) fn write_value(signature: &Signature, var: VarId, stored: f64) -> String {
    match signature.value(var, stored) {
        Value::Number(number) => format!("{number:?}"),
        Value::Symbol(name) => format!("'{name}'"),
        other => other.to_string(),
    }
}

pub(super) fn read_value(text: &str) -> Result<Value, Error> {
    match text {
        "none" => Some(Value::None),
        "true" | "false" => Some(Value::from(text == "true")),
        _ if let Some(quoted) = text.strip_prefix('\'') => {
            quoted.strip_suffix('\'').map(Value::from)
        }
        _ => text.parse().ok().map(Value::Number),
    }
    .ok_or_else(damaged)
}

/// The step with these `words`: nothing, one action, or several that each stand in brackets.
pub(super) fn write_step(signature: &Signature, words: &[u32]) -> String {
    let names: Vec<_> =
        signature.split_actions(words).map(|own| signature.action_name(own)).collect();
    if names.len() > 1 { format!("({})", names.join(") (")) } else { names.concat() }
}

/// The text of each action in a step that was written so.
pub(super) fn read_step(text: &str) -> impl Iterator<Item = &str> {
    let several = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    several.unwrap_or(text).split(") (").filter(|action| !action.is_empty())
}

pub(super) fn damaged() -> Error {
    Error::Save { message: "it is damaged, or is no saved run".into() }
}

/// Finds in a task what a saved run names.
pub(crate) struct Names<'a> {
    pub signature: &'a Signature,
    /// For each saved variable, the task's.
    pub variables: Vec<Option<VarId>>,
    symbols: HashMap<&'a str, SymbolId>,
}

impl<'a> Names<'a> {
    pub fn new(signature: &'a Signature, saved: &[String]) -> Self {
        let own: HashMap<_, _> = signature.ids().map(|var| (signature.name(var), var)).collect();
        Self {
            signature,
            variables: saved.iter().map(|name| own.get(name).copied()).collect(),
            symbols: signature
                .symbols
                .iter()
                .map(|name| &**name)
                .zip((0..).map(SymbolId))
                .collect(),
        }
    }

    /// The task's variable for the saved one at this `position`.
    pub fn variable(&self, position: usize) -> Result<Option<VarId>, Error> {
        self.variables.get(position).copied().ok_or_else(damaged)
    }

    /// The stored form of `value`, if it is of the kind that `var` has. A belief may be out of range.
    pub fn believed(&self, var: VarId, value: &Value) -> Option<f64> {
        self.signature.stored(var, value, |name| self.symbols.get(name).copied())
    }

    /// The stored form of `value`, if `var` can hold it.
    pub fn stored(&self, var: VarId, value: Value) -> Result<f64, Error> {
        let stored =
            self.believed(var, &value).filter(|&stored| can_hold(self.signature, var, stored));
        stored.ok_or_else(|| Error::out_of_range(self.signature, var, value))
    }

    pub fn agents(&self, names: &[String]) -> Option<Vec<AgentId>> {
        let agent = |name: &String| {
            self.symbols
                .get(&**name)
                .filter(|symbol| symbol.index() < self.signature.agents)
                .map(|symbol| AgentId(symbol.0))
        };
        names.iter().map(agent).collect()
    }

    /// The words of the action that is written as `text`.
    pub fn action(&self, text: &str) -> Option<Vec<u32>> {
        let mut words = text.split(' ');
        let name = words.next()?;
        let (position, schema) =
            (0..).zip(&self.signature.actions).find(|(_, schema)| schema.name == name)?;
        let arguments: Vec<_> =
            words.map(|word| self.symbols.get(word).copied()).collect::<Option<_>>()?;
        let mut types = schema.parameters.iter().zip(&arguments);
        let fits = arguments.len() == schema.parameters.len()
            && types.all(|(ty, argument)| {
                self.signature.types[ty.index()].binary_search(argument).is_ok()
            });
        fits.then(|| {
            [position].into_iter().chain(arguments.iter().map(|argument| argument.0)).collect()
        })
    }
}
