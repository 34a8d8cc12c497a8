//! Bounds on values, and arithmetic on such bounds.

use super::number::{Arithmetic, Comparison, INTEGER_LIMIT, NONE};
use super::truth::Truth;

/// A superset of the values of a term or a formula. False and true count as 0 and 1, and unknown as
/// none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
    /// Whether the value can be none, or the truth unknown.
    pub none: bool,
}

impl Interval {
    pub const ANY: Self = Self { low: f64::MIN, high: f64::MAX, none: true };
    pub const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, none: false };
    pub const ANY_TRUTH: Self = Self { low: 0.0, high: 1.0, none: true };

    pub fn between((low, high): (f64, f64)) -> Self {
        Self { low, high, none: false }
    }

    pub fn exactly(value: f64) -> Self {
        if value.is_nan() {
            Self { none: true, ..Self::EMPTY }
        } else {
            Self::between((value, value))
        }
    }

    pub fn truth(truth: Truth) -> Self {
        Self::exactly([0.0, f64::NAN, 1.0][truth as usize])
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            none: self.none || other.none,
        }
    }

    pub fn can_be(self, truth: Truth) -> bool {
        match truth {
            Truth::False => self.low <= 0.0,
            Truth::Unknown => self.none,
            Truth::True => self.high >= 1.0,
        }
    }

    pub fn has_number(self) -> bool {
        self.low <= self.high
    }

    fn truths(self) -> impl Iterator<Item = Truth> + Clone {
        [Truth::False, Truth::Unknown, Truth::True].into_iter().filter(move |&t| self.can_be(t))
    }

    /// The values of `value` over each truth value in this interval.
    pub fn over(self, value: impl FnMut(Truth) -> Self) -> Self {
        self.truths().map(value).fold(Self::EMPTY, Self::union)
    }

    /// The values of `join` over each pair of truth values.
    pub fn join(self, other: Self, join: fn(Truth, Truth) -> Truth) -> Self {
        self.over(|a| other.over(|b| Self::truth(join(a, b))))
    }

    /// The values of `(if self then otherwise)`.
    pub fn choose(self, then: Self, otherwise: Self) -> Self {
        self.over(|truth| [otherwise, Self::exactly(NONE), then][truth as usize])
    }

    pub fn abs(self) -> Self {
        let Self { low, high, .. } = self;
        if self.has_number() {
            Self { low: low.max(-high).max(0.0), high: high.max(-low), ..self }
        } else {
            self
        }
    }

    /// Rounding is monotone, so the extremes of a float operation lie at the corners.
    pub fn calculate(self, op: Arithmetic, other: Self) -> Self {
        let none = self.none || other.none;
        if !self.has_number() || !other.has_number() {
            return Self { none, ..Self::EMPTY };
        }
        // Neither of these is monotone in each operand.
        if op == Arithmetic::Power
            || (op == Arithmetic::Divide && other.low <= 0.0 && other.high >= 0.0)
        {
            return Self::ANY;
        }
        let corners = [self.low, self.high]
            .into_iter()
            .flat_map(|a| [other.low, other.high].map(|b| Self::exactly(op.apply(a, b))))
            .fold(Self::EMPTY, Self::union);
        if corners.none { Self::ANY } else { Self { none, ..corners } }
    }

    pub fn compare(self, op: Comparison, other: Self, tolerance: f64) -> Self {
        let outcome = |a: f64, b: f64| Self::truth(op.apply(a, b, tolerance));
        let mut result = Self::EMPTY;
        if self.has_number() && other.has_number() {
            // The outcome depends on the gap alone, and changes only around zero.
            let (least, most) = (self.low - other.high, self.high - other.low);
            for gap in [least, 0.0_f64.clamp(least, most), most] {
                result = result.union(outcome(gap, 0.0));
            }
        }
        if (self.none && other.has_number()) || (other.none && self.has_number()) {
            result = result.union(outcome(f64::NAN, 0.0));
        }
        if self.none && other.none {
            result = result.union(outcome(f64::NAN, f64::NAN));
        }
        result
    }

    /// Whether every value survives being rounded to an integer.
    pub fn is_roundable(self) -> bool {
        -INTEGER_LIMIT < self.low && self.high < INTEGER_LIMIT
    }
}
