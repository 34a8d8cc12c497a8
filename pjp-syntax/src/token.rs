//! The tokens that both a text and a macro call are turned into.

use pjp_runtime::INTEGER_LIMIT;
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::{Diagnostics, Span};

/// A token.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// `(`
    Open,
    /// `)`
    Close,
    /// `[`
    OpenBracket,
    /// `]`
    CloseBracket,
    /// `,`
    Comma,
    /// Anything else.
    Atom(Atom),
}

/// A token that is not punctuation.
#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    /// A name, `?variable`, `:keyword` or operator, in lower case.
    Word(Box<str>),
    /// A finite number.
    Number(f64),
    /// `'head'`, in lower case.
    Quoted(Box<str>),
    /// `"b[a]"`, as it is written.
    Text(Box<str>),
    /// `{expression}`, by its number in the macro call.
    Rust(usize),
}

impl Atom {
    /// A run of characters as a number if it looks like one, and else as a word.
    pub fn of_word(text: &str, span: Span, diagnostics: &mut Diagnostics) -> Self {
        let word = fold(text);
        let digits = word.strip_prefix(['-', '+']).unwrap_or(&word);
        let numeric = digits.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let Some(number) = word.parse::<f64>().ok().filter(|_| numeric) else {
            return Self::Word(word);
        };
        if !number.is_finite() {
            diagnostics.error(span, format!("the number `{word}` is too large"));
        } else if number.abs() >= INTEGER_LIMIT && digits.bytes().all(|b| b.is_ascii_digit()) {
            diagnostics
                .error(span, format!("the integer `{word}` is over the limit of 2^53 - 1"))
                .help("larger integers are not exact; write a real with an exponent, as in 1e20");
        } else {
            return Self::Number(number + 0.0);
        }
        Self::Number(0.0)
    }
}

/// The form in which names are compared: lower case, composed, and with plain hyphens.
#[must_use]
pub fn fold(name: &str) -> Box<str> {
    if name.is_ascii() {
        return name.to_ascii_lowercase().into();
    }
    let plain = |c| if matches!(c, '\u{2010}'..='\u{2014}' | '\u{2212}') { '-' } else { c };
    name.to_lowercase().nfc().map(plain).collect::<String>().into()
}
