//! Errors and warnings, and the places they point at.

/// After this many diagnostics the rest are only counted.
const MAX_DIAGNOSTICS: usize = 100;

/// A stretch of one input: bytes of a text, or tokens of a macro call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// Which input.
    pub source: usize,
    /// Where it starts.
    pub start: usize,
    /// Where it ends, exclusively.
    pub end: usize,
}

impl Span {
    /// Whether `other` starts within this span.
    #[must_use]
    pub fn covers(self, other: Self) -> bool {
        self.source == other.source && (self.start..=self.end).contains(&other.start)
    }
}

/// Whether a diagnostic keeps the task from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not, but the task probably has a mistake.
    Warning,
}

/// Something wrong with the input.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    /// Where.
    pub span: Span,
    /// How bad it is.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// Adds advice.
    pub fn help(&mut self, help: impl Into<String>) -> &mut Self {
        self.help = Some(help.into());
        self
    }
}

/// The diagnostics found so far.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
    /// The latest of those that did not fit.
    overflow: Option<Diagnostic>,
}

impl Diagnostics {
    /// Adds an error.
    pub fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.errors += 1;
        let room = self.errors <= MAX_DIAGNOSTICS;
        self.add(
            room,
            Diagnostic { span, severity: Severity::Error, message: message.into(), help: None },
        )
    }

    /// Adds a warning.
    pub fn warning(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        let room = self.list.len() < MAX_DIAGNOSTICS;
        self.add(
            room,
            Diagnostic { span, severity: Severity::Warning, message: message.into(), help: None },
        )
    }

    fn add(&mut self, room: bool, mut diagnostic: Diagnostic) -> &mut Diagnostic {
        shorten(&mut diagnostic.message);
        if room { self.list.push_mut(diagnostic) } else { self.overflow.insert(diagnostic) }
    }

    /// Adds an error about a misspelt `name`, with the closest of `candidates` as advice. Returns
    /// that candidate.
    pub fn unknown<'a>(
        &mut self,
        span: Span,
        what: &str,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let closest = if self.errors < MAX_DIAGNOSTICS { closest(name, candidates) } else { None };
        let error = self.error(span, format!("unknown {what} `{name}`"));
        closest.inspect(|closest| _ = error.help(format!("did you mean `{closest}`?")))
    }

    /// The latest diagnostic, to add advice to.
    pub(crate) fn or_help(&mut self, help: impl Into<String>) {
        if let Some(last) = self.list.last_mut().filter(|_| self.overflow.is_none()) {
            last.help.get_or_insert_with(|| help.into());
        }
    }

    /// The number of errors.
    #[must_use]
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// Whether there is no error and no warning.
    #[cfg(feature = "plans")]
    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The places of the errors.
    pub(crate) fn spans(&self) -> impl Iterator<Item = Span> {
        self.list.iter().filter(|own| own.severity == Severity::Error).map(|own| own.span)
    }

    /// Takes over those of `other` that `keep` accepts.
    pub(crate) fn absorb(&mut self, other: Self, keep: impl Fn(&Diagnostic) -> bool) {
        self.errors += other.errors;
        self.overflow = other.overflow.or(self.overflow.take());
        self.list.extend(other.list.into_iter().filter(keep));
    }

    /// The diagnostics in the order of their places, each once.
    #[must_use]
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.list.sort_unstable();
        self.list.dedup();
        self.list.extend(self.overflow.map(|last| Diagnostic {
            message: format!("further problems are not shown after the first {MAX_DIAGNOSTICS}"),
            help: None,
            ..last
        }));
        self.list
    }
}

/// Keeps a huge name or formula from making a huge message.
fn shorten(message: &mut String) {
    if let Some((cut, _)) = message.char_indices().nth(600) {
        message.replace_range(cut.., "...");
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let length = name.chars().count();
    let allowed = (length / 3).max(usize::from(length > 1));
    let near = candidates.into_iter().filter(|c| length < 64 && c.len().abs_diff(name.len()) < 16);
    let scored = near.map(|candidate| (strsim::osa_distance(name, candidate), candidate));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}

/// "1 argument", "2 arguments".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
