//! Rejoining the fragments that Rust cuts words such as `agent-loc` and `?a` into.
//!
//! Fragments that touch in the source are one word. Where tokens carry no position, as in an
//! editor's macro server, only a hyphen is in doubt: it is a type's `-` if a declared type follows
//! it in a typed list, and else a part of a name.

use std::collections::HashSet;
use std::ops::Range;

use pjp_syntax::{Atom, Diagnostics, Span, Token};

use super::pieces::{INLINE, Kind, Piece, text};

const BUILT_IN_TYPES: [&str; 5] = ["object", "agent", "number", "symbol", "truth"];

/// Neighbouring pieces that are one token, unless a hyphen in doubt splits them.
struct Run {
    pieces: Range<usize>,
    /// The positions of the hyphens in doubt.
    doubts: Vec<usize>,
    /// The first word of the list that it stands in.
    head: String,
}

/// The tokens of `pieces`. `types` are declared elsewhere.
pub fn rejoin(
    pieces: &[Piece],
    types: &[String],
    diagnostics: &mut Diagnostics,
) -> Vec<(Token, Span)> {
    let runs = runs(pieces);
    let (declarations, elsewhere): (Vec<_>, Vec<_>) =
        runs.iter().partition(|run| run.head == ":types");
    let used: HashSet<String> =
        elsewhere.iter().flat_map(|run| run.tails(pieces)).map(|(_, tail)| tail).collect();
    // In `:types`, `a-b` is one name if it is used as a type, and else `a` with the parent `b`.
    let declared_split = |run: &Run| {
        let is_used = |end: usize| used.contains(&text(&pieces[run.pieces.start..end]));
        let after_used = run.doubts.iter().rev().find(|&&hyphen| is_used(hyphen));
        after_used.or(run.doubts.last()).copied().filter(|_| !is_used(run.pieces.end))
    };
    let words = declarations.iter().flat_map(|run| run.split(declared_split(run)));
    let mut known: HashSet<String> = words.map(|word| text(&pieces[word])).collect();
    known.extend(types.iter().cloned().chain(BUILT_IN_TYPES.map(String::from)));

    let mut tokens = Vec::new();
    for run in &runs {
        let in_typed_list = [":agents", ":objects", ":constants"].contains(&&*run.head)
            || pieces[run.pieces.start].text() == Some("?");
        let hyphen = match &*run.head {
            ":types" => declared_split(run),
            _ => run
                .tails(pieces)
                .find(|(_, tail)| in_typed_list && known.contains(tail))
                .map(|found| found.0),
        };
        for word in run.split(hyphen) {
            let span = Span { source: INLINE, start: word.start, end: word.end };
            tokens.extend(token(&pieces[word], span, diagnostics).map(|token| (token, span)));
        }
    }
    tokens
}

impl Run {
    /// Each hyphen in doubt, with the text after it.
    fn tails<'a>(&'a self, pieces: &'a [Piece]) -> impl Iterator<Item = (usize, String)> + 'a {
        self.doubts
            .iter()
            .take(8)
            .map(|&hyphen| (hyphen, text(&pieces[hyphen + 1..self.pieces.end])))
    }

    fn split(&self, hyphen: Option<usize>) -> Vec<Range<usize>> {
        let Range { start, end } = self.pieces;
        hyphen.map_or_else(
            || vec![self.pieces.clone()],
            |at| vec![start..at, at..at + 1, at + 1..end],
        )
    }
}

fn runs(pieces: &[Piece]) -> Vec<Run> {
    let mut runs = Vec::new();
    let mut heads: Vec<Option<String>> = vec![Some(String::new())];
    let mut start = 0;
    while start < pieces.len() {
        let leads = heads.last() == Some(&None);
        let head = heads.last().cloned().flatten().unwrap_or_default();
        let mut run = Run { pieces: start..start + 1, doubts: Vec::new(), head };
        while continues(&mut run, pieces, leads) {
            run.pieces.end += 1;
        }
        if let Some(head) = heads.last_mut() {
            head.get_or_insert_with(|| text(&pieces[run.pieces.clone()]));
        }
        match pieces[start].kind {
            Kind::Whole(Token::Open) => heads.push(None),
            Kind::Whole(Token::Close) => _ = heads.pop(),
            _ => {}
        }
        start = run.pieces.end;
        runs.push(run);
    }
    runs
}

/// Whether the piece after `run` belongs to it. `leads` says if it is first in its list.
fn continues(run: &mut Run, pieces: &[Piece], leads: bool) -> bool {
    let end = run.pieces.end;
    let fragment = |position: usize| pieces.get(position).and_then(Piece::text);
    let (Some(last), Some(next)) = (fragment(end - 1), fragment(end)) else { return false };
    let is_name = |text: &str| text.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    if run.pieces.len() == 1 && ["?", ":", "@", "'", "#"].contains(&last) && is_name(next) {
        return true;
    }
    if let Some(touching) = touch(&pieces[end - 1], &pieces[end]) {
        return touching;
    }
    match (last, next) {
        (".", _) | (_, ".") | ("<" | ">" | "!", "=") => true,
        ("-", _) => {
            run.pieces.len() > 1 || (!leads && next.starts_with(|c: char| c.is_ascii_digit()))
        }
        (_, "-") if is_name(last) && fragment(end + 1).is_some_and(is_name) => {
            run.doubts.push(end);
            true
        }
        _ => false,
    }
}

/// Whether nothing stands between two pieces in the source, if their spans can tell.
fn touch(a: &Piece, b: &Piece) -> Option<bool> {
    if a.neighbours.1 || b.neighbours.0 {
        return Some(true);
    }
    let is_exact = |piece: &Piece| {
        let (start, end) = (piece.span.start(), piece.span.end());
        let length = piece.text().map_or(0, |text| text.chars().count());
        start.line > 0 && start.line == end.line && start.column + length == end.column
    };
    (is_exact(a) && is_exact(b) && a.span.start() != b.span.start())
        .then(|| a.span.end() == b.span.start())
}

fn token(pieces: &[Piece], span: Span, diagnostics: &mut Diagnostics) -> Option<Token> {
    if let Kind::Whole(token) = &pieces[0].kind {
        return Some(token.clone());
    }
    let mut word = text(pieces);
    if word.contains(';') {
        diagnostics
            .error(span, "unexpected `;`")
            .help("inside a macro, a comment starts with `//`");
        return None;
    }
    if word.contains(|c: char| c.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_digit() || "_.-+".contains(c))
    {
        word.retain(|c| c != '_');
    }
    Some(Token::Atom(Atom::of_word(word.trim_start_matches('\''), span, diagnostics)))
}
