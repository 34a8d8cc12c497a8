//! The types of terms.

use pjp_runtime::{Comparison, DEFAULT_TOLERANCE, FunctionId, Truth};

use crate::model::{Binding, Formula, Sort, Term};
use crate::tree::{Form, Node};

/// The values of a formula used as a term.
pub(crate) const AS_TERM: [Option<f64>; 3] = [Some(0.0), Some(0.5), Some(1.0)];

/// What kind of value a term has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Type {
    /// `tolerance` is the widest among the real variables in it.
    Number {
        integer: bool,
        tolerance: Option<f64>,
    },
    /// A symbol or an object, with the function that it is a value of.
    Symbol(Option<FunctionId>),
    Truth,
    /// `jp.none`, and what could not be checked. It fits everywhere.
    Any,
}

impl Type {
    pub const INTEGER: Self = Self::Number { integer: true, tolerance: None };
    pub const REAL: Self = Self::Number { integer: false, tolerance: None };

    pub fn describe(self) -> &'static str {
        match self {
            Self::Number { .. } => "a number",
            Self::Symbol(_) => "a symbol",
            Self::Truth => "a truth value",
            Self::Any => "none",
        }
    }

    pub fn agrees_with(self, other: Self) -> bool {
        self == Self::Any || other == Self::Any || self.describe() == other.describe()
    }

    pub fn tolerance(self, other: Self) -> Option<f64> {
        let own = |ty| if let Self::Number { tolerance, .. } = ty { tolerance } else { None };
        own(self).into_iter().chain(own(other)).reduce(f64::max)
    }

    pub fn sort(self) -> Sort {
        match self {
            Self::Number { .. } | Self::Any => Sort::Number,
            Self::Symbol(_) => Sort::Symbol,
            Self::Truth => Sort::Truth,
        }
    }
}

pub(crate) type Typed = (Term, Type);

pub(crate) fn truth_named(word: &str) -> Option<Truth> {
    match word.strip_prefix("epi.").or(word.strip_prefix("ep."))? {
        "true" => Some(Truth::True),
        "false" => Some(Truth::False),
        "unknown" => Some(Truth::Unknown),
        _ => None,
    }
}

/// A term that is a truth value, as a formula. None counts as unknown.
pub(crate) fn holds(term: Term) -> Formula {
    let compare = |term| exactly(Comparison::Equal, term, Term::Number(1.0));
    match term {
        Term::Select(formula, AS_TERM) => *formula,
        Term::Number(0.5) => Formula::Constant(Truth::Unknown),
        // The value in a perspective may be the unknown of an inner `@epi`.
        Term::Within(stance, members, inner) => {
            compare(Term::Within(stance, members, Box::new(as_number(holds(*inner)))))
        }
        Term::If(condition, branches) => {
            compare(Term::If(condition, Box::new(branches.map(|branch| as_number(holds(branch))))))
        }
        Term::Let(binding, inner)
            if !matches!(*inner, Term::Variable(_) | Term::Select(_, [_, None, _])) =>
        {
            compare(Term::Let(binding, Box::new(as_number(holds(*inner)))))
        }
        term => compare(term),
    }
}

/// An entry of `:init`.
pub(crate) struct Fact<'n> {
    pub target: Form<'n>,
    pub value: Stated<'n>,
}

/// What an entry of `:init` says of its variable.
#[derive(Clone, Copy)]
pub(crate) enum Stated<'n> {
    Value(&'n Node),
    Truth(bool),
}

/// `term` inside its computed arguments.
pub(crate) fn within_bindings(bindings: Vec<Binding>, term: Term) -> Term {
    bindings.into_iter().rfold(term, |inner, binding| Term::Let(Box::new(binding), Box::new(inner)))
}

/// The same for a formula, which is unknown if an argument is none.
pub(crate) fn formula_within_bindings(bindings: Vec<Binding>, formula: Formula) -> Formula {
    if bindings.is_empty() {
        return formula;
    }
    holds(within_bindings(bindings, as_number(formula)))
}

/// 0 or 1, and none where `formula` is unknown.
pub(crate) fn as_number(formula: Formula) -> Term {
    Term::Select(Box::new(formula), [Some(0.0), None, Some(1.0)])
}

/// A comparison of symbols, or with none.
pub(crate) fn exactly(op: Comparison, a: Term, b: Term) -> Formula {
    Formula::Compare { op, operands: Box::new([a, b]), tolerance: DEFAULT_TOLERANCE }
}
