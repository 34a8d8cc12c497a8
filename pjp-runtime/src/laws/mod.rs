//! Checks of the properties that the paper asks of predictors and observation functions.
//!
//! They look for a small counterexample. Finding none is evidence, not proof.

mod predictor;
mod visibility;

pub use predictor::{Consistency, PredictorViolation, check_predictor};
pub use visibility::{
    ObservationLaw, VisibilityViolation, check_observation, check_visibility, find_violation,
};
