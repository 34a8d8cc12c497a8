//! Arithmetic and comparison on stored values.
//!
//! Every value is an `f64`: a number is itself, a symbol is its [`SymbolId`](crate::SymbolId), a
//! truth value is 0, 1/2 or 1, and none is NaN. No other non-finite value is ever stored.

use super::truth::Truth;

/// The value of a variable that a perspective lacks.
pub const NONE: f64 = f64::NAN;

/// Integers are exact below this magnitude, which is 2^53.
pub const INTEGER_LIMIT: f64 = 9_007_199_254_740_992.0;

/// The tolerance of a comparison that reads no variable with `:decimals`.
pub const DEFAULT_TOLERANCE: f64 = 0.5e-6;

/// What rounding and range checks allow for float error.
pub(crate) const SLACK: f64 = 1e-9;

/// `value` if it is finite, else none.
#[inline]
pub(crate) fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { NONE }
}

/// Whether two stored values are the same, none included.
#[inline]
#[must_use]
pub fn same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

/// The different `values` in ascending order, and none last.
pub(crate) fn distinct(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(|a, b| a.partial_cmp(b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan())));
    values.dedup_by(|a, b| same(*a, *b));
    values
}

/// Rounds to the nearest integer, halves away from zero.
#[inline]
pub(crate) fn round(value: f64) -> f64 {
    if value.abs() < INTEGER_LIMIT {
        // A cast, because `f64::trunc` is a library call on baseline x86-64.
        let whole = value as i64 as f64;
        if (value - whole).abs() >= 0.5 - SLACK { whole + value.signum() } else { whole }
    } else {
        NONE
    }
}

/// An operation on two numbers. A result that cannot be represented is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Power,
    /// On integers, where a result that would lose its last digits is none.
    AddExactly,
    SubtractExactly,
    MultiplyExactly,
}

impl Arithmetic {
    /// The result for two stored values.
    #[inline]
    #[must_use]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        let exact = |result: f64| if result.abs() < INTEGER_LIMIT { result } else { NONE };
        match self {
            Self::Add => finite(a + b),
            Self::Subtract => finite(a - b),
            Self::Multiply => finite(a * b),
            Self::Divide => finite(a / b),
            Self::Min | Self::Max | Self::Power if a.is_nan() || b.is_nan() => NONE,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Power => finite(a.powf(b)),
            Self::AddExactly => exact(a + b),
            Self::SubtractExactly => exact(a - b),
            Self::MultiplyExactly => exact(a * b),
        }
    }
}

/// A comparison of two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// Two-valued `=`, where none is a value like any other.
    Same,
    /// Two-valued `!=`.
    Different,
}

impl Comparison {
    /// The result for two stored values, which are equal when closer than `tolerance`.
    #[inline]
    #[must_use]
    pub fn apply(self, a: f64, b: f64, tolerance: f64) -> Truth {
        let gap = a - b;
        if gap.is_nan() {
            return match self {
                Self::Same => same(a, b).into(),
                Self::Different => (!same(a, b)).into(),
                _ => Truth::Unknown,
            };
        }
        Truth::from(match self {
            Self::Equal | Self::Same => gap.abs() < tolerance,
            Self::NotEqual | Self::Different => gap.abs() >= tolerance,
            Self::Less => gap <= -tolerance,
            Self::LessOrEqual => gap < tolerance,
            Self::Greater => gap >= tolerance,
            Self::GreaterOrEqual => gap > -tolerance,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_allows_for_float_error() {
        let rounded = [6.499_999_999_9, 6.49, -2.5, -0.2, 4_503_599_627_370_497.0].map(round);
        assert_eq!(rounded, [7.0, 6.0, -3.0, 0.0, 4_503_599_627_370_497.0]);
        assert!(round(1e300).is_nan());
    }

    #[test]
    fn what_cannot_be_represented_is_none() {
        assert!(Arithmetic::Divide.apply(1.0, 0.0).is_nan());
        assert!(Arithmetic::Multiply.apply(1e200, 1e200).is_nan());
        assert!(Arithmetic::AddExactly.apply(INTEGER_LIMIT - 1.0, 2.0).is_nan());
        assert!(Arithmetic::Min.apply(NONE, 1.0).is_nan());
    }

    #[test]
    fn order_respects_equality() {
        assert_eq!(Comparison::Less.apply(1.0, 1.004, 0.005), Truth::False);
        assert_eq!(Comparison::GreaterOrEqual.apply(1.0, 1.004, 0.005), Truth::True);
        assert_eq!(Comparison::Equal.apply(NONE, NONE, 0.005), Truth::Unknown);
        assert_eq!(Comparison::Same.apply(NONE, NONE, 0.005), Truth::True);
    }
}
