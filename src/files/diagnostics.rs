//! Errors and warnings about texts.

use std::fmt;

/// Whether a diagnostic keeps the task from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum Severity {
    /// It does.
    Error,
    /// It does not, but the task probably has a mistake.
    Warning,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Diagnostic {
    /// How bad it is.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The name of the text.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

/// Errors and warnings, in the order of their places.
///
/// `Display` reports each with an excerpt of its text, and so does `Debug`.
#[derive(Clone, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    found: Vec<pjp_syntax::Diagnostic>,
    sources: Vec<pjp_syntax::Source>,
}

impl Diagnostics {
    pub(super) fn new(
        found: pjp_syntax::Diagnostics,
        mut sources: Vec<pjp_syntax::Source>,
    ) -> Self {
        let found = found.finish();
        sources.retain(|_| !found.is_empty());
        let locate = |diagnostic: &pjp_syntax::Diagnostic| {
            let source = sources.get(diagnostic.span.source);
            let (line, column) =
                source.map_or((1, 1), |source| source.position(diagnostic.span.start));
            Diagnostic {
                severity: match diagnostic.severity {
                    pjp_syntax::Severity::Error => Severity::Error,
                    pjp_syntax::Severity::Warning => Severity::Warning,
                },
                message: diagnostic.message.clone(),
                help: diagnostic.help.clone(),
                file: source.map(|source| source.name.clone()).unwrap_or_default(),
                line,
                column,
            }
        };
        Self { list: found.iter().map(locate).collect(), found, sources }
    }

    pub(super) fn unreadable(name: &str, error: &std::io::Error) -> Self {
        let mut found = pjp_syntax::Diagnostics::default();
        found.error(pjp_syntax::Span::default(), format!("cannot read `{name}`: {error}"));
        let mut diagnostics = Self::new(found, Vec::new());
        name.clone_into(&mut diagnostics.list[0].file);
        diagnostics
    }

    /// Each of them.
    #[must_use]
    pub fn as_slice(&self) -> &[Diagnostic] {
        &self.list
    }

    /// Whether any is an error.
    #[must_use]
    pub fn has_errors(&self) -> bool {
        self.list.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// What `Display` writes, with a terminal's colour codes.
    #[must_use]
    pub fn coloured(&self) -> String {
        pjp_syntax::report(&self.found, &self.sources, true)
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&pjp_syntax::report(&self.found, &self.sources, false))
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}
