//! Values as they are shown to people.

use std::fmt;

use super::truth::Truth;

/// The value of a variable or a term, whatever its type.
///
/// `Display` writes a number with at most six decimals, or as many as the precision asks for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(untagged))]
pub enum Value {
    /// The perspective has no value.
    None,
    /// An integer or a real.
    Number(f64),
    /// A symbol or an object, by name.
    Symbol(String),
    /// The value of a predicate or a formula.
    Truth(Truth),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Symbol(name) => f.write_str(name),
            Self::Truth(truth) => write!(f, "{truth}"),
            Self::Number(number) => {
                let decimals = f.precision().unwrap_or(6);
                if number.abs() >= 1e16 {
                    return write!(f, "{number:.decimals$e}");
                }
                let text = format!("{number:.decimals$}");
                let short = if decimals == 0 { &text } else { text.trim_end_matches('0') };
                let short = short.trim_end_matches('.');
                f.write_str(if short == "-0" { "0" } else { short })
            }
        }
    }
}

impl Value {
    /// The number, if it is one.
    #[must_use]
    pub fn as_number(&self) -> Option<f64> {
        if let Self::Number(number) = *self { Some(number) } else { None }
    }

    /// The name of the symbol or object, if it is one.
    #[must_use]
    pub fn as_symbol(&self) -> Option<&str> {
        if let Self::Symbol(name) = self { Some(name) } else { None }
    }

    /// Whether it is the truth value true.
    #[must_use]
    pub fn is_true(&self) -> bool {
        *self == Self::Truth(Truth::True)
    }
}

macro_rules! from_numbers {
    ($($type:ty)*) => {$(
        impl From<$type> for Value {
            #[allow(clippy::cast_lossless, reason = "one body for all the types")]
            fn from(number: $type) -> Self {
                Self::Number(number as f64)
            }
        }
    )*};
}

from_numbers!(f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

impl From<bool> for Value {
    fn from(holds: bool) -> Self {
        Self::Truth(holds.into())
    }
}

impl From<&str> for Value {
    fn from(name: &str) -> Self {
        Self::Symbol(name.to_owned())
    }
}

impl From<String> for Value {
    fn from(name: String) -> Self {
        Self::Symbol(name)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}
