//! Rust code that a program gives to a task that is read at run time.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use pjp_runtime::{Predictor, Rule, Value};

type Function = dyn Fn(&[Value]) -> Option<f64> + Send + Sync;

/// The code of one entry of `:rust`. Two are equal if they are the same allocation.
#[derive(Clone)]
pub enum Native {
    Rule(Arc<dyn Rule + Send + Sync>),
    Predictor(Arc<dyn Predictor + Send + Sync>),
    /// A term, or a condition as 1 and 0.
    Function(Arc<Function>),
}

impl PartialEq for Native {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Rule(a), Self::Rule(b)) => Arc::ptr_eq(a, b),
            (Self::Predictor(a), Self::Predictor(b)) => Arc::ptr_eq(a, b),
            (Self::Function(a), Self::Function(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

// The code must give the same answer to the same question, so a panic leaves nothing half done.
impl UnwindSafe for Native {}
impl RefUnwindSafe for Native {}

impl fmt::Debug for Native {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Native")
    }
}
