//! The tables that describe a task's variables.

use std::fmt::{self, Write as _};
use std::sync::Arc;

use smallvec::SmallVec;

use super::group::Group;
use super::ids::{AgentId, FunctionId, Happening, SymbolId, TypeId, VarId};
use super::logic::{Link, Stance};
use super::metric::Metric;
use super::number::NONE;
use super::open_facts::OpenFacts;
use super::prediction::Prediction;
use super::range::Range;
use super::rule::VariableRule;
use super::semantics::Semantics;
use super::truth::Truth;
use super::value::Value;
use super::wants::{Actor, Foresight, Want};

/// What a function's visibility depends on. It decides which shortcuts are exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observability {
    /// The same in every perspective: always observed, never none, and never the target of hearsay.
    Public,
    /// Its visibility reads only [`Public`](Self::Public) functions.
    ByPublic,
    /// It can be none, or its visibility reads functions that some agents may not see, but not
    /// the function itself.
    ByHidden,
    /// Its visibility reads the function itself, so a belief about it can be dropped.
    ByItself,
}

/// A function or a predicate. Its variables are numbered consecutively, last argument fastest.
#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::struct_excessive_bools, reason = "they are independent facts")]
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
    /// Whether its variables may have no value in the real world.
    pub optional: bool,
    /// Whether hearsay may find its variables none or out of range, in a step that applies because
    /// an event then repairs them.
    pub repaired: bool,
    /// Whether some effect writes it.
    pub written: bool,
    /// Whether its values last for one step.
    pub momentary: bool,
    /// Whether every perspective starts with its values in the perspective outside.
    pub known_at_start: bool,
    /// Whether an agent may observe it, or a clause of `:visibility` or an effect in a mind reads it.
    pub perceived: bool,
    /// The functions that its visibility reads.
    pub sight_reads: Vec<FunctionId>,
    /// Whether what a step writes, in the world or in a mind, can depend on it.
    pub read_by_effects: bool,
    /// Whether a `witnesses` clause reads it.
    pub read_by_witnesses: bool,
    /// Set for a large table that never changes: the arguments of its entries, in ascending order.
    /// It has a variable for each, and one more that stands for all other arguments.
    pub entries: Option<Arc<[Box<[SymbolId]>]>>,
}

impl Function {
    /// What its variables become at each step, if it is momentary.
    #[inline]
    pub(crate) fn reset(&self) -> f64 {
        if self.range == Range::Boolean { 0.0 } else { NONE }
    }

    /// Whether it is PDDL's `(total-cost)`.
    #[must_use]
    pub fn is_total_cost(&self) -> bool {
        self.name == "total-cost"
            && self.parameters.is_empty()
            && matches!(self.range, Range::Integer { .. } | Range::Real { .. })
    }
}

/// A `:process` or an `:event`.
#[derive(Clone, Debug, PartialEq)]
pub struct Schema {
    /// The name, in lower case.
    pub name: String,
    /// The type of each argument.
    pub parameters: Vec<TypeId>,
    /// Whether it is an event.
    pub is_event: bool,
    /// Whether it holds an epistemic operator.
    pub is_epistemic: bool,
}

/// An `:action`.
#[derive(Clone, Debug, PartialEq)]
pub struct ActionSchema {
    /// The name, in lower case.
    pub name: String,
    /// The type of each argument.
    pub parameters: Vec<TypeId>,
    /// How many parts of its precondition are written. Further ones only ask that its targets exist.
    pub written_parts: usize,
    /// Whether a `witnesses` clause names it.
    pub is_witnessed: bool,
    /// Whether its precondition or its effects on the world hold an epistemic operator.
    pub is_epistemic: bool,
    /// What its effects in minds are like.
    pub telling: Telling,
    /// Its `:by`.
    pub actors: Vec<Actor>,
    /// Whether it has no precondition and no effect.
    pub is_wait: bool,
}

/// What the effects of an action in minds are like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Telling {
    /// The action has none.
    Nothing,
    /// They read only pictures.
    Plain,
    /// One of them holds an epistemic operator.
    Epistemic,
}

impl ActionSchema {
    /// Whether it has an effect in a mind.
    #[inline]
    pub(crate) fn tells(&self) -> bool {
        self.telling != Telling::Nothing
    }

    /// Whether beliefs can depend on the action itself, and not only on the state that it leads to.
    #[inline]
    pub(crate) fn reaches_minds(&self) -> bool {
        self.is_witnessed || self.tells()
    }

