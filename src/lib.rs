//! An epistemic planner for a world that moves.

#[cfg(feature = "files")]
pub mod files;
mod macros;

pub use pjp_runtime::support::ParseError;
pub use pjp_runtime::{
    Cancel, Compiled, DeclaredGoal, Domain, Error, Failure, Formula, Limit, Moment, Observation,
    Outcome, Plan, Predictor, Problem, Reading, Rule, Run, Search, Semantics, Statistics, Status,
    Strategy, Table, Term, Time, Truth, Value,
};

pub use self::macros::domain;

pub mod explain {
    pub use pjp_runtime::explain::{Cell, Explainer, Explanation, GoalPart, Origin, Timeline};
}

pub mod laws {
    pub use pjp_runtime::laws::{
        Consistency, ObservationLaw, PredictorViolation, VisibilityViolation, check_observation,
        check_predictor, check_visibility,
    };
}

/// What generated code uses. It changes with the macros, so nothing else may.
#[doc(hidden)]
pub mod __private {
    pub use std::string::String;
    pub use std::vec::Vec;

    pub use pjp_macros::query;
    pub use pjp_runtime::number::NONE;
    pub use pjp_runtime::support::*;
    pub use pjp_runtime::*;
    #[cfg(feature = "serde")]
    pub use serde;
}
