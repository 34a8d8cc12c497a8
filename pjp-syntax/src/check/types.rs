//! The types of terms.

use pjp_runtime::{FunctionId, Truth};

use crate::model::{Formula, Sort, Term};

/// The values of a formula used as a term.
pub(super) const AS_TERM: [Option<f64>; 3] = [Some(0.0), Some(0.5), Some(1.0)];

/// What kind of value a term has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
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

pub(super) type Typed = (Term, Type);

pub(super) fn truth_named(word: &str) -> Option<Truth> {
    match word.strip_prefix("epi.").or(word.strip_prefix("ep."))? {
        "true" => Some(Truth::True),
        "false" => Some(Truth::False),
        "unknown" => Some(Truth::Unknown),
        _ => None,
    }
}

/// A term that is a truth value, as a formula. None counts as unknown.
pub(super) fn holds(term: Term) -> Formula {
    let compare = |term| Formula::Compare {
        op: pjp_runtime::Comparison::Equal,
        operands: Box::new([term, Term::Number(1.0)]),
        tolerance: pjp_runtime::DEFAULT_TOLERANCE,
    };
    match term {
        Term::Select(formula, AS_TERM) => *formula,
        Term::Number(0.5) => Formula::Constant(Truth::Unknown),
        // The value in a perspective may be the unknown of an inner `@epi`.
        Term::Within(stance, members, inner) => {
            let inner = Term::Select(Box::new(holds(*inner)), [Some(0.0), None, Some(1.0)]);
            compare(Term::Within(stance, members, Box::new(inner)))
        }
        term => compare(term),
    }
}
