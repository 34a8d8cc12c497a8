//! A task: its actions, visibility and goal.

use foldhash::HashMap;
use pjp_runtime::generated::Scalar;
use pjp_runtime::{FunctionId, NONE, Operation, Signature, SymbolId, TypeId, Value, VarId};

use super::expression::{Application, Binder, Condition, Formula, Term};
use super::native::Native;
use super::object::Object;
use super::survey::Survey;
use crate::diagnostic::Span;
use crate::limits::Limits;
use crate::tree::Node;

/// The type of all objects.
pub const OBJECT: TypeId = TypeId(0);
/// The type of the objects in `:agents`.
pub const AGENT: TypeId = TypeId(1);

/// What a parameter of a derived name has for a type if it takes any number.
pub(crate) const NUMBER: TypeId = TypeId(u32::MAX);

/// One problem with its domain.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub name: String,
    pub domain: String,
    pub signature: Signature,
    /// The name of each type.
    pub types: Vec<String>,
    /// None where there is no value, or a rule written in Rust gives it.
    pub initial: Vec<Option<f64>>,
    /// For each function, who observes it.
    pub visibility: Vec<Visibility>,
    pub actions: Vec<Action>,
    /// The processes and events, in the order of the signature's schemas.
    pub happenings: Vec<Action>,
    /// The `infers` clauses, in the order of the signature's.
    pub inferences: Vec<InferenceClause>,
    /// The formulas of the signature's constraints, in their order.
    pub constraints: Vec<Condition>,
    /// The terms of the signature's wants, in their order.
    pub wants: Vec<Term>,
    pub goal: Condition,
    pub externs: Vec<Extern>,
    pub(crate) scope: Scope,
}

/// What is needed to check further formulas against a model.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scope {
    pub limits: Limits,
    /// Whether there is no problem, so that objects and ranges may be missing.
    pub open: bool,
    pub symbols: HashMap<Box<str>, SymbolId>,
    pub types: HashMap<Box<str>, TypeId>,
    pub functions: HashMap<Box<str>, FunctionId>,
    /// For each name of both a function and a predicate, the name that the predicate gets.
    pub twins: HashMap<Box<str>, Box<str>>,
    pub externs: HashMap<Box<str>, usize>,
    pub derived: HashMap<Box<str>, Derived>,
    /// For each type, the types that it is declared to be a part of, itself included.
    pub supertypes: Vec<Vec<TypeId>>,
    /// For each function, whether `:ranges` or its declaration gives it a range.
    pub ranged: Vec<bool>,
    /// The functions with a mistake that was reported, about which nothing more is said.
    pub erroneous: Vec<bool>,
    /// For each type that is a range of integers, its least and its greatest. Its members are consecutive
    /// symbols.
    pub integers: HashMap<TypeId, (f64, f64)>,
    /// The functions that the program sets.
    pub inputs: Vec<FunctionId>,
    /// For each function, those that its visibility reads.
    pub visibility_reads: Vec<Vec<FunctionId>>,
}

impl Scope {
    /// The name under which the predicate `name` is filed. That is `name.holds` where a function has
    /// the same name.
    pub fn predicate<'a>(&'a self, name: &'a str) -> &'a str {
        self.twins.get(name).map_or(name, |twin| twin)
    }

    /// Whether the task gives `name` a meaning as the head of a term or a formula.
    pub fn declares(&self, name: &str) -> bool {
        self.functions.contains_key(name)
            || self.externs.contains_key(name)
            || self.derived.contains_key(name)
    }
}

/// A `:derived` formula or term. Each use is checked as its body.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Derived {
    pub parameters: Vec<TypeId>,
    pub is_term: bool,
    /// Joined by `or`. There are none if it has a mistake.
    pub bodies: Vec<DerivedBody>,
    /// The number of words and lists in it, and how deep they nest, once it is written out.
    pub size: usize,
    pub depth: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DerivedBody {
    pub parameters: Vec<Binder>,
    pub node: Node,
}

impl Model {
    /// The effects of all actions, processes and events.
    pub fn effects(&self) -> impl Iterator<Item = &Effect> {
        self.actions.iter().chain(&self.happenings).flat_map(Action::writes)
    }

