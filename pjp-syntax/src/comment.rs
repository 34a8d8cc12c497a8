//! Where a comment starts, for the readers that go by lines and not by tokens.

/// Where the comment in `line` starts: at a `;`, or at the word `//`. With none, that is its end.
pub(crate) fn start(line: &[u8]) -> usize {
    let ends_word = |byte: Option<&u8>| {
        byte.is_none_or(|byte| byte.is_ascii_whitespace() || b"()[],;?".contains(byte))
    };
    let starts_at = |at: &usize| match &line[*at..] {
        [b';', ..] => true,
        [b'/', b'/', after @ ..] => ends_word(line[..*at].last()) && ends_word(after.first()),
        _ => false,
    };
    (0..line.len()).find(starts_at).unwrap_or(line.len())
}

/// The code of `line`, and its comment.
pub(crate) fn split(line: &str) -> (&str, &str) {
    line.split_at(start(line.as_bytes()))
}
