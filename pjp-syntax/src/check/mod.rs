//! Trees to checked models.

mod actions;
mod arguments;
mod checker;
mod conflicts;
mod derived;
mod effects;
mod epistemic;
mod expansion;
mod expressions;
mod formulas;
mod functions;
mod grounding;
mod host;
mod inferences;
mod init;
mod lints;
mod marks;
mod metric;
mod missing;
mod objects;
mod observability;
mod priors;
mod problems;
mod queries;
mod ranges;
mod rules;
mod sections;
mod settings;
mod signs;
mod slips;
mod strict;
mod substitution;
mod tables;
mod terms;
mod typed_list;
mod types;
mod visibility;
mod witnesses;
mod words;

pub use self::host::Host;
pub use self::problems::{Problem, check};
pub use self::queries::{check_formula, check_term};
pub use self::words::is_formula;

pub(crate) use self::sections::{is_detachable, is_section};
