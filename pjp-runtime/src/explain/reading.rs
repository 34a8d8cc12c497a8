//! One value of one variable, by name.

use std::fmt;

use crate::task::{Signature, Value, VarId};

/// The value of a variable in one perspective.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Reading {
    /// The perspective as a query string, such as `b[a] b[c]`. Empty for the real world.
    pub perspective: String,
    /// The variable, such as `(said sa)`.
    pub variable: String,
    /// Its value there.
    pub value: Value,
}

impl Reading {
    /// `var` with its `stored` value, outside any perspective.
    pub(crate) fn of(signature: &Signature, var: VarId, stored: f64) -> Self {
        Self {
            perspective: String::new(),
            variable: signature.name(var),
            value: signature.value(var, stored),
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let space = if self.perspective.is_empty() { "" } else { " " };
        write!(f, "{}{space}{} = {}", self.perspective, self.variable, self.value)
    }
}
