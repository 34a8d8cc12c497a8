//! Trees to checked models.

mod checker;
mod clauses;
mod declarations;
mod expressions;
mod finished;
mod forms;
mod problems;
mod queries;

pub use self::forms::{Host, is_formula};
pub(crate) use self::forms::{is_detachable, is_section};
pub use self::problems::{Problem, check};
pub use self::queries::{check_formula, check_term};
