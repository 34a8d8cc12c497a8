//! Rust token trees as one flat list.

use pjp_syntax::{Atom, Token, fold};
use pjp_syntax::{Diagnostics, Limits};
use proc_macro2::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use syn::Lit;

use super::template::Template;

/// The macro call is input number 0, and its spans count tokens. Files follow it.
pub const INLINE: usize = 0;

/// One Rust token, or one end of a group.
pub struct Piece {
    pub kind: Kind,
    pub span: Span,
    /// Whether it touches a `$variable` of a `macro_rules!` before it, and one after it.
    pub neighbours: (bool, bool),
}

pub enum Kind {
    /// A whole token of the language.
    Whole(Token),
    /// An identifier, a number or a punctuation mark, which may be only part of a word.
    Fragment(String),
}

impl Piece {
    fn whole(token: Token, span: Span) -> Self {
        Self { kind: Kind::Whole(token), span, neighbours: (false, false) }
    }

    pub fn text(&self) -> Option<&str> {
        if let Kind::Fragment(text) = &self.kind { Some(text) } else { None }
    }
}

/// The fragments among `pieces` as one word.
pub fn text(pieces: &[Piece]) -> String {
    pieces
        .iter()
        .filter_map(Piece::text)
        .map(|text| text.trim_start_matches("r#").to_lowercase())
        .collect()
}

/// The pieces of `tokens`. What stands in braces goes to `expressions`.
pub fn flatten(
    tokens: TokenStream,
    expressions: &mut Vec<Group>,
    diagnostics: &mut Diagnostics,
) -> Vec<Piece> {
    let mut pieces = Vec::new();
    // A loop, since no nesting limit has been applied yet.
    let mut stack = vec![(tokens.into_iter().peekable(), None, None::<Template>)];
    while let Some((trees, _, template)) = stack.last_mut() {
        let Some(tree) = trees.next() else {
            pieces.extend(stack.pop().and_then(|(_, close, _)| close));
            continue;
        };
        let span = tree.span();
        let kind = match tree {
            TokenTree::Group(group) => {
                let ends = match group.delimiter() {
                    Delimiter::Parenthesis => Some((Token::Open, Token::Close)),
                    Delimiter::Bracket => Some((Token::OpenBracket, Token::CloseBracket)),
                    Delimiter::None => None,
                    Delimiter::Brace => {
                        pieces.push(Piece::whole(Token::Atom(Atom::Rust(expressions.len())), span));
                        expressions.push(without_last_comma(&group));
                        continue;
                    }
                };
                let template =
                    Template::of(&group).filter(|_| stack.len() <= Limits::MACRO.nesting);
                if let Some(name) = template
                    .as_ref()
                    .filter(|_| stack.len() == 1)
                    .and_then(Template::adjacent_variables)
                {
                    let at = pjp_syntax::Span {
                        source: INLINE,
                        start: pieces.len(),
                        end: pieces.len() + 1,
                    };
                    diagnostics.error(at, format!("`{name}` would be read as two names")).help(
                        "put a `-` between the parts of one name, and a space between two names",
                    );
                }
                let close = ends.map(|(open, close)| {
                    pieces.push(Piece::whole(open, group.span_open()));
                    Piece::whole(close, group.span_close())
                });
                stack.push((group.stream().into_iter().peekable(), close, template));
                continue;
            }
            TokenTree::Punct(punct)
                if punct.as_char() == '#' && trees.next_if(is_doc).is_some() =>
            {
                continue;
            }
            TokenTree::Punct(punct) if punct.as_char() == ',' => Kind::Whole(Token::Comma),
            TokenTree::Literal(literal) => of_literal(literal),
            other => Kind::Fragment(other.to_string()),
        };
        let neighbours = match (template, &kind) {
            (Some(template), Kind::Fragment(text)) => template.neighbours(span, text),
            _ => (false, false),
        };
        pieces.push(Piece { kind, span, neighbours });
    }
    pieces
}

/// rustfmt takes `(f {x})` for a struct, and may add a comma after its field.
fn without_last_comma(braces: &Group) -> Group {
    let mut trees: Vec<_> = braces.stream().into_iter().collect();
    trees.pop_if(|last| matches!(last, TokenTree::Punct(punct) if punct.as_char() == ','));
    let mut group = Group::new(Delimiter::Brace, trees.into_iter().collect());
    group.set_span(braces.span());
    group
}

/// Whether `tree` is the `[doc = "..."]` that a `///` comment turns into.
fn is_doc(tree: &TokenTree) -> bool {
    let TokenTree::Group(group) = tree else { return false };
    matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc")
}

fn of_literal(literal: Literal) -> Kind {
    let text = literal.to_string();
    if text.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        return Kind::Fragment(text);
    }
    match Lit::new(literal) {
        Lit::Str(string) => Kind::Whole(Token::Atom(Atom::Text(string.value().into()))),
        Lit::Char(letter) => {
            Kind::Whole(Token::Atom(Atom::Quoted(fold(&letter.value().to_string()))))
        }
        _ => Kind::Fragment(text),
    }
}
