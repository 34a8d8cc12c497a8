//! Terms and formulas.

use pjp_runtime::{Arithmetic, Comparison, FunctionId, Signature, Stance, Truth, TypeId};

use super::address::Address;
use super::object::Object;

/// A `?variable` where it is introduced. Slots are numbered from the outside in.
#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub name: String,
    pub slot: usize,
    pub ty: TypeId,
}

impl Binder {
    /// The argument that names it.
    #[must_use]
    pub fn object(&self) -> Object {
        Object::Bound { slot: self.slot, ty: self.ty }
    }
}

/// An argument that is computed.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub binder: Binder,
    pub value: Term,
}

/// A function applied to arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Application {
    pub function: FunctionId,
    pub arguments: Vec<Object>,
    pub(crate) address: Option<Address>,
}

impl Application {
    pub(crate) fn new(signature: &Signature, function: FunctionId, arguments: Vec<Object>) -> Self {
        Self { function, address: Address::of(signature, function, &arguments), arguments }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    None,
    Number(f64),
    /// A symbol or an object.
    Symbol(Object),
    /// A Rust number or symbol, by its position among the query's holes.
    Hole(usize),
    Variable(Application),
    /// The operation applied from left to right. There are at least two operands.
    Calculate(Arithmetic, Vec<Term>),
    Abs(Box<Term>),
    Sum(Binder, Box<Term>),
    /// The value for false, unknown or true.
    Select(Box<Formula>, [Option<f64>; 3]),
    /// The first term where the formula is true, and the second where it is false.
    If(Box<Formula>, Box<[Term; 2]>),
    /// The term with a computed argument bound. None if that is no object of its type.
    Let(Box<Binding>, Box<Term>),
    /// The term in the perspective or observation of a pooled group.
    Within(Stance, Vec<Object>, Box<Term>),
    /// A function written in Rust, by its position among the externs.
    Call(usize, Vec<Term>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Constant(Truth),
    Compare {
        op: Comparison,
        operands: Box<[Term; 2]>,
        tolerance: f64,
    },
    Not(Box<Formula>),
    Unknown(Box<Formula>),
    /// The entry for false, unknown or true, by the value of an epistemic operator.
    Map(Box<Formula>, [Truth; 3]),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    ForAll(Binder, Box<Formula>),
    Exists(Binder, Box<Formula>),
    Modal(Mode, Who, Box<Formula>),
    SeesVariable(Who, Application),
    /// The observer, or each member, holds one value of the term.
    HoldsValue(Who, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Believes,
    Knows,
    Sees,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupKind {
    All,
    Pooled,
    Common,
}

/// An agent or a group. One agent is a pooled group of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Who {
    pub group_kind: GroupKind,
    pub members: Vec<Object>,
    /// For `common`, the functions that the formula depends on.
    pub functions: Vec<FunctionId>,
    /// The slots from outside that the formula reads.
    pub slots: Vec<usize>,
}

impl Who {
    pub(crate) fn new(group_kind: GroupKind, members: Vec<Object>) -> Self {
        Self { group_kind, members, functions: Vec::new(), slots: Vec::new() }
    }
}

/// A precondition or a goal: its conjuncts, those without an epistemic operator first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Condition {
    pub parts: Vec<Part>,
}

impl Condition {
    /// The text of the conjunct that was written at position `number`.
    #[must_use]
    pub fn text(&self, number: usize) -> &str {
        self.parts.iter().find(|part| part.number == number).map_or("", |part| &part.text)
    }
}

/// A conjunct that must hold for all values of its binders.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// Its position as written.
    pub number: usize,
    pub text: String,
    pub binders: Vec<Binder>,
    pub formula: Formula,
}
