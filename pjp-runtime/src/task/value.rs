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
