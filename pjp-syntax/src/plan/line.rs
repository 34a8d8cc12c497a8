//! What one line of a plan file looks like, before any of it is read.

use super::reader::Reader;
use crate::comment;
use crate::diagnostic::closest;
use crate::token::fold;

/// How FF, Fast Downward, LPG and ENHSP start the line before a plan.
const ANNOUNCEMENTS: [&str; 6] = [
    "ff: found legal plan",
    "ff: goal can be simplified to true",
    "solution found",
    "plan found",
    "found plan",
    "plan computed",
];

/// What sets a sentence apart from a step.
const PUNCTUATION: [char; 4] = [':', '=', '.', '!'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A planner says that a plan follows, so the file is its log.
    Announcement,
    /// A comment with which pjp heads a plan, or Fast Downward ends one.
    Separator,
    /// A comment that starts like an announcement, and that a person may have written.
    Remark,
    /// Nothing, or any other comment.
    Blank,
    /// It has a stamp or parentheses as a step has, or starts with about the name of an action.
    Step,
    /// It has a stamp or starts with a parenthesis, but is no step to look at.
    Marked,
    /// Names and numbers alone, of which the first is no action.
    Words,
    Other,
}

/// `line` without its comment, and without the `(1)` that Fast Downward prints after a step.
pub(super) fn code(line: &str) -> &str {
    let code = comment::split(line).0;
    let cut = code.trim_end().strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    cut.filter(|(_, cost)| is_number(cost)).map_or(code, |(step, _)| step)
}

/// What follows the label of `line`, if it has one such as `0.5:` or `Step 2:`.
pub(super) fn after_stamp(line: &str) -> Option<&str> {
    let (label, rest) = line.split_once(':')?;
    let number = label.trim().to_lowercase();
    is_number(number.strip_prefix("step").unwrap_or(&number).trim()).then_some(rest)
}

fn is_number(word: &str) -> bool {
    word.parse::<f64>().is_ok()
}

fn words(line: &str) -> impl Iterator<Item = Box<str>> {
    let line = after_stamp(line).unwrap_or(line);
    let words = line.split(|c: char| c.is_whitespace() || "(),`".contains(c));
    words
        .skip_while(|word| !word.contains(char::is_alphabetic))
        .filter(|word| !word.is_empty())
        .map(fold)
}

/// Whether `text` is a name and then names and numbers, up to a duration such as `[1]`.
fn is_words(text: &str) -> bool {
    let step = text.split('[').next().unwrap_or_default();
    let mut words =
        step.split([' ', '\t', '(', ')', ',']).map(str::trim).filter(|word| !word.is_empty());
    words.clone().next().is_some_and(|first| first.starts_with(char::is_alphabetic))
        && words.all(|word| is_number(word) || !word.contains(PUNCTUATION))
}

/// Whether `code` starts with the `(G)` or `(r3)` by which OPTIC and POPF show their progress.
fn is_progress(code: &str) -> bool {
    let inside = code.strip_prefix('(').and_then(|rest| Some(rest.split_once(')')?.0));
    inside.is_some_and(|inside| inside == "G" || inside.strip_prefix('r').is_some_and(is_number))
}

fn announces(text: &str) -> bool {
    let said = text.strip_prefix("[t=").and_then(|rest| Some(rest.split_once(']')?.1));
    let said = said.unwrap_or(text).trim_start_matches([';', ' ']).to_lowercase();
    ANNOUNCEMENTS.iter().any(|start| said.starts_with(start))
}

/// What a `comment` is. Only the very words of a planner count.
fn shape_of_comment(comment: &str) -> Shape {
    match comment.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
        [";;;;", "solution", "found"] => Shape::Announcement,
        [";", "plan", "found", "with", "metric", cost] if is_number(cost) => Shape::Announcement,
        [";", "plan", number, "of", all] if is_number(number) && is_number(all) => Shape::Separator,
        [";", "cost", "=", cost, "(unit" | "(general", "cost)"] if is_number(cost) => {
            Shape::Separator
        }
        _ if announces(comment) => Shape::Remark,
        _ => Shape::Blank,
    }
}

impl Reader<'_> {
    pub fn shape(&self, line: &str) -> Shape {
        let (code, comment) = (code(line).trim(), comment::split(line).1);
        match (self.shape_of_code(code), shape_of_comment(comment)) {
            (Shape::Blank, of_comment) => of_comment,
            // OPTIC and POPF print their announcement after their progress, on the same line.
            (Shape::Marked | Shape::Words | Shape::Other, Shape::Announcement) => {
                Shape::Announcement
            }
            (of_code, _) => of_code,
        }
    }

    fn shape_of_code(&self, code: &str) -> Shape {
        let stamped = after_stamp(code).map(str::trim);
        let unlisted =
            code.trim_start_matches(|c: char| c.is_ascii_digit() || "-*•.) ".contains(c));
        let is_bracketed =
            unlisted.starts_with('(') && !is_progress(unlisted) && is_words(unlisted);
        if code.is_empty() {
            Shape::Blank
        } else if announces(code) && !self.is_whole_step(code) {
            Shape::Announcement
        } else if is_bracketed
            || stamped.is_some_and(|step| step.is_empty() || is_words(step))
            || self.may_be_step(code)
        {
            Shape::Step
        } else if stamped.is_some() || code.starts_with('(') {
            Shape::Marked
        } else if is_words(unlisted) {
            Shape::Words
        } else {
            Shape::Other
        }
    }

    /// Whether `code` is the name of an action, and as many words as it takes.
    fn is_whole_step(&self, code: &str) -> bool {
        let mut words = words(code);
        is_words(code) && words.next().and_then(|first| self.arity(&first)) == Some(words.count())
    }

    /// Whether `line` starts with about the name of an action, and goes on with an object or ends.
    pub fn may_be_step(&self, line: &str) -> bool {
        let mut words = words(line).peekable();
        if line.contains('(') {
            words.next_if(|first| self.is_joining(first));
        }
        let Some(first) = words.next().filter(|first| !first.ends_with([':', '.'])) else {
            return false;
        };
        let goes_on = |word: Box<str>| {
            self.arity(&word).is_some()
                || is_number(&word)
                || self.task.model().scope.symbols.contains_key(self.spelt(&word))
        };
        let is_sentence = after_stamp(line).unwrap_or(line).contains(PUNCTUATION);
        match self.arity(&first) {
            Some(_) => !is_sentence || words.next().is_none_or(goes_on),
            None => !is_sentence && closest(&first, self.schemas.keys().copied()).is_some(),
        }
    }
}