    /// Whether it makes a picture depend on the beliefs inside some picture.
    #[inline]
    pub(crate) fn consults_inner_beliefs(&self) -> bool {
        (self.is_witnessed && self.is_epistemic) || self.telling == Telling::Epistemic
    }
}

/// A formula that rules possibilities out: a `:where`, or a prior about uncertain variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    /// The chain of agents whose prior it is. Empty for a `:where`.
    pub chain: Vec<AgentId>,
    /// The formula as it is written.
    pub text: String,
}

/// An `infers` clause.
#[derive(Clone, Debug, PartialEq)]
pub struct Inference {
    /// The function that it gives beliefs about.
    pub function: FunctionId,
    /// The clause as it is written.
    pub text: String,
    /// Whether it makes the agent forget the variable wherever it gives any value.
    pub forgets: bool,
}

/// A belief about one variable at time 0.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Prior {
    /// It holds where the chain of believers ends in these, none of whom is repeated at once.
    pub chain: Vec<AgentId>,
    pub var: VarId,
    /// `None` if the believer has no idea.
    pub value: Option<f64>,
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
    /// The name of the problem.
    pub name: String,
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
    /// The processes and events.
    pub schemas: Vec<Schema>,
    /// For each agent, the longest chain of `believes` that may start at it. Empty if none has a
    /// limit, and `u32::MAX` for one that has none.
    pub nesting: Vec<u32>,
    /// The longest chain of `believes` of any observers. Only an agent who plans within its own limit sets it.
    pub overall_nesting: Option<u32>,
    /// The semantics that the task names, or the default.
    pub semantics: Semantics,
    /// The `infers` clauses, in order.
    pub inferences: Vec<Inference>,
    /// What agents believe at time 0.
    pub priors: Vec<Prior>,
    /// The actions.
    pub actions: Vec<ActionSchema>,
    /// The uncertain variables, in ascending order.
    pub uncertain: Vec<VarId>,
    /// The `:where` formulas, and the priors that are formulas.
    pub constraints: Vec<Constraint>,
    /// Set for contingent or conformant PDDL. Such a task has one agent, as whom plans are made.
    pub open_facts: Option<OpenFacts>,
    /// The entries of `:wants`, with each `forall` written out.
    pub wants: Vec<Want>,
    /// How far agents look ahead for them.
    pub foresight: Foresight,
    /// What plans are judged by.
    pub metric: Metric,
}

