//! The front end of the pjp planner: text or tokens, to a syntax tree, to a checked model.
//!
//! Depend on `pjp`. This crate serves the other pjp crates and changes with them.

mod additions;
mod balance;
mod check;
mod comment;
mod diagnostic;
mod interpret;
mod lex;
pub mod limits;
mod markdown;
pub mod model;
mod parse;
#[cfg(feature = "plans")]
mod plan;
mod query;
#[cfg(feature = "report")]
mod report;
mod source;
mod spelling;
mod token;
mod tree;

pub use additions::{Addition, add};
pub use check::{Host, Problem, check, check_formula, check_term, is_formula};
pub use diagnostic::{Diagnostic, Diagnostics, Severity, Span};
#[cfg(feature = "planner")]
pub use interpret::{Agent, Beliefs, State, Variable};
pub use interpret::{GroundAction, Task};
pub use limits::Limits;
pub use parse::{parse, parse_text};
#[cfg(feature = "plans")]
pub use plan::{ReadStep, read_plans};
#[cfg(feature = "report")]
pub use report::report;
pub use source::Source;
pub use token::{Atom, Token, fold};
pub use tree::{Kind, Node};
