//! Tokens to trees.

use chumsky::prelude::*;

use crate::diagnostic::{Diagnostics, Span};
use crate::source::Source;
use crate::token::Token;
use crate::tree::{Kind, Node};
use crate::{balance, lex, markdown};

/// An error is only a place. The token there tells what is wrong.
type Extra = extra::Err<Cheap>;

/// The s-expressions of `source`, which is input number `id`.
pub fn parse_text(
    source: &Source,
    id: usize,
    nesting: usize,
    diagnostics: &mut Diagnostics,
) -> Vec<Node> {
    let parts = markdown::task(source, id, diagnostics);
    let tokens = lex::lex(source, &parts, id, diagnostics);
    parse(balance::repair(tokens, source, diagnostics), nesting, diagnostics)
}

/// The s-expressions of `tokens`, whose parentheses are balanced. There are none if they nest
/// deeper than `nesting`.
pub fn parse(
    tokens: Vec<(Token, Span)>,
    nesting: usize,
    diagnostics: &mut Diagnostics,
) -> Vec<Node> {
    let mut depth = 0_usize;
    for (token, span) in &tokens {
        depth = depth.saturating_add_signed(balance::change(token));
        if depth > nesting {
            diagnostics.error(*span, format!("this is over the nesting limit of {nesting}"));
            return Vec::new();
        }
    }
    let (tokens, spans): (Vec<_>, Vec<_>) = tokens.into_iter().unzip();
    let locate = |tokens: SimpleSpan| {
        let span =
            |position: usize| spans.get(position).or(spans.last()).copied().unwrap_or_default();
        let (first, last) = (span(tokens.start), span(tokens.end.saturating_sub(1)));
        Span { end: last.end.max(first.end), ..first }
    };
    let (nodes, errors) = grammar(&locate).parse(&tokens).into_output_errors();
    for error in errors {
        diagnostics.error(
            locate(*error.span()),
            match tokens.get(error.span().start) {
                Some(Token::OpenBracket) => "this `[` is not closed",
                Some(Token::CloseBracket) => "this `]` closes nothing",
                _ => "unexpected token",
            },
        );
    }
    nodes.unwrap_or_default()
}

fn grammar(locate: &impl Fn(SimpleSpan) -> Span) -> impl Parser<'_, &[Token], Vec<Node>, Extra> {
    let node = move |kind, tokens| Node { kind, span: locate(tokens) };
    let atom = select_ref! { Token::Atom(atom) => Kind::Atom(atom.clone()) };
    let atom = atom.map_with(move |kind, extra| node(kind, extra.span()));

    let groups = atom.repeated().collect().separated_by(just(Token::Comma)).collect();
    let brackets = just(Token::OpenBracket)
        .to_span()
        .then(groups)
        .then(just(Token::CloseBracket).or_not())
        .validate(move |((open, groups), close), extra, emitter| {
            if close.is_none() {
                emitter.emit(Cheap::new(open));
            }
            node(Kind::Brackets(entries(groups)), extra.span())
        });
    let stray = just(Token::CloseBracket).validate(|_, extra, emitter| {
        emitter.emit(Cheap::new(extra.span()));
    });
    let filler = just(Token::Comma).ignored().or(stray).repeated();

    recursive(move |nodes| {
        let list = nodes
            .delimited_by(just(Token::Open), just(Token::Close))
            .map_with(move |items, extra| node(Kind::List(items), extra.span()));
        let item = choice((atom, list, brackets)).then_ignore(filler.clone());
        filler.ignore_then(item.repeated().collect())
    })
}

/// The entries of `[...]`, given what stands between its commas. Spaces separate entries too.
fn entries(groups: Vec<Vec<Node>>) -> Vec<Option<Node>> {
    let mut entries = Vec::new();
    let lone = groups.len() == 1;
    for group in groups {
        if group.is_empty() && !lone {
            entries.push(None);
        }
        entries.extend(group.into_iter().map(Some));
    }
    entries
}
