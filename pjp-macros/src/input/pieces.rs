//! Rust token trees as one flat list.

use pjp_syntax::{Atom, Token, fold};
use proc_macro2::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use syn::Lit;

/// One Rust token, or one end of a group.
pub struct Piece {
    pub kind: Kind,
    pub span: Span,
}

pub enum Kind {
    /// A whole token of the language.
    Whole(Token),
    /// An identifier, a number or a punctuation mark, which may be only part of a word.
    Fragment(String),
}

impl Piece {
    pub fn text(&self) -> Option<&str> {
        if let Kind::Fragment(text) = &self.kind { Some(text) } else { None }
    }
}

/// The pieces of `tokens`. What stands in braces goes to `expressions`.
pub fn flatten(tokens: TokenStream, expressions: &mut Vec<Group>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    // A loop, since no nesting limit has been applied yet.
    let mut stack = vec![(tokens.into_iter().peekable(), None)];
    while let Some((trees, _)) = stack.last_mut() {
        let Some(tree) = trees.next() else {
            pieces.extend(stack.pop().and_then(|(_, close)| close));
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
                        pieces.push(Piece {
                            kind: Kind::Whole(Token::Atom(Atom::Rust(expressions.len()))),
                            span,
                        });
                        expressions.push(group);
                        continue;
                    }
                };
                let close = ends.map(|(open, close)| {
                    pieces.push(Piece { kind: Kind::Whole(open), span: group.span_open() });
                    Piece { kind: Kind::Whole(close), span: group.span_close() }
                });
                stack.push((group.stream().into_iter().peekable(), close));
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
        pieces.push(Piece { kind, span });
    }
    pieces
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
