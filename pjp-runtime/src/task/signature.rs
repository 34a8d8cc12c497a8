//! The tables that describe a task's variables.

use std::sync::Arc;

use smallvec::SmallVec;

use super::group::Group;
use super::ids::{AgentId, FunctionId, Happening, SymbolId, TypeId, VarId};
use super::logic::Link;
use super::metric::Metric;
use super::number::NONE;
use super::open_facts::OpenFacts;
use super::prediction::Prediction;
use super::range::Range;
use super::rule::{RuleKind, VariableRule};
use super::semantics::Semantics;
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

    /// The link into each agent's beliefs.
    pub(crate) fn believers(&self) -> impl Iterator<Item = Link> + use<> {
        (0..self.agents).map(|agent| Link::belief(Group::of(AgentId::new(agent))))
    }

    /// The momentary variables.
    pub(crate) fn momentary(&self) -> impl Iterator<Item = VarId> {
        let functions = (0..).map(FunctionId).zip(&self.functions).filter(|own| own.1.momentary);
        functions.flat_map(|(id, _)| self.variables_of(id))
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

    /// Whether a step of the world can change `var`.
    pub(crate) fn can_change(&self, var: VarId) -> bool {
        let function = self.function(var);
        function.written || function.momentary || self.rule(var).kind != RuleKind::Static
    }

    /// Whether `var` never changes and is not uncertain, so that a listing of actions may read it.
    pub(crate) fn is_fixed(&self, var: VarId) -> bool {
        !self.can_change(var) && self.uncertain.binary_search(&var).is_err()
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
}