    /// Whether some values of its `?variables` make `application` the variable `var`.
    pub(crate) fn can_name(&self, application: &Application, var: VarId) -> bool {
        let fits = |(argument, object): (&Object, SymbolId)| match *argument {
            Object::Named(named) => named == object,
            Object::Bound { ty, .. } | Object::Hole { ty, .. } => {
                self.members(ty).binary_search(&object).is_ok()
            }
        };
        self.signature.variables[var.index()].function == application.function
            && application.arguments.iter().zip(self.signature.arguments(var)).all(fits)
    }

    /// The names of its objects, symbols, types, functions and actions.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        let Scope { symbols, types, functions, externs, derived, .. } = &self.scope;
        let tables = symbols.keys().chain(types.keys()).chain(functions.keys());
        let declared = tables.chain(externs.keys()).chain(derived.keys()).map(|name| &**name);
        declared.chain(self.actions.iter().map(|action| &*action.name))
    }

    /// A stored value of this sort, with its name if it is a symbol.
    #[must_use]
    pub fn value(&self, sort: Sort, stored: f64) -> Value {
        match sort {
            _ if stored.is_nan() => Value::None,
            Sort::Number => Value::Number(stored + 0.0),
            Sort::Truth => Value::Truth(Scalar::from_value(stored)),
            _ => Value::Symbol(self.signature.symbols[stored as usize].clone()),
        }
    }

    /// The result of the Rust term or condition `id`. It is none where only the macro has its code.
    pub(crate) fn call(&self, id: usize, arguments: &[f64]) -> f64 {
        let Extern {
            role: Role::Term(sorts) | Role::Condition(sorts),
            native: Some(Native::Function(function)),
            ..
        } = &self.externs[id]
        else {
            return NONE;
        };
        let values: Vec<_> =
            sorts.iter().zip(arguments).map(|(&sort, &stored)| self.value(sort, stored)).collect();
        function(&values).unwrap_or(NONE)
    }

    /// The least member of `ty`, if it is a range of integers.
    #[must_use]
    pub fn least_integer(&self, ty: TypeId) -> Option<f64> {
        self.scope.integers.get(&ty).map(|bounds| bounds.0)
    }

    /// What the symbol of a member of `ty` is short of its number, if it is a range of integers.
    pub(crate) fn offset(&self, ty: TypeId) -> Option<f64> {
        Some(self.least_integer(ty)? - f64::from(self.members(ty).first()?.0))
    }

    /// Whether some variable of `function` is uncertain.
    pub(crate) fn is_uncertain(&self, function: FunctionId) -> bool {
        let Signature { uncertain, variables, functions, .. } = &self.signature;
        let next = uncertain
            .get(uncertain.partition_point(|&var| var < functions[function.index()].first));
        next.is_some_and(|var| variables[var.index()].function == function)
    }

    /// The effects of all actions in minds.
    pub fn mind_effects(&self) -> impl Iterator<Item = &MindEffect> {
        self.actions.iter().flat_map(|action| &action.mind_effects)
    }

    /// All that the clauses of `:visibility`, the effects in minds and the wants read.
    pub(crate) fn read_by_minds(&self) -> Vec<FunctionId> {
        let mut survey = Survey::default();
        for InferenceClause { clause, value } in &self.inferences {
            survey.formula(&clause.condition);
            survey.term(value);
        }
        survey.functions.extend(self.read_by_witnesses());
        self.mind_effects().for_each(|effect| effect.survey(&mut survey));
        self.wants.iter().for_each(|want| survey.term(want));
        survey.functions.extend(self.scope.visibility_reads.iter().flatten());
        survey.functions
    }

    /// The functions that `witnesses` clauses read.
    pub(crate) fn read_by_witnesses(&self) -> Vec<FunctionId> {
        let clauses = self.actions.iter().flat_map(|action| &action.witnesses);
        clauses.flat_map(|clause| Survey::of(&clause.condition).functions).collect()
    }

    /// The objects of a type.
    #[must_use]
    pub fn members(&self, ty: TypeId) -> &[SymbolId] {
        &self.signature.types[ty.index()]
    }

    /// The number of ways to choose an object of each of these types.
    pub fn combinations<'a>(&self, types: impl IntoIterator<Item = &'a TypeId>) -> usize {
        types.into_iter().map(|&ty| self.members(ty).len()).fold(1, usize::saturating_mul)
    }

    /// Whether every function has a visibility, without which no belief is defined.
    #[must_use]
    pub fn is_covered(&self) -> bool {
        !self.visibility.contains(&Visibility::Missing)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub name: String,
    pub parameters: Vec<Binder>,
    pub precondition: Condition,
    /// For each number of parameters bound, from none to all, the parts of the precondition that
    /// read only unchanging functions and can be decided then.
    pub guards: Vec<Vec<usize>>,
    /// In the order they take effect.
    pub effects: Vec<Effect>,
    /// Its effects in minds, in the order written.
    pub mind_effects: Vec<MindEffect>,
    /// Who witnesses it, joined by `or`. Its arguments take the place of a function's.
    pub witnesses: Vec<Clause>,
}

