//! The shapes that a fit can have.

use super::polynomial::Polynomial;
use super::sine::Sine;
use crate::task::Observation;

/// The shape that an agent takes a variable to have.
pub(super) enum Curve {
    /// Each observation holds until the next.
    Steps,
    /// The enumeration advances by one at each step.
    Cycle,
    /// Straight lines between neighbouring observations.
    Segments,
    /// A known slope, through the nearest observation.
    Slope(f64),
    /// A known intercept, through the nearest observation.
    Intercept(f64),
    Polynomial(Polynomial),
    Power(f64),
    Sine(Sine),
    Custom(u32),
}

/// The base whose power at the observation's time has its sign and size.
pub(super) fn root(seen: &Observation) -> f64 {
    seen.value.abs().powf(seen.time.as_f64().recip()).copysign(seen.value)
}
