//! What can go wrong.

use std::fmt;

use crate::belief::{COMMON_LIMIT, TRIES_PER_POSSIBILITY, Unanswered};
use crate::budget::Limit;
use crate::explain::Failure;
use crate::policy::PolicyFailure;
use crate::task::{Semantics, Signature, Value, VarId};
use crate::world::World;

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
    /// A search, or the work on a question about beliefs, stopped with no answer.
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
    /// A run, an action, a goal, a query, a state, an agent or a variable of one task was given to
    /// another.
    #[non_exhaustive]
    OtherTask {
        /// Which of these it was, such as `run`.
        what: &'static str,
        /// The name of the task that refuses it.
        task: String,
    },
    /// Text that should name a variable or an agent of the task does not, or a value is of the
    /// wrong kind.
    #[non_exhaustive]
    Name {
        /// What is wrong.
        message: String,
    },
    /// A saved run is damaged, is of a later format, or is for another task.
    #[non_exhaustive]
    Save {
        /// Which it is.
        message: String,
    },
    /// No search gives this. Where a step may lower the cost, the plan is not called cheapest.
    CostLowered,
    /// The task or the run has something that only `forward` gives a meaning, such as effects in a mind, priors,
    /// witnesses, uncertain variables or a newcomer.
    #[non_exhaustive]
    NeedsForward {
        /// The semantics that was chosen.
        semantics: Semantics,
    },
    /// Beliefs would have more different possibilities than their limit.
    #[non_exhaustive]
    TooManyPossibilities {
        /// The uncertain variables. All those of a function stand as its name.
        variables: Vec<String>,
        /// What [`Problem::with_possibility_limit`](crate::Problem::with_possibility_limit) sets.
        limit: usize,
        /// Whether the limit was reached by the values that were tried, and not by those that were kept.
        #[doc(hidden)]
        by_tries: bool,
    },
    /// Readings were given for a step of no ticks.
    NoTicks,
    /// The answer needs a chain of believers that the run did not keep when it forgot its past.
    Forgotten,
    /// Under this semantics a belief can depend on any earlier state, so a run cannot forget.
    #[non_exhaustive]
    CannotForget {
        /// The semantics that was chosen.
        semantics: Semantics,
    },
    /// It is proved that no policy exists.
    #[non_exhaustive]
    NoPolicy {
        /// The likely cause, in one line or several.
        advice: Option<String>,
    },
    /// A policy does not reach the goal in some possibility.
    InvalidPolicy(Box<PolicyFailure>),
    /// A policy is malformed, or names what the task does not have.
    #[non_exhaustive]
    Policy {
        /// What is wrong.
        message: String,
    },
    /// An agent who follows a policy observes what no branch expects.
    #[non_exhaustive]
    Unexpected {
        /// What that is, such as `rob does not observe (keys)`.
        observed: String,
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
                limit.fmt(f)?;
                if *lower_bound > 0 {
                    write!(f, "; any plan has at least {lower_bound} step(s)")?;
                }
                advice.iter().try_for_each(|advice| write!(f, "\n{advice}"))
            }
            Self::OtherTask { what, task } => {
                write!(f, "this {what} belongs to another task than this `{task}`; ")?;
                f.write_str(if *what == "run" {
                    "`Problem::carry_over` takes it over by name"
                } else {
                    "read it again from its text"
                })
            }
            Self::Name { message } => f.write_str(message),
            Self::Save { message } => write!(f, "the saved run cannot be restored: {message}"),
            Self::CostLowered => f.write_str("a step lowers the cost"),
            Self::NeedsForward { semantics } => write!(
                f,
                "effects in a mind, `infers`, `witnesses`, `known-at-start`, priors, uncertain variables, newcomers and policies mean nothing under `{semantics}`; they need `(:semantics forward)`"
            ),
            Self::TooManyPossibilities { variables, limit, by_tries } => {
                if *by_tries {
                    write!(
                        f,
                        "finding the possibilities takes more than {TRIES_PER_POSSIBILITY} tries for each of the {limit} that are allowed"
                    )?;
                } else {
                    write!(f, "beliefs need more than {limit} different possibilities")?;
                }
                if !variables.is_empty() {
                    write!(
                        f,
                        ", for the uncertain {}; name fewer, or rule more out with `:where` or priors",
                        variables.join(", ")
                    )?;
                }
                Ok(())
            }
            Self::NoPolicy { advice } => {
                f.write_str("no policy exists")?;
                advice.iter().try_for_each(|advice| write!(f, "\n{advice}"))
            }
            Self::InvalidPolicy(failure) => failure.fmt(f),
            Self::Policy { message } => write!(f, "the policy cannot be read: {message}"),
            Self::Unexpected { observed } => {
                write!(f, "no branch of the policy expects that {observed}")
            }
            Self::NoTicks => f.write_str("at least one tick must pass between two readings"),
            Self::Forgotten => f.write_str(
                "this needs a chain of believers that the run did not keep when it forgot its past",
            ),
            Self::CannotForget { semantics } => write!(
                f,
                "a run cannot forget under `{semantics}`, where a belief is rebuilt from the whole history; under `forward` the present pictures are enough"
            ),
            Self::CommonLimit => write!(
                f,
                "the perspectives of a `common` group do not close within the limit of \
                 {COMMON_LIMIT}"
            ),
            Self::Inconsistent => f.write_str(
                "a plan failed when it was replayed: either a function that the task calls gave \
                 two answers to one question, or this is a bug in pjp",
            ),
        }
    }
}

