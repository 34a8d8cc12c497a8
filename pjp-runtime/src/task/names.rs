//! A task's variables, values, actions and chains as they are written.

use std::fmt::{self, Write as _};

use super::ids::{AgentId, Happening, SymbolId, VarId};
use super::logic::{Link, Stance};
use super::number::NONE;
use super::range::Range;
use super::signature::Signature;
use super::truth::Truth;
use super::value::Value;

/// More names of missing values than this would bury the cause.
const MAX_NAMED: usize = 3;

impl Signature {
    /// `var` as it is written, such as `(owns a sa)`.
    #[must_use]
    pub fn name(&self, var: VarId) -> String {
        let mut name = format!("({}", self.function(var).name);
        if self.is_unlisted(var) {
            return name + " ...)";
        }
        for argument in self.arguments(var) {
            name.push(' ');
            name.push_str(&self.symbols[argument.index()]);
        }
        name + ")"
    }

    /// The step with these `words` as a plan writes it, without the outer brackets.
    pub(crate) fn step_name(&self, words: &[u32]) -> String {
        step_of(self.split_actions(words).map(|action| self.action_name(action)).collect())
    }

    /// The action with these words as it is written, such as `walk ann hall`.
    pub(crate) fn action_name(&self, words: &[u32]) -> String {
        let arguments = words[1..].iter().map(|&symbol| &self.symbols[symbol as usize]);
        arguments.fold(self.actions[words[0] as usize].name.clone(), |name, argument| {
            name + " " + argument
        })
    }

    /// A ground process or event as it is written, such as `walk g1`.
    pub(crate) fn happening_name(&self, happening: Happening) -> String {
        let name = self.schemas[happening.schema as usize].name.clone();
        let arguments = self.happening_arguments(happening).into_iter();
        arguments.fold(name, |name, argument| name + " " + &self.symbols[argument.index()])
    }

    /// The names of these `agents`.
    pub(crate) fn agent_names(&self, agents: impl IntoIterator<Item = AgentId>) -> Vec<String> {
        agents.into_iter().map(|agent| self.symbols[agent.index()].clone()).collect()
    }

    /// The uncertain variables by name. All those of a function with several stand as its name.
    pub(crate) fn uncertain_names(&self) -> Vec<String> {
        let function = |var: &VarId| self.variables[var.index()].function;
        let names = |own: &[VarId]| match own {
            [first, _, ..] if own.len() == self.variables_of(function(first)).count() => {
                vec![self.function(*first).name.clone()]
            }
            _ => own.iter().map(|&var| self.name(var)).collect(),
        };
        self.uncertain.chunk_by(|a, b| function(a) == function(b)).flat_map(names).collect()
    }

    /// A chain of perspectives as a query string, such as `b[a] b[c]`.
    pub(crate) fn query(&self, chain: &[Link]) -> String {
        let mut query = String::new();
        for link in chain {
            let members = link.observer.members();
            let names: Vec<_> = members.map(|agent| &*self.symbols[agent.index()]).collect();
            let space = if query.is_empty() { "" } else { " " };
            let pooled = if names.len() > 1 { "d" } else { "" };
            let mode = if link.stance == Stance::Belief { 'b' } else { 's' };
            let _ = write!(query, "{space}{pooled}{mode}[{}]", names.join(","));
        }
        query
    }

    /// A stored value of `var`, with its name if it is a symbol.
    #[must_use]
    pub fn value(&self, var: VarId, stored: f64) -> Value {
        match self.range(var) {
            _ if stored.is_nan() => Value::None,
            Range::Boolean => Value::Truth(Truth::from(stored == 1.0)),
            Range::Symbols(_) => Value::Symbol(self.symbols[stored as usize].clone()),
            Range::Integer { .. } | Range::Real { .. } => Value::Number(stored),
        }
    }

    /// The stored form of `value` for `var`, if it is of the right kind. It may be out of range.
    pub fn stored(
        &self,
        var: VarId,
        value: &Value,
        symbol: impl FnOnce(&str) -> Option<SymbolId>,
    ) -> Option<f64> {
        match (value, self.range(var)) {
            (Value::None, _) => Some(NONE),
            (Value::Truth(Truth::False), Range::Boolean) => Some(0.0),
            (Value::Truth(Truth::True), Range::Boolean) => Some(1.0),
            (Value::Symbol(name), Range::Symbols(_)) => symbol(name).map(|symbol| symbol.0.into()),
            (Value::Number(number), Range::Integer { .. } | Range::Real { .. }) => {
                number.is_finite().then_some(number + 0.0)
            }
            _ => None,
        }
    }

    /// Writes each variable's name and value as an entry of a map.
    ///
    /// # Errors
    ///
    /// If the formatter fails.
    pub fn debug(
        &self,
        f: &mut fmt::Formatter<'_>,
        mut value: impl FnMut(VarId) -> f64,
    ) -> fmt::Result {
        let mut map = f.debug_map();
        for var in self.ids().filter(|&var| !self.is_unlisted(var)) {
            map.entry(
                &format_args!("{}", self.name(var)),
                &format_args!("{}", self.value(var, value(var))),
            );
        }
        map.finish()
    }

    /// A range as it is written in `:ranges`.
    #[must_use]
    pub fn describe(&self, range: &Range) -> String {
        match range {
            Range::Boolean => "true or false".into(),
            Range::Integer { low, high } => format!("integer [{low},{high}]"),
            Range::Real { low: f64::MIN, high: f64::MAX, .. } => "any finite number".into(),
            Range::Real { low, high, .. } => format!("real [{low},{high}]"),
            Range::Symbols(symbols) => {
                let names: Vec<_> = symbols.iter().map(|s| &*self.symbols[s.index()]).collect();
                format!("enumerate [{}]", names.join(","))
            }
        }
    }

    /// Says that `reader` needs the `missing` variables, if there are any.
    pub(crate) fn describe_missing(&self, reader: &str, mut missing: Vec<VarId>) -> Option<String> {
        missing.sort_unstable();
        missing.dedup();
        let names: Vec<_> = missing.iter().take(MAX_NAMED).map(|&var| self.name(var)).collect();
        let verb = if names.len() > 1 { "have" } else { "has" };
        (!names.is_empty())
            .then(|| format!("{reader} needs {}, which {verb} no value", names.join(" and ")))
    }
}

/// The step of these `actions`: `go ann hall` for one, and else `and (go ann hall) (go bob yard)`.
pub(crate) fn step_of(actions: Vec<String>) -> String {
    match <[_; 1]>::try_from(actions) {
        Ok([only]) => only,
        Err(all) => all.iter().fold("and".to_owned(), |step, action| step + " (" + action + ")"),
    }
}
