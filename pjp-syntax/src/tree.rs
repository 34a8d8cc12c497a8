//! The syntax tree: s-expressions with their places.

use std::fmt;

use crate::diagnostic::Span;
use crate::token::Atom;

/// An s-expression. Equality ignores places, and `Display` writes text that reads back the same.
#[derive(Clone, Debug)]
pub struct Node {
    /// What it is.
    pub kind: Kind,
    /// Where it is.
    pub span: Span,
}

/// The kinds of s-expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A single token.
    Atom(Atom),
    /// `(a b c)`
    List(Vec<Node>),
    /// `[a,,c]`, whose entries may be left empty.
    Brackets(Vec<Option<Node>>),
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Node {
    /// The word, if this is one.
    #[must_use]
    pub fn word(&self) -> Option<&str> {
        if let Kind::Atom(Atom::Word(word)) = &self.kind { Some(word) } else { None }
    }

    /// The word, if it can be a name: not a `?variable`, a `:keyword` or a `-`.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        self.word().filter(|word| !word.starts_with(['?', ':']) && *word != "-")
    }

    /// The word, if it is a `?variable`.
    #[must_use]
    pub fn variable(&self) -> Option<&str> {
        self.word().filter(|word| word.starts_with('?') && word.len() > 1)
    }

    /// The number, if this is one.
    #[must_use]
    pub fn number(&self) -> Option<f64> {
        if let Kind::Atom(Atom::Number(number)) = self.kind { Some(number) } else { None }
    }

    /// The items, if this is a list.
    #[must_use]
    pub fn list(&self) -> Option<&[Self]> {
        if let Kind::List(items) = &self.kind { Some(items) } else { None }
    }

    /// The entries, if this is in brackets.
    #[must_use]
    pub fn brackets(&self) -> Option<&[Option<Self>]> {
        if let Kind::Brackets(entries) = &self.kind { Some(entries) } else { None }
    }

    /// This as a list that starts with a word.
    #[must_use]
    pub fn form(&self) -> Option<Form<'_>> {
        let (head, rest) = self.list()?.split_first()?;
        Some(Form { head: head.word()?, at: head.span, rest, node: self })
    }

    /// This as `(function arguments)`, where a function with no arguments needs no parentheses.
    #[must_use]
    pub fn application(&self) -> Option<Form<'_>> {
        self.form().or(self.name().map(|head| Form { head, at: self.span, rest: &[], node: self }))
    }

    /// The conjuncts, if this is `(and ...)` or a bare list of lists.
    #[must_use]
    pub fn conjuncts(&self) -> Option<&[Self]> {
        match self.list()? {
            [head, rest @ ..] if head.word() == Some("and") => Some(rest),
            // `((h) > 1)` is a comparison in the wrong order, and no conjunction.
            [_, operator, _] if operator.word().is_some() => None,
            items => items.first().is_none_or(|first| first.list().is_some()).then_some(items),
        }
    }

    /// The first place in it where `word` stands.
    pub(crate) fn find_word(&self, word: &str) -> Option<&Self> {
        match self.list() {
            Some(items) => items.iter().find_map(|item| item.find_word(word)),
            None => (self.word() == Some(word)).then_some(self),
        }
    }

    /// Whether this is `(define (problem ...) ...)`.
    #[must_use]
    pub fn is_problem(&self) -> bool {
        let header = self.list().and_then(|items| items.get(1)?.form());
        header.is_some_and(|header| header.head == "problem")
    }

    /// How to mention this in a message.
    #[must_use]
    pub fn brief(&self) -> String {
        match (self.form(), &self.kind) {
            (Some(Form { head, rest: [], .. }), _) => format!("`({head})`"),
            (Some(Form { head, .. }), _) => format!("`({head} ...)`"),
            (_, Kind::List(items)) if !items.is_empty() => "a list".into(),
            (_, Kind::Brackets(_)) => "`[...]`".into(),
            (_, Kind::Atom(Atom::Rust(_))) => "a Rust expression".into(),
            _ => format!("`{self}`"),
        }
    }
}

/// A list that starts with a word.
#[derive(Clone, Copy, Debug)]
pub struct Form<'a> {
    /// The word.
    pub head: &'a str,
    /// Where the word is.
    pub at: Span,
    /// The items after it.
    pub rest: &'a [Node],
    /// The whole list.
    pub node: &'a Node,
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Atom(Atom::Word(word)) => f.write_str(word),
            Kind::Atom(Atom::Number(number)) if number.abs() >= 1e15 => write!(f, "{number:e}"),
            Kind::Atom(Atom::Number(number)) => write!(f, "{number}"),
            Kind::Atom(Atom::Quoted(symbol)) => write!(f, "'{symbol}'"),
            Kind::Atom(Atom::Text(text)) => write!(f, "\"{text}\""),
            // A word stands in, so that the text can be read where there is no Rust.
            Kind::Atom(Atom::Rust(number)) => write!(f, "<rust{number}>"),
            Kind::List(items) => {
                f.write_str("(")?;
                for (position, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if position == 0 { "" } else { " " })?;
                }
                f.write_str(")")
            }
            Kind::Brackets(entries) => {
                f.write_str("[")?;
                for (position, entry) in entries.iter().enumerate() {
                    f.write_str(if position == 0 { "" } else { "," })?;
                    entry.iter().try_for_each(|entry| entry.fmt(f))?;
                }
                f.write_str("]")
            }
        }
    }
}

/// Marks an entry of `:init` that a program gave, whose name must exist.
pub(crate) const GIVEN: &str = ":given";

/// The entry in `node`, if a program gave it.
pub(crate) fn given(node: &Node) -> Option<&Node> {
    node.form().filter(|form| form.head == GIVEN)?.rest.first()
}
