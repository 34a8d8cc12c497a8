//! Steps one after another: `(sail a b)`, `sail a b` or `sail(a, b)`, each perhaps with a label
//! such as `Step 2:` or `0.5:` before it and a duration such as `[1]` after it. `(and (sail a b) (wait c))` is one step.

use std::ops::Range;

use super::reader::{Label, Reader, Step, Words};
use crate::diagnostic::Span;
use crate::token::{Atom, Token, fold};
use crate::{lex, markdown};

type Tokens<'t> = &'t [(Token, Span)];

impl Reader<'_> {
    /// The steps in these `lines`, as they are written.
    pub fn steps(&mut self, lines: &[Range<usize>]) -> Vec<Step> {
        let parts = markdown::joined(lines.iter().cloned());
        let tokens = lex::lex(self.source, &parts, self.id, self.diagnostics);
        let (mut rest, mut steps, mut label) = (&tokens[..], Vec::new(), None);
        while let Some(((token, span), after)) = rest.split_first() {
            let mut words = Vec::new();
            rest = match token {
                _ if let Some((found, after)) = self.label(rest) => {
                    label = Some(found);
                    after
                }
                _ if let Some((step, after)) = self.joint(rest) => {
                    steps.push(Step { label: label.take(), ..step });
                    after
                }
                Token::Open => self.bracketed(*span, after, &mut words),
                Token::Close => {
                    self.diagnostics.error(*span, "this `)` closes nothing");
                    after
                }
                Token::OpenBracket => self.after_duration(*span, after),
                Token::Atom(Atom::Text(text)) => {
                    steps.extend(
                        self.step_in(text, *span).map(|step| Step { label: label.take(), ..step }),
                    );
                    after
                }
                Token::Atom(Atom::Word(word)) if self.is_decoration(word, *span, after) => after,
                Token::Atom(_) => self.bare(rest, &mut words),
                Token::Comma | Token::CloseBracket => after,
            };
            steps.extend(Step::of(words).map(|step| Step { label: label.take(), ..step }));
        }
        steps
    }

    /// The step of several actions that `tokens` start with, and what follows it. Without brackets around it,
    /// it ends at a comma or with its line.
    fn joint<'t>(&mut self, tokens: Tokens<'t>) -> Option<(Step, Tokens<'t>)> {
        let is_bracketed = tokens.first()?.0 == Token::Open;
        let [(Token::Atom(Atom::Word(first)), at), rest @ ..] =
            &tokens[usize::from(is_bracketed)..]
        else {
            return None;
        };
        if !self.is_joining(first) {
            return None;
        }
        let (mut actions, mut rest) = (Vec::new(), rest);
        loop {
            rest = match rest {
                [open @ (Token::Open, start), inside @ ..]
                    if is_bracketed || self.is_on_line_of(*at, open) =>
                {
                    self.bracketed(*start, inside, actions.push_mut(Words::new()))
                }
                [(Token::Comma, _), after @ ..] if is_bracketed => after,
                _ => break,
            };
        }
        actions.retain(|words| !words.is_empty());
        match rest {
            [(Token::Close, _), after @ ..] if is_bracketed => rest = after,
            [next @ (Token::Atom(_), place), ..]
                if is_bracketed || self.is_on_line_of(*at, next) =>
            {
                self.diagnostics
                    .error(*place, "each action after `and` stands in brackets")
                    .help("as in `(and (go ann hall) (go bob yard))`");
                let end = rest
                    .iter()
                    .position(|own| own.0 == Token::Close || !self.is_on_line_of(*place, own));
                rest = &rest[end
                    .map_or(rest.len(), |end| end + usize::from(rest[end].0 == Token::Close))..];
            }
            _ if is_bracketed => {
                _ = self.diagnostics.error(tokens[0].1, "this step's `(` is not closed");
            }
            _ => {}
        }
        Some((Step { actions, at: *at, label: None }, rest))
    }

    /// The step that stands in a string.
    pub fn step_in(&self, text: &str, at: Span) -> Option<Step> {
        let mut parts =
            text.split(['(', ')']).map(|part| words_of(part, at)).filter(|words| !words.is_empty());
        match &parts.next()?[..] {
            [(first, _)] if self.is_joining(first) => {
                Some(Step { actions: parts.collect(), at, label: None })
            }
            _ => Step::of(words_of(text, at)),
        }
    }

    fn is_on_line_of(&self, first: Span, (_, span): &(Token, Span)) -> bool {
        self.source.line_of(first.start) == self.source.line_of(span.start)
    }

    /// Whether `word` is a bullet, or a heading such as `Plan:` that ends its line.
    fn is_decoration(&self, word: &str, at: Span, after: Tokens<'_>) -> bool {
        let ends_line = !after.first().is_some_and(|next| self.is_on_line_of(at, next));
        let is_heading =
            ends_line && word.strip_suffix(':').is_some_and(|name| self.arity(name).is_none());
        self.arity(word).is_none() && (is_heading || ["-", "*", "•"].contains(&word))
    }

    /// The label that `tokens` start with, and what follows it.
    fn label<'t>(&self, tokens: Tokens<'t>) -> Option<(Label, Tokens<'t>)> {
        let is =
            |token: &Token, text| matches!(token, Token::Atom(Atom::Word(word)) if &**word == text);
        let is_named = is(&tokens.first()?.0, "step");
        let ((token, at), rest) = tokens[usize::from(is_named)..].split_first()?;
        let (number, is_stamp, rest) = match (token, rest.split_first()) {
            (Token::Atom(Atom::Word(word)), _) => {
                (word.strip_suffix(':')?.parse().ok().filter(|n: &f64| n.is_finite())?, true, rest)
            }
            (&Token::Atom(Atom::Number(number)), Some(((next, _), after)))
                if is(next, ":") || *next == Token::Close =>
            {
                (number, is(next, ":"), after)
            }
            (&Token::Atom(Atom::Number(number)), _) => (number, false, rest),
            _ => return None,
        };
        (is_stamp || !is_named || self.arity("step").is_none())
            .then_some((Label { number, is_stamp, at: *at }, rest))
    }

    /// Skips `1]` or LPG's `D:1; C:1]`, whose end is a comment. Other brackets only separate steps.
    fn after_duration<'t>(&self, open: Span, tokens: Tokens<'t>) -> Tokens<'t> {
        let is_figure = |token: &&(Token, Span)| {
            self.is_on_line_of(open, token)
                && match &token.0 {
                    Token::Atom(Atom::Number(_)) => true,
                    Token::Atom(Atom::Word(word)) => {
                        word.starts_with("d:") || word.starts_with("c:")
                    }
                    _ => false,
                }
        };
        &tokens[tokens.iter().take_while(is_figure).count()..]
    }

    /// Adds the words up to the `)` that closes `open`.
    fn bracketed<'t>(&mut self, open: Span, tokens: Tokens<'t>, words: &mut Words) -> Tokens<'t> {
        let end = tokens.iter().position(|(token, _)| matches!(token, Token::Open | Token::Close));
        let (inside, rest) = tokens.split_at(end.unwrap_or(tokens.len()));
        words.extend(inside.iter().filter_map(word));
        if let [(Token::Close, _), rest @ ..] = rest {
            return rest;
        }
        self.diagnostics.error(open, "this step's `(` is not closed");
        rest
    }

    /// Adds the words up to a comma or the end of the line, or a name and its arguments in brackets.
    fn bare<'t>(&mut self, tokens: Tokens<'t>, words: &mut Words) -> Tokens<'t> {
        let first = tokens[0].1;
        let is_word = |token: &&(Token, Span)| {
            matches!(token.0, Token::Atom(Atom::Word(_) | Atom::Quoted(_) | Atom::Number(_)))
                && self.is_on_line_of(first, token)
        };
        let (own, rest) = tokens.split_at(tokens.iter().take_while(is_word).count().max(1));
        words.extend(own.iter().filter_map(word));
        match (&words[..], rest) {
            ([(name, _)], [open @ (Token::Open, at), inside @ ..])
                if self.is_on_line_of(first, open)
                    && (self.arity(name) != Some(0)
                        || matches!(inside, [(Token::Close, _), ..])) =>
            {
                self.bracketed(*at, inside, words)
            }
            _ => rest,
        }
    }
}

fn word((token, span): &(Token, Span)) -> Option<(Box<str>, Span)> {
    match token {
        Token::Atom(Atom::Word(word) | Atom::Quoted(word) | Atom::Text(word)) => {
            Some((fold(word), *span))
        }
        Token::Atom(Atom::Number(number)) => Some((number.to_string().into(), *span)),
        _ => None,
    }
}

/// The words of one action that stands in a string.
fn words_of(text: &str, at: Span) -> Words {
    let words = text.split(|c: char| c.is_whitespace() || "(),".contains(c));
    words.filter(|word| !word.is_empty()).map(|word| (fold(word), at)).collect()
}