impl Action {
    /// The effects that store a value.
    pub fn writes(&self) -> impl Iterator<Item = &Effect> {
        self.effects.iter().filter(|effect| effect.operation != Operation::Unlocated)
    }

    /// A bit for the slot of each parameter.
    pub(crate) fn parameter_bits(&self) -> u64 {
        self.parameters.iter().fold(0, |bits, parameter| bits | 1 << parameter.slot)
    }
}

/// Where something is written. It takes no part in comparisons.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place(pub Span);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// An effect for all values of its binders.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    pub binders: Vec<Binder>,
    pub when: Formula,
    pub target: Application,
    pub operation: Operation,
    pub value: Term,
    /// Whether the value holds an epistemic operator.
    pub hearsay: bool,
    /// Whether it is `(not (p))`.
    pub deletes: bool,
    pub(crate) at: Place,
}

/// A write inside `(believes who ...)`, for all values of its binders.
#[derive(Clone, Debug, PartialEq)]
pub struct MindEffect {
    /// Each `believes` around the write, outermost first.
    pub levels: Vec<Level>,
    /// The write. Its condition is what stands inside the last `believes`.
    pub write: Effect,
    /// Whether the value is `jp.none` itself.
    pub forgets: bool,
}

/// One `believes` around an effect.
#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    /// The conditions between the `believes` before it and this one.
    pub when: Formula,
    /// The agents, each of whom is told.
    pub hearers: Vec<Object>,
}

impl MindEffect {
    /// The condition at each level, and last that of the write.
    pub fn conditions(&self) -> impl Iterator<Item = &Formula> {
        self.levels.iter().map(|level| &level.when).chain([&self.write.when])
    }

    /// Adds all that it reads to `survey`.
    pub(crate) fn survey(&self, survey: &mut Survey) {
        self.conditions().for_each(|condition| survey.formula(condition));
        survey.term(&self.write.value);
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Visibility {
    Missing,
    Public,
    /// Joined by `or`. A hidden function has none.
    Clauses(Vec<Clause>),
}

/// The observer is in slot 0, and the function's arguments are in the slots after it.
#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    /// Slots that must hold given objects for the clause to apply.
    pub requires: Vec<(Object, Object)>,
    pub condition: Formula,
}

/// An `infers` clause, with the slots of a [`Clause`].
#[derive(Clone, Debug, PartialEq)]
pub struct InferenceClause {
    pub clause: Clause,
    pub value: Term,
}

/// An entry of `:rust`.
#[derive(Clone, Debug, PartialEq)]
pub struct Extern {
    pub name: String,
    pub role: Role,
    /// The number of its expression in the macro call.
    pub code: Option<usize>,
    /// What a program gives for it, where the task is read at run time.
    pub native: Option<Native>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Rule,
    Predictor,
    Term(Vec<Sort>),
    Condition(Vec<Sort>),
}

/// The type of a value that passes between the language and Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Symbol,
    Truth,
    Object(TypeId),
    /// One agent or several, as members of a group.
    Agents,
}

/// A Rust value in a query.
#[derive(Clone, Debug, PartialEq)]
pub struct Hole {
    pub code: HoleSource,
    pub sort: Sort,
}

#[derive(Clone, Debug, PartialEq)]
pub enum HoleSource {
    /// `{expression}`, by its number in the macro call.
    Expression(usize),
    /// `{name}` inside the query string at this place.
    Name(String, Span),
}

/// A formula or a term checked against a model after the fact.
#[derive(Clone, Debug, PartialEq)]
pub struct Query<T> {
    pub body: T,
    pub holes: Vec<Hole>,
}