impl Signature {
    /// Every variable.
    pub fn ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.variables.len()).map(VarId::new)
    }

    /// Whether one picture for each chain, built from the states alone, is not enough for its beliefs.
    pub(crate) fn needs_possibilities(&self) -> bool {
        !self.uncertain.is_empty()
            || !self.wants.is_empty()
            || self.actions.iter().any(ActionSchema::reaches_minds)
            || self.priors.iter().any(|prior| prior.chain.len() > 1)
    }

    /// Whether some belief is there at time 0 without being observed.
    pub(crate) fn has_initial_beliefs(&self) -> bool {
        !self.priors.is_empty() || self.functions.iter().any(|function| function.known_at_start)
    }

    /// The words of each action among the `words` of one step.
    pub(crate) fn split_actions<'w>(
        &self,
        mut words: &'w [u32],
    ) -> impl Iterator<Item = &'w [u32]> {
        std::iter::from_fn(move || {
            let length = 1 + self.actions[*words.first()? as usize].parameters.len();
            words.split_off(..length)
        })
    }

    /// The step with these `words` as a plan writes it, without the outer brackets.
    pub(crate) fn step_name(&self, words: &[u32]) -> String {
        joined(self.split_actions(words).map(|action| self.action_name(action)).collect())
    }

    /// The names of these `agents`.
    pub(crate) fn agent_names(&self, agents: impl IntoIterator<Item = AgentId>) -> Vec<String> {
        agents.into_iter().map(|agent| self.symbols[agent.index()].clone()).collect()
    }

    /// The link into each agent's beliefs.
    pub(crate) fn believers(&self) -> impl Iterator<Item = Link> + use<> {
        (0..self.agents).map(|agent| Link::belief(Group::of(AgentId::new(agent))))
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

    /// The momentary variables.
    pub(crate) fn momentary(&self) -> impl Iterator<Item = VarId> {
        let functions = (0..).map(FunctionId).zip(&self.functions).filter(|own| own.1.momentary);
        functions.flat_map(|(id, _)| self.variables_of(id))
    }

    /// The action with these words as it is written, such as `walk ann hall`.
    pub(crate) fn action_name(&self, words: &[u32]) -> String {
        let arguments = words[1..].iter().map(|&symbol| &self.symbols[symbol as usize]);
        arguments.fold(self.actions[words[0] as usize].name.clone(), |name, argument| {
            name + " " + argument
        })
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

    /// Whether `var` has a value in `state`, and one in its range.
    #[inline]
    pub(crate) fn admits(&self, var: VarId, state: &[f64]) -> bool {
        self.range(var).contains(state[var.index()])
    }

    /// Whether `var` is `total-cost`, or a part of the metric.
    #[must_use]
    pub fn is_accumulator(&self, var: VarId) -> bool {
        self.function(var).is_total_cost() || self.metric.counts(var)
    }

    /// The rule of `var`.
    #[inline]
    #[must_use]
    pub fn rule(&self, var: VarId) -> &VariableRule {
        &self.rules[self.variables[var.index()].rule as usize]
    }

    /// How `observer` predicts `var`.
    #[inline]
    pub(crate) fn prediction(&self, observer: Group, var: VarId) -> &Prediction {
        self.rule(var).prediction_of(observer)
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
        let offset = var.index() - function.first.index();
        match &function.entries {
            Some(entries) => entries.get(offset).map_or_else(
                || self.combination(&function.parameters, 0),
                |entry| entry[..].into(),
            ),
            None => self.combination(&function.parameters, offset),
        }
    }

    /// Whether `var` stands for all that a large table does not list.
    #[must_use]
    pub fn is_unlisted(&self, var: VarId) -> bool {
        let Function { entries, first, .. } = self.function(var);
        entries.as_ref().is_some_and(|entries| var.index() - first.index() == entries.len())
    }

    /// The ground events, or else the ground processes.
    pub(crate) fn happenings(&self, events: bool) -> Vec<Happening> {
        let schemas = (0..).zip(&self.schemas).filter(|(_, schema)| schema.is_event == events);
        let instances = |(position, schema): (u32, &Schema)| {
            let count: usize =
                schema.parameters.iter().map(|ty| self.types[ty.index()].len()).product();
            (0..count as u32).map(move |instance| Happening { schema: position, instance })
        };
        schemas.flat_map(instances).collect()
    }

    /// The arguments of a ground process or event.
    #[inline]
    #[must_use]
    pub fn happening_arguments(&self, happening: Happening) -> SmallVec<[SymbolId; 4]> {
        let schema = &self.schemas[happening.schema as usize];
        self.combination(&schema.parameters, happening.instance as usize)
    }

    /// A ground process or event as it is written, such as `walk g1`.
    pub(crate) fn happening_name(&self, happening: Happening) -> String {
        let name = self.schemas[happening.schema as usize].name.clone();
        let arguments = self.happening_arguments(happening).into_iter();
        arguments.fold(name, |name, argument| name + " " + &self.symbols[argument.index()])
    }

    /// The combination of objects of these types that has the position `offset`.
    #[inline]
    fn combination(&self, parameters: &[TypeId], mut offset: usize) -> SmallVec<[SymbolId; 4]> {
        let mut arguments = SmallVec::new();
        for parameter in parameters.iter().rev() {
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
        if let Some(entries) = &function.entries {
            let arguments: SmallVec<[SymbolId; 8]> = arguments.into_iter().collect();
            let offset = entries
                .binary_search_by(|entry| entry[..].cmp(&arguments))
                .unwrap_or(entries.len());
            return Some(VarId::new(function.first.index() + offset));
        }
        let mut offset = 0;
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let members = &self.types[parameter.index()];
            offset = offset * members.len() + members.binary_search(&argument).ok()?;
        }
        Some(VarId::new(function.first.index() + offset))
    }

    /// `var` with other objects for its arguments, if the task has such a variable.
    pub(crate) fn renamed(
        &self,
        var: VarId,
        rename: impl Fn(SymbolId) -> SymbolId,
    ) -> Option<VarId> {
        if self.is_unlisted(var) {
            return Some(var);
        }
        let image = self.variable(
            self.variables[var.index()].function,
            self.arguments(var).into_iter().map(rename),
        );
        image.filter(|&image| !self.is_unlisted(image))
    }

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
}

/// The step of these `actions`: `go ann hall` for one, and else `and (go ann hall) (go bob yard)`.
pub(crate) fn joined(actions: Vec<String>) -> String {
    match <[_; 1]>::try_from(actions) {
        Ok([only]) => only,
        Err(all) => all.iter().fold("and".to_owned(), |step, action| step + " (" + action + ")"),
    }
}

/// More names of missing values than this would bury the cause.
const MAX_NAMED: usize = 3;

impl Signature {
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
