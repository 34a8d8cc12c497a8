//! The values that a variable may take.

use super::ids::SymbolId;
use super::number::{DEFAULT_TOLERANCE, NONE, SLACK, finite, round};

/// The range of a function.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "`low` and `high` are the inclusive bounds")]
pub enum Range {
    /// A predicate: 0 or 1.
    Boolean,
    Integer {
        low: f64,
        high: f64,
    },
    /// `tolerance` is half a unit in the last decimal.
    Real {
        low: f64,
        high: f64,
        tolerance: f64,
    },
    /// An enumeration, in its declared order.
    Symbols(Vec<SymbolId>),
}

impl Range {
    /// The range of a function with no `:ranges` entry.
    pub const UNBOUNDED: Self =
        Self::Real { low: f64::MIN, high: f64::MAX, tolerance: DEFAULT_TOLERANCE };

    /// `value` as a variable of this range stores it. It may still lie outside the range.
    #[inline]
    #[must_use]
    pub fn stored(&self, value: f64) -> f64 {
        match self {
            Self::Integer { .. } => round(value),
            // Adding zero turns -0 into 0, so that equal values have equal bits.
            _ => finite(value) + 0.0,
        }
    }

    /// Whether a variable may hold `value`. It may never hold none.
    #[inline]
    #[must_use]
    pub fn contains(&self, value: f64) -> bool {
        match self {
            Self::Boolean => value == 0.0 || value == 1.0,
            Self::Integer { low, high } => *low <= value && value <= *high,
            Self::Real { low, high, .. } => low - SLACK <= value && value <= high + SLACK,
            Self::Symbols(symbols) => symbols.iter().any(|symbol| f64::from(symbol.0) == value),
        }
    }

    /// `value` plus `steps`. An enumeration wraps.
    #[inline]
    pub(crate) fn advance(&self, value: f64, steps: f64) -> f64 {
        let Self::Symbols(symbols) = self else { return value + steps };
        let steps = round(steps);
        match symbols.iter().position(|symbol| f64::from(symbol.0) == value) {
            Some(position) if !steps.is_nan() => {
                let count = i64::from(symbols.len() as u32);
                let target = (i64::from(position as u32) + steps as i64).rem_euclid(count);
                symbols[target as usize].0.into()
            }
            _ => NONE,
        }
    }

    /// How far a model may miss a value and still explain it.
    #[must_use]
    pub fn precision(&self) -> f64 {
        match self {
            Self::Real { tolerance, .. } => *tolerance,
            _ => 0.5 - SLACK,
        }
    }

    /// How close two of its values must be to count as equal.
    pub(crate) fn tolerance(&self) -> f64 {
        if let Self::Real { tolerance, .. } = self { *tolerance } else { DEFAULT_TOLERANCE }
    }

    /// Its value at `position`, if it has finitely many and more than that.
    #[inline]
    pub(crate) fn value_at(&self, position: u32) -> Option<f64> {
        match self {
            Self::Boolean => (position < 2).then_some(position.into()),
            Self::Integer { low, high } => {
                Some(low + f64::from(position)).filter(|value| value <= high)
            }
            Self::Symbols(symbols) => symbols.get(position as usize).map(|symbol| symbol.0.into()),
            Self::Real { .. } => None,
        }
    }

    /// Whether its values are reals.
    pub(crate) fn is_real(&self) -> bool {
        matches!(self, Self::Real { .. })
    }

    /// The least and the greatest stored value.
    pub(crate) fn bounds(&self) -> (f64, f64) {
        match self {
            Self::Boolean => (0.0, 1.0),
            Self::Integer { low, high } => (*low, *high),
            Self::Real { low, high, .. } => (low - SLACK, high + SLACK),
            Self::Symbols(symbols) => {
                let ids = symbols.iter().map(|symbol| f64::from(symbol.0));
                (ids.clone().fold(f64::MAX, f64::min), ids.fold(f64::MIN, f64::max))
            }
        }
    }

    /// Every value, if there are at most `limit`.
    pub(crate) fn values(&self, limit: u32) -> Option<Vec<f64>> {
        match self {
            Self::Boolean => Some(vec![0.0, 1.0]),
            Self::Integer { low, high } if high - low < limit.into() => {
                Some((0..=(high - low) as u32).map(|offset| low + f64::from(offset)).collect())
            }
            Self::Symbols(symbols) if symbols.len() <= limit as usize => {
                Some(symbols.iter().map(|symbol| symbol.0.into()).collect())
            }
            _ => None,
        }
    }
}
