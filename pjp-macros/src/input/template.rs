//! Names that a `macro_rules!` puts together, as in `room-$n`.
//!
//! What `$n` stands for has the place of the macro's call, so no position shows that it touches
//! `room-`. The text of the list in the macro's definition does.

use proc_macro2::{Group, LineColumn, Span};

/// The text of a list that has a `$` in it.
pub struct Template {
    text: String,
    start: LineColumn,
}

impl Template {
    pub fn of(list: &Group) -> Option<Self> {
        let text = list.span().source_text().filter(|text| text.contains('$'))?;
        Some(Self { text, start: list.span().start() })
    }

    /// Whether a `$name` stands directly before the token, and whether one stands directly after it.
    pub fn neighbours(&self, token: Span, spelling: &str) -> (bool, bool) {
        let sides = || {
            let LineColumn { line, column } = token.start();
            let text = self.text.lines().nth(line.checked_sub(self.start.line)?)?;
            let column =
                column.checked_sub(if line == self.start.line { self.start.column } else { 0 })?;
            let (before, rest) = text.split_at(text.char_indices().nth(column)?.0);
            Some((before, rest.strip_prefix(spelling)?))
        };
        sides().map_or((false, false), |(before, after)| {
            (
                before.ends_with(is_in_name) && before.trim_end_matches(is_in_name).ends_with('$'),
                starts_with_variable(after),
            )
        })
    }

    /// Two variables with nothing between them, which leave no token to tell that by.
    pub fn adjacent_variables(&self) -> Option<&str> {
        let code = self.text.lines().filter_map(|line| line.split("//").next());
        let mut words = code.flat_map(|line| line.split(|c| c != '$' && !is_in_name(c)));
        words.find(|word| word.split('$').skip(1).filter(|name| !name.is_empty()).count() > 1)
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn starts_with_variable(text: &str) -> bool {
    text.strip_prefix('$').is_some_and(|name| name.starts_with(is_in_name))
}
