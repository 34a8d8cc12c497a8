//! Checks of the properties that the paper asks of predictors and observation functions.
//!
//! They look for a small counterexample. Finding none is evidence, not proof.

mod clauses;
#[cfg(feature = "planner")]
mod predictor;
mod stopping;
mod visibility;

pub use self::clauses::{breaks_constraint, never_infers};
#[cfg(feature = "planner")]
pub use self::predictor::{Consistency, PredictorViolation, check_predictor};
pub use self::stopping::stopping_value;
pub use self::visibility::{
    ObservationLaw, VisibilityViolation, check_observation, find_violation,
};
