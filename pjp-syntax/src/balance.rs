//! Finding the likely place of an unbalanced parenthesis.
//!
//! Keywords such as `(:action` and `:effect` can stand at one depth only, so a wrong depth shows
//! at the next of them. Between two such landmarks the indentation says where it went wrong. The
//! tokens are then repaired at the landmark, so that later mistakes are found too.

use crate::check::{is_detachable, is_section};
use crate::diagnostic::{Diagnostics, Span};
use crate::source::Source;
use crate::token::{Atom, Token};

type Tokens = [(Token, Span)];

/// What a token adds to the depth.
pub(crate) fn change(token: &Token) -> isize {
    isize::from(*token == Token::Open) - isize::from(*token == Token::Close)
}

/// `tokens` with balanced parentheses.
pub(crate) fn repair(
    tokens: Vec<(Token, Span)>,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> Vec<(Token, Span)> {
    let landmarks = landmarks(&tokens);
    let mut repaired = Vec::with_capacity(tokens.len());
    let mut open: Vec<Span> = Vec::new();
    let mut rest = tokens.into_iter();
    let mut start = 0;
    for (end, expected) in landmarks {
        let stretch: Vec<_> = rest.by_ref().take(end - start).collect();
        start = end;
        // The lists that the landmark stands in may not be closed before it.
        let floor = expected.min(open.len());
        let mut surplus = None;
        for (token, span) in &stretch {
            match token {
                Token::Close if open.len() == floor => {
                    surplus = Some(*span);
                    continue;
                }
                Token::Close => _ = open.pop(),
                Token::Open => open.push(*span),
                _ => {}
            }
            repaired.push((token.clone(), *span));
        }

        let edge = stretch.last().map(|(_, span)| *span).unwrap_or_default();
        if let Some(close) = surplus {
            let close = closed_early(&stretch, source).unwrap_or(close);
            diagnostics
                .error(close, "unbalanced `)`: there is one too many, probably on this line");
        } else if let Some(&innermost) = open.get(expected..).and_then(<[_]>::last) {
            match left_open(&stretch, source).or((rest.len() == 0).then_some(innermost)) {
                Some(list) => diagnostics
                    .error(list, "unbalanced `(`: this list is never closed")
                    .help("a `)` is missing, probably on this line or where this list should end"),
                None => diagnostics
                    .error(edge, "unbalanced `(`: a `)` is missing, probably here")
                    .help(format!(
                        "the list that starts on line {} is still open",
                        source.line_of(innermost.start)
                    )),
            };
        }
        repaired.extend(open.drain(expected.min(open.len())..).map(|_| (Token::Close, edge)));
    }
    repaired
}

/// The positions before which the depth is known, and that depth. The last is the end.
fn landmarks(tokens: &Tokens) -> Vec<(usize, usize)> {
    let word = |position: usize| match tokens.get(position) {
        Some((Token::Atom(Atom::Word(word)), _)) => &**word,
        _ => "",
    };
    let mut remaining: isize = tokens.iter().map(|(token, _)| change(token)).sum();
    let (mut depth, mut in_definition, mut in_action) = (0, false, false);
    let mut landmarks = Vec::new();
    for (position, (token, _)) in tokens.iter().enumerate() {
        let expected = match (token, word(position), word(position + 1)) {
            (Token::Open, _, "define") if matches!(word(position + 3), "domain" | "problem") => {
                (in_definition, in_action) = (true, false);
                Some(0)
            }
            (Token::Open, _, keyword) if is_section(keyword) => {
                in_definition &= !(depth == 0 && remaining >= 0 && is_detachable(keyword));
                in_action = [":action", ":process", ":event"].contains(&keyword);
                Some(usize::from(in_definition))
            }
            (_, ":parameters" | ":precondition" | ":effect", _) if in_action => {
                Some(1 + usize::from(in_definition))
            }
            _ => None,
        };
        landmarks.extend(expected.map(|expected| (position, expected)));
        depth = expected.map_or(depth, usize::cast_signed) + change(token);
        remaining -= change(token);
    }
    landmarks.push((tokens.len(), 0));
    landmarks
}

/// A token's place on its line.
#[derive(Clone, Copy)]
struct Placed {
    span: Span,
    line: usize,
    /// The width of what stands before it, and of its line's indentation.
    column: usize,
    indent: usize,
}

fn placed<'a>(
    stretch: &'a Tokens,
    source: &'a Source,
) -> impl Iterator<Item = (&'a Token, Placed)> {
    let width = |text: &str| text.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum::<usize>();
    let mut previous: Option<Placed> = None;
    stretch.iter().map(move |(token, span)| {
        let line = source.line_of(span.start);
        let (column, indent) = if let Some(before) = previous.filter(|before| before.line == line) {
            (before.column + width(&source.text()[before.span.start..span.start]), before.indent)
        } else {
            let before = &source.text()[..span.start];
            let before = &before[before.rfind('\n').map_or(0, |newline| newline + 1)..];
            (width(before), width(&before[..before.len() - before.trim_start().len()]))
        };
        (token, *previous.insert(Placed { span: *span, line, column, indent }))
    })
}

/// The first list that is still open at a line that is not indented as a part of it.
fn left_open(stretch: &Tokens, source: &Source) -> Option<Span> {
    let mut open: Vec<Placed> = Vec::new();
    for (token, here) in placed(stretch, source) {
        if let Some(list) =
            open.last().filter(|list| list.line < here.line && here.column == here.indent)
        {
            let beside =
                *token != Token::Close && [list.indent, list.column].contains(&here.column);
            if beside || here.column < list.indent {
                return Some(list.span);
            }
        }
        match token {
            Token::Open => open.push(here),
            Token::Close => _ = open.pop(),
            _ => {}
        }
    }
    None
}

/// The first `)` that ends a list although the next line is indented as a part of that list.
fn closed_early(stretch: &Tokens, source: &Source) -> Option<Span> {
    let mut open: Vec<Placed> = Vec::new();
    let mut closed: Option<(Placed, Span)> = None;
    for (token, here) in placed(stretch, source) {
        if let Some((list, close)) = closed.take().filter(|_| here.column == here.indent) {
            let outer_explains = open.last().is_some_and(|outer| outer.line >= list.line);
            if here.column > list.column || (here.column > list.indent && !outer_explains) {
                return Some(close);
            }
        }
        match token {
            Token::Open => open.push(here),
            Token::Close => closed = open.pop().map(|list| (list, here.span)),
            _ => {}
        }
    }
    None
}
