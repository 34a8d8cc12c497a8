//! Undoing what rustfmt does to a query that happens to be a Rust expression.
//!
//! It writes `(door - open)` for `(door-open)`, `(f - 1)` for `(f -1)`, and `(-x)` for `(- x)`.
//! None of those results means anything else, so each is read as what it came from.

use std::collections::HashSet;

use pjp_syntax::model::Model;
use pjp_syntax::{Atom, Span, Token};

use super::pieces::{Piece, text};

/// The most tokens that one name may have been split into.
const PARTS: usize = 31;

pub fn undo(tokens: &[(Token, Span)], pieces: &[Piece], task: &Model) -> Vec<(Token, Span)> {
    let names: HashSet<&str> = task.names().collect();
    let word = |word: &str, span| (Token::Atom(Atom::Word(word.into())), span);
    let is_operator = |(token, _): &(Token, Span)| matches!(token, Token::Atom(Atom::Word(word)) if !word.contains(char::is_alphanumeric));
    let mut restored: Vec<(Token, Span)> = Vec::new();
    let mut rest = tokens;
    while let Some(&(ref token, span)) = rest.first() {
        let whole = |parts: usize| Span { end: rest[parts - 1].1.end, ..span };
        let joined = |parts: usize| text(&pieces[span.start..whole(parts).end]);
        let atoms = rest
            .iter()
            .take(PARTS)
            .take_while(|(token, _)| matches!(token, Token::Atom(Atom::Word(_) | Atom::Number(_))))
            .count();
        let is_name = |&parts: &usize| {
            rest[1..parts].iter().step_by(2).all(is_operator) && names.contains(&*joined(parts))
        };
        let leads = matches!(restored.last(), Some((Token::Open, _)));
        let mut used = 1;
        match (token, rest.get(1)) {
            _ if let Some(parts) = (3..=atoms).rev().find(is_name) => {
                restored.push(word(&joined(parts), whole(parts)));
                used = parts;
            }
            (Token::Atom(Atom::Word(minus)), Some((Token::Atom(Atom::Number(number)), _)))
                if &**minus == "-" && !leads =>
            {
                restored.push((Token::Atom(Atom::Number(0.0 - number)), whole(2)));
                used = 2;
            }
            (Token::Atom(Atom::Number(number)), _) if leads && joined(1).starts_with('-') => {
                restored.extend([word("-", span), (Token::Atom(Atom::Number(0.0 - number)), span)]);
            }
            (Token::Atom(Atom::Word(head)), _)
                if leads
                    && !names.contains(&**head)
                    && let Some(name) = head.strip_prefix('-').filter(|name| !name.is_empty()) =>
            {
                let parts = (3..=atoms).rev().find(|&parts| names.contains(&joined(parts)[1..]));
                used = parts.unwrap_or(1);
                restored.extend([
                    word("-", span),
                    word(
                        &parts.map_or(name.into(), |parts| joined(parts).split_off(1)),
                        whole(used),
                    ),
                ]);
            }
            _ => restored.push(rest[0].clone()),
        }
        rest = &rest[used..];
    }
    restored
}
