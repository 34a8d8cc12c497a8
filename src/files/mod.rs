//! Tasks that are read at run time, with no Rust compiler. This needs the `files` feature.
//!
//! The result is the same [`Problem`](crate::Problem) that `domain!` gives, on the same runtime.
//! Where a compiled task has types, this one has names: queries are text, and their answers are
//! [`Value`](crate::Value)s. A [`Loader`] adds objects, initial values and Rust code.
//!
//! ```
//! use pjp::files::{Loaded, Source};
//!
//! let loaded = Loaded::from_files(["examples/marble/domain.pddl", "examples/marble/surprise.pddl"])?;
//! let plan = loaded.read_plan(&Source::new("plan", "close, walk sally, put box"))?;
//! let run = loaded.problem().after(&plan)?;
//! let belief = run.value(&loaded.query(r#"(@jp ("b[sally]") (marble))"#)?)?;
//! assert_eq!(belief.to_string(), "basket");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod diagnostics;
mod loaded;
mod loader;
mod queries;
mod source;

pub use pjp_syntax::{Agent, Beliefs, GroundAction, State, Task, Variable};

pub use self::diagnostics::{Diagnostic, Diagnostics, Severity};
pub use self::loaded::Loaded;
pub use self::loader::{Loader, check};
pub use self::queries::{Goal, Query};
pub use self::source::Source;
