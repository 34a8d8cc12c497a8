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
    Compare { op: Comparison, operands: Box<[Term; 2]>, tolerance: f64 },
    Not(Box<Formula>),
    Unknown(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    ForAll(Binder, Box<Formula>),
    Exists(Binder, Box<Formula>),
    Modal(Mode, Who, Box<Formula>),
    SeesVariable(Who, Application),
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
}
