//! Text to tokens.

use std::ops::Range;

use logos::{Lexer, Logos};

use crate::diagnostic::{Diagnostics, Span};
use crate::source::Source;
use crate::token::{Atom, Token, fold};

// Curly quotes, as pasted from a PDF, work like straight ones.
#[derive(Logos, Clone, Copy)]
#[logos(skip r"[\s\u{200B}\u{2060}\u{FEFF}\x1A]+")]
// So does text with colour codes, as captured from a terminal.
#[logos(skip r"\x1B\[[0-9;]*m")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
#[logos(subpattern plain = r#"[^\s\p{Cc}\u{200B}\u{2060}\u{FEFF}\u{FFFD}()\[\]{},;?'‘’`"“”„]"#)]
enum Lexeme {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(",")]
    Comma,
    #[token("//", rest_of_line)]
    Comment,
    #[regex(r"['‘’`][^'‘’`()\[\],;\n]*['‘’]")]
    Quoted,
    #[regex(r#"["“”„][^"“”„()\n]*["“”]"#)]
    Text,
    // A `?` starts a variable even with no space before it, as in `(at?x ?y)`.
    #[regex(r"\?(?&plain)*", primes)]
    #[regex(r"(?&plain)+")]
    Word,
}

fn rest_of_line(lexer: &mut Lexer<'_, Lexeme>) {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
}

/// Takes in the primes of `?p'`, unless they open a quoted symbol.
fn primes(lexer: &mut Lexer<'_, Lexeme>) {
    let rest = lexer.remainder();
    let after = rest.trim_start_matches(['\'', '’']);
    if after.chars().next().is_none_or(|next| next.is_whitespace() || "()],;?".contains(next)) {
        lexer.bump(rest.len() - after.len());
    }
}

/// The tokens in some `parts` of `source`, which is input number `id`.
pub fn lex(
    source: &Source,
    parts: &[Range<usize>],
    id: usize,
    diagnostics: &mut Diagnostics,
) -> Vec<(Token, Span)> {
    let text = source.text();
    let mut tokens = Vec::new();
    let mut bad_line = 0;
    let lexemes = parts.iter().flat_map(|part| {
        Lexeme::lexer(&text[part.clone()])
            .spanned()
            .map(|(lexeme, range)| (lexeme, part.start + range.start..part.start + range.end))
    });
    for (lexeme, range) in lexemes {
        let span = Span { source: id, start: range.start, end: range.end };
        let slice = &text[range];
        let token = match lexeme {
            Ok(Lexeme::Open) => Token::Open,
            Ok(Lexeme::Close) => Token::Close,
            Ok(Lexeme::OpenBracket) => Token::OpenBracket,
            Ok(Lexeme::CloseBracket) => Token::CloseBracket,
            Ok(Lexeme::Comma) => Token::Comma,
            Ok(Lexeme::Comment) => continue,
            Ok(Lexeme::Quoted) => Token::Atom(Atom::Quoted(fold(inside(slice).trim()))),
            Ok(Lexeme::Text) => Token::Atom(Atom::Text(inside(slice).into())),
            Ok(Lexeme::Word) => Token::Atom(Atom::of_word(slice, span, diagnostics)),
            Err(()) => {
                let line = source.line_of(span.start);
                if std::mem::replace(&mut bad_line, line) != line {
                    reject(slice.chars().next().unwrap_or_default(), span, diagnostics);
                }
                continue;
            }
        };
        tokens.push((token, span));
    }
    tokens
}

/// What stands between two quotes.
fn inside(quoted: &str) -> &str {
    let mut characters = quoted.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

fn reject(character: char, span: Span, diagnostics: &mut Diagnostics) {
    let span = Span { end: span.start + character.len_utf8(), ..span };
    match character {
        '\'' | '`' | '"' => diagnostics.error(span, format!("the quote {character} is not closed")),
        '‘' | '’' | '“' | '”' | '„' => {
            diagnostics.error(span, format!("the curly quote {character} is not closed"))
        }
        '{' | '}' => diagnostics
            .error(span, format!("unexpected `{character}`"))
            .help("braces hold Rust code, which only the `domain!` macro can take"),
        _ => diagnostics
            .error(span, format!("unexpected character U+{:04X}", u32::from(character)))
            .help("is this a text file? pjp reads UTF-8, UTF-16 and Windows-1252"),
    };
}
