//! Checks of the properties that the paper asks of predictors and observation functions.
//!
//! They look for a small counterexample. Finding none is evidence, not proof.

mod clauses;
mod predictor;
mod visibility;

pub use self::clauses::{breaks_constraint, never_infers};
pub use self::predictor::{Consistency, PredictorViolation, check_predictor};
pub use self::visibility::{
    ObservationLaw, VisibilityViolation, check_observation, find_violation,
};
