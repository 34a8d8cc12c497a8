//! Predictors: the paper's predictive retrieval functions.
//!
//! A prediction is fitted once to a sequence of observations, and the resulting [`Fit`] is asked
//! for any number of times.

mod auto;
mod curve;
mod fit;
mod least_squares;
mod polynomial;
mod robust;
mod sine;
mod sums;
mod window;

pub(crate) use self::fit::Fit;
