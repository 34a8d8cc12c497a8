//! Tasks that are read at run time, with no Rust compiler. This needs the `files` feature.
//!
//! The result is the same [`Problem`] that `domain!` gives, on the same runtime. Only the typed
//! accessors are missing: queries are text, and their answers are [`Value`](crate::Value)s.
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
mod queries;

use std::path::Path;

use pjp_syntax::{Host, Limits, Node};

pub use self::diagnostics::{Diagnostic, Diagnostics, Severity};
pub use self::queries::{Goal, Query};
pub use pjp_syntax::{GroundAction, Task};

use pjp_runtime::Problem;

/// A text with a name for messages.
#[derive(Clone, Debug)]
pub struct Source(pjp_syntax::Source);

impl Source {
    /// A text that is already in memory.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        Self(pjp_syntax::Source::new(name, text))
    }

    /// Reads a file in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    ///
    /// If it cannot be read or is too large.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        let path = path.as_ref();
        let read = pjp_syntax::Source::open(path);
        read.map(Self).map_err(|error| Diagnostics::unreadable(&path.display().to_string(), &error))
    }

    /// As [`open`](Self::open), for any reader.
    ///
    /// # Errors
    ///
    /// If it cannot be read or is too large.
    pub fn read(name: &str, input: impl std::io::Read) -> Result<Self, Diagnostics> {
        pjp_syntax::Source::read(name, input)
            .map(Self)
            .map_err(|error| Diagnostics::unreadable(name, &error))
    }
}

/// A task that has been read and checked.
#[derive(Clone, Debug)]
pub struct Loaded {
    task: Task,
    warnings: Diagnostics,
}

impl Loaded {
    /// Reads the domain, the problem and any further sections from these files, in any order.
    ///
    /// # Errors
    ///
    /// All errors and warnings, if there is an error.
    pub fn from_files(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self, Diagnostics> {
        Self::from_sources(paths.into_iter().map(Source::open).collect::<Result<Vec<_>, _>>()?)
    }

    /// As [`from_files`](Self::from_files), for texts.
    ///
    /// # Errors
    ///
    /// All errors and warnings, if there is an error.
    pub fn from_sources(sources: impl IntoIterator<Item = Source>) -> Result<Self, Diagnostics> {
        Self::under(None, sources)
    }

    #[doc(hidden)]
    pub fn under(
        semantics: Option<pjp_runtime::Semantics>,
        sources: impl IntoIterator<Item = Source>,
    ) -> Result<Self, Diagnostics> {
        match load(sources, false, semantics) {
            (Some(task), warnings) => Ok(Self { task, warnings }),
            (None, diagnostics) => Err(diagnostics),
        }
    }

    /// The problem's name.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.task.model().name
    }

    /// What is probably a mistake in the task.
    #[must_use]
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// The problem as it was declared.
    pub fn problem(&self) -> Problem<Task> {
        self.task.problem()
    }

    /// Reads a plan file. Whether its steps apply is for [`Problem::validate`] to say.
    ///
    /// # Errors
    ///
    /// If it is malformed or names what the task does not have.
    pub fn read_plan(&self, source: &Source) -> Result<Vec<GroundAction>, Diagnostics> {
        let mut found = pjp_syntax::Diagnostics::default();
        let plan = pjp_syntax::read_plan(&self.task, &source.0, 0, &mut found);
        if found.errors() == 0 {
            Ok(plan)
        } else {
            Err(Diagnostics::new(found, vec![source.0.clone()]))
        }
    }

    /// Reads a term or a formula, for [`Run::value`](crate::Run::value).
    ///
    /// # Errors
    ///
    /// If it is malformed or does not fit the task.
    pub fn query(&self, text: &str) -> Result<Query, Diagnostics> {
        expression(text, |node, found| Query::check(&self.task, node, found))
    }

    /// Reads a formula, for [`Problem::with_goal`] or [`Run::truth`](crate::Run::truth).
    ///
    /// # Errors
    ///
    /// If it is malformed or does not fit the task.
    pub fn goal(&self, text: &str) -> Result<Goal, Diagnostics> {
        expression(text, |node, found| Goal::check(&self.task, node, found))
    }
}

/// Every error and warning in `sources`. A domain with no problem is checked as far as it can be.
pub fn check(sources: impl IntoIterator<Item = Source>) -> Diagnostics {
    load(sources, true, None).1
}

fn load(
    sources: impl IntoIterator<Item = Source>,
    lone_domain: bool,
    semantics: Option<pjp_runtime::Semantics>,
) -> (Option<Task>, Diagnostics) {
    let sources: Vec<_> = sources.into_iter().map(|source| source.0).collect();
    let mut found = pjp_syntax::Diagnostics::default();
    let mut forms = Vec::new();
    for (id, source) in sources.iter().enumerate() {
        forms.extend(pjp_syntax::parse_text(source, id, Limits::FILES.nesting, &mut found));
    }
    let problem =
        pjp_syntax::check(&forms, Host::Files { lone_domain, semantics }, &mut found).pop();
    (problem.and_then(|problem| problem.task), Diagnostics::new(found, sources))
}

/// Parses `text` as one expression and checks it.
fn expression<T>(
    text: &str,
    check: impl FnOnce(&Node, &mut pjp_syntax::Diagnostics) -> Option<T>,
) -> Result<T, Diagnostics> {
    let source = pjp_syntax::Source::new("<query>", text);
    let mut found = pjp_syntax::Diagnostics::default();
    let checked = match &pjp_syntax::parse_text(&source, 0, Limits::FILES.nesting, &mut found)[..] {
        _ if found.errors() > 0 => None,
        [node] => check(node, &mut found),
        nodes => {
            let at = nodes.get(1).map(|second| second.span).unwrap_or_default();
            found.error(at, "expected one term or formula, such as `(said sa)`");
            None
        }
    };
    checked.ok_or_else(|| Diagnostics::new(found, vec![source]))
}
