//! The tables that describe a task's variables.

use std::fmt::Write as _;

use smallvec::SmallVec;

use super::ids::{FunctionId, SymbolId, TypeId, VarId};
use super::logic::{Stance, Step};
use super::range::Range;
use super::rule::VariableRule;
use super::truth::Truth;
use super::value::Value;

/// What a function's visibility depends on. It decides which shortcuts are exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observability {
    /// The same in every perspective: always observed, and never the target of hearsay.
    Public,
    /// Its visibility reads only [`Public`](Self::Public) functions.
    ByPublic,
    /// Its visibility reads functions that some agents may not see, but not the function itself.
    ByHidden,
    /// Its visibility reads the function itself, so a belief about it can be dropped.
    ByItself,
}

/// A function or a predicate. Its variables are numbered consecutively, last argument fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// The name, in lower case.
    pub name: String,
    /// The type of each argument.
    pub parameters: Vec<TypeId>,
    /// Its first variable.
    pub first: VarId,
    /// The values it may take.
    pub range: Range,
    /// What its visibility depends on.
    pub observability: Observability,
}

/// A state variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The function it belongs to.
    pub function: FunctionId,
    /// Its position in [`Signature::rules`].
    pub rule: u32,
}

/// The names, ranges and rules of a task.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signature {
    /// The names of the agents, then the other objects, then the other symbols.
    pub symbols: Vec<String>,
    /// The number of agents.
    pub agents: usize,
    /// The objects of each type, in ascending order.
    pub types: Vec<Vec<SymbolId>>,
    /// The functions and predicates.
    pub functions: Vec<Function>,
    /// The state variables.
    pub variables: Vec<Variable>,
    /// The rules that variables refer to.
    pub rules: Vec<VariableRule>,
}

impl Signature {
    /// Every variable.
    pub fn ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.variables.len()).map(VarId::new)
    }

    /// The function that `var` belongs to.
    #[inline]
    #[must_use]
    pub fn function(&self, var: VarId) -> &Function {
        &self.functions[self.variables[var.index()].function.index()]
    }

    /// The range of `var`.
    #[inline]
    #[must_use]
    pub fn range(&self, var: VarId) -> &Range {
        &self.function(var).range
    }

    /// The rule of `var`.
    #[inline]
    #[must_use]
    pub fn rule(&self, var: VarId) -> &VariableRule {
        &self.rules[self.variables[var.index()].rule as usize]
    }

    /// The variables of one function.
    pub fn variables_of(&self, function: FunctionId) -> impl Iterator<Item = VarId> + use<> {
        let next = self.functions.get(function.index() + 1);
        let end = next.map_or(self.variables.len(), |next| next.first.index());
        (self.functions[function.index()].first.index()..end).map(VarId::new)
    }

    /// The objects that `var` applies its function to.
    #[must_use]
    pub fn arguments(&self, var: VarId) -> SmallVec<[SymbolId; 4]> {
        let function = self.function(var);
        let mut offset = var.index() - function.first.index();
        let mut arguments = SmallVec::new();
        for parameter in function.parameters.iter().rev() {
            let members = &self.types[parameter.index()];
            arguments.push(members[offset % members.len()]);
            offset /= members.len();
        }
        arguments.reverse();
        arguments
    }

    /// The variable `(function arguments)`, if the arguments have the right types.
    pub fn variable(
        &self,
        function: FunctionId,
        arguments: impl IntoIterator<Item = SymbolId>,
    ) -> Option<VarId> {
        let function = &self.functions[function.index()];
        let mut offset = 0;
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let members = &self.types[parameter.index()];
            offset = offset * members.len() + members.binary_search(&argument).ok()?;
        }
        Some(VarId::new(function.first.index() + offset))
    }

    /// `var` as it is written, such as `(owns a sa)`.
    #[must_use]
    pub fn name(&self, var: VarId) -> String {
        let mut name = format!("({}", self.function(var).name);
        for argument in self.arguments(var) {
            name.push(' ');
            name.push_str(&self.symbols[argument.index()]);
        }
        name + ")"
    }

    /// A chain of perspectives as a query string, such as `b[a] b[c]`.
    pub(crate) fn query(&self, chain: &[Step]) -> String {
        let mut query = String::new();
        for step in chain {
            let members = step.observer.members();
            let names: Vec<_> = members.map(|agent| &*self.symbols[agent.index()]).collect();
            let space = if query.is_empty() { "" } else { " " };
            let pooled = if names.len() > 1 { "d" } else { "" };
            let mode = if step.stance == Stance::Belief { 'b' } else { 's' };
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
}
