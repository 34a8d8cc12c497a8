//! What can go wrong.

use std::fmt;

use crate::belief::{COMMON_LIMIT, Unclosed};
use crate::explain::Failure;
use crate::search::Limit;
use crate::task::{Semantics, Value};

/// An error from setting up a problem, running it or solving it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A state gives a variable a value that it cannot hold.
    #[non_exhaustive]
    OutOfRange {
        /// The variable, such as `(room a)`.
        variable: String,
        /// The value given.
        value: Value,
        /// The range, as `:ranges` has it.
        range: String,
    },
    /// Coefficients that the variable's rule cannot take.
    #[non_exhaustive]
    Coefficients {
        /// The variable.
        variable: String,
        /// How many finite numbers its rule takes.
        expected: usize,
    },
    /// An action does not apply, or a plan does not reach the goal.
    Invalid(Box<Failure>),
    /// It is proved that no plan exists.
    Unsolvable,
    /// The search stopped with no answer.
    #[non_exhaustive]
    Stopped {
        /// What stopped it.
        limit: Limit,
        /// Every plan has at least this many steps.
        lower_bound: usize,
        /// As [`Outcome::advice`](crate::Outcome::advice).
        advice: Option<String>,
    },
    /// The perspectives of a `common` group did not close, so its value is not known.
    CommonLimit,
    /// A plan failed when it was replayed. Rust code named in the domain gave two answers to one
    /// question, or else pjp has a bug.
    Inconsistent,
    /// A step lowered `total-cost`, through a negative value that the program set.
    CostLowered,
    /// The task has `infers` clauses or priors, and this semantics has no place for them.
    #[non_exhaustive]
    NeedsForward {
        /// The semantics that was chosen.
        semantics: Semantics,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange { variable, value, range } => {
                write!(f, "{variable} cannot be {value}: its range is {range}")
            }
            Self::Coefficients { variable, expected } => {
                write!(f, "the rule of {variable} takes {expected} finite coefficient(s)")
            }
            Self::Invalid(failure) => failure.fmt(f),
            Self::Unsolvable => f.write_str("no plan exists"),
            Self::Stopped { limit, lower_bound, advice } => {
                write!(f, "{limit}; any plan has at least {lower_bound} step(s)")?;
                advice.iter().try_for_each(|advice| write!(f, "\n{advice}"))
            }
            Self::CostLowered => f.write_str("a step lowers `total-cost`, so no plan can be proved cheapest; costs must not be negative"),
            Self::NeedsForward { semantics } => write!(
                f,
                "the task has `infers` clauses or priors, which mean nothing under `{semantics}`; choose `Semantics::Forward`"
            ),
            Self::CommonLimit => write!(
                f,
                "the perspectives of a `common` group do not close within the limit of \
                 {COMMON_LIMIT}"
            ),
            Self::Inconsistent => f.write_str(
                "a plan failed when it was replayed: either Rust code named in the domain gave \
                 two answers to one question, or this is a bug in pjp",
            ),
        }
    }
}

impl std::error::Error for Error {}

impl From<Unclosed> for Error {
    fn from(Unclosed: Unclosed) -> Self {
        Self::CommonLimit
    }
}