impl std::error::Error for Error {}

impl Error {
    pub(super) fn unanswered(world: &World, error: Unanswered) -> Self {
        match error {
            Unanswered::Unclosed => Self::CommonLimit,
            Unanswered::Forgotten => Self::Forgotten,
            Unanswered::Stopped(limit) => Self::stopped(limit),
            Unanswered::TooMany | Unanswered::TooManyTries => Self::TooManyPossibilities {
                variables: world.signature.uncertain_names(),
                limit: world.possibility_limit(),
                by_tries: matches!(error, Unanswered::TooManyTries),
            },
        }
    }
    /// An [`Error::Stopped`], of work that is no search.
    #[doc(hidden)]
    #[must_use]
    pub fn stopped(limit: Limit) -> Self {
        Self::Stopped { limit, lower_bound: 0, advice: None }
    }

    /// An [`Error::Name`].
    #[doc(hidden)]
    #[must_use]
    pub fn name(message: String) -> Self {
        Self::Name { message }
    }

    /// An [`Error::OutOfRange`].
    #[doc(hidden)]
    #[must_use]
    pub fn out_of_range(signature: &Signature, var: VarId, value: Value) -> Self {
        Self::OutOfRange {
            variable: signature.name(var),
            value,
            range: signature.describe(signature.range(var)),
        }
    }

    pub(super) fn other_task(what: &'static str, signature: &Signature) -> Self {
        Self::OtherTask { what, task: signature.name.clone() }
    }
}

/// Fails unless `world` can answer questions.
pub(super) fn check_usable(
    world @ World { signature, semantics, foreign, forgets, .. }: &World,
) -> Result<(), Error> {
    match foreign {
        Some(what) => Err(Error::other_task(what, signature)),
        None if !semantics.has_testimony() && world.needs_forward() => {
            Err(Error::NeedsForward { semantics: *semantics })
        }
        None if *forgets && !semantics.has_testimony() => {
            Err(Error::CannotForget { semantics: *semantics })
        }
        None => Ok(()),
    }
}

/// As [`check_usable`], about something that `fits` the task or else is of another.
#[inline]
pub(super) fn check_own(world: &World, what: &'static str, fits: bool) -> Result<(), Error> {
    check_usable(world)?;
    if fits { Ok(()) } else { Err(Error::other_task(what, &world.signature)) }
}
