//! A stretch of a Markdown file, and what it holds.

use std::ops::Range;

use crate::comment;

/// The content of a code fence, or a stretch outside all fences.
#[derive(Default)]
pub(crate) struct Block {
    /// Its lines, without the marks of the lists and quotes that it stands in.
    pub lines: Vec<Range<usize>>,
    /// The first word after the opening fence, in lower case. `None` outside fences.
    pub(super) language: Option<String>,
}

impl Block {
    /// Its lines that hold anything but a comment, without their comments.
    pub(super) fn code<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        self.lines.iter().map(move |line| code(&text[line.clone()])).filter(|line| !line.is_empty())
    }

    /// Its code in lower case and with no spaces, to compare it by.
    pub(super) fn squeezed(&self, text: &str) -> String {
        self.code(text).flat_map(str::split_whitespace).collect::<String>().to_lowercase()
    }

    pub(super) fn defines(&self, text: &str) -> bool {
        self.code(text).next() == Some("(") || self.code(text).any(|line| opens(line, "define"))
    }

    /// Whether it holds a definition, or starts with a section.
    pub(super) fn is_task(&self, text: &str) -> bool {
        self.defines(text) || self.code(text).next().is_some_and(|first| opens(first, ":"))
    }

    /// Whether it starts with a definition or a section, or is fenced and holds a definition.
    pub(super) fn is_plainly_task(&self, text: &str) -> bool {
        let starts = |first: &str| first == "(" || opens(first, "define") || opens(first, ":");
        self.code(text).next().is_some_and(starts)
            || (self.language.is_some() && self.defines(text))
    }

    /// Leaves out the lines between forms that are plainly words for a reader. With an unbalanced
    /// parenthesis there is no telling where a form ends, and all stays.
    pub(super) fn skip_prose(&mut self, text: &str) {
        let (mut depth, mut kept) = (0, self.lines.clone());
        kept.retain(|line| {
            let line = code(&text[line.clone()]);
            let is_code = depth != 0
                || line.starts_with(['(', ')', ':', '?'])
                || line
                    .split('(')
                    .skip(1)
                    .any(|rest| opens_with(rest, ":") || opens_with(rest, "define"));
            depth += if is_code { balance(line) } else { 0 };
            is_code
        });
        if depth == 0 {
            self.lines = kept;
        }
    }
}

pub(super) fn code(line: &str) -> &str {
    comment::split(line).0.trim()
}

pub(super) fn balance(code: &str) -> isize {
    code.bytes().map(|byte| isize::from(byte == b'(') - isize::from(byte == b')')).sum()
}

fn opens(code: &str, word: &str) -> bool {
    code.strip_prefix('(').is_some_and(|rest| opens_with(rest, word))
}

fn opens_with(text: &str, word: &str) -> bool {
    text.trim_start().get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word))
}

pub(super) fn lines(text: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    text[range.clone()].split_inclusive('\n').scan(range.start, |start, line| {
        *start += line.len();
        Some(*start - line.len()..*start)
    })
}

/// `lines`, with those that touch joined.
pub(crate) fn joined(lines: impl IntoIterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for line in lines {
        match parts.last_mut().filter(|last| last.end == line.start) {
            Some(last) => last.end = line.end,
            None => parts.push(line),
        }
    }
    parts
}
