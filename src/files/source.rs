//! Texts to read.

use std::path::Path;

use super::diagnostics::Diagnostics;

/// A text with a name for messages.
#[derive(Clone, Debug)]
pub struct Source(pub(super) pjp_syntax::Source);

impl Source {
    /// A text that is already in memory.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        Self(pjp_syntax::Source::new(name, text))
    }

    /// The text.
    #[doc(hidden)]
    #[must_use]
    pub fn text(&self) -> &str {
        self.0.text()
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
