//! The blocks of a file that hold a task.

use std::ops::Range;

use super::block::{Block, balance, code, joined};
use super::fences::Fences;
use crate::check::is_detachable;
use crate::diagnostic::{Diagnostics, Span};
use crate::lex::lex;
use crate::source::Source;
use crate::token::{Atom, Token};

/// The parts of `source`, which is input number `id`, that hold a task.
///
/// Few who write a fence know how it nests in a list or in another fence. So loose fences decide
/// where they leave nothing but a task and `CommonMark` does not, or where they leave more of one.
pub(crate) fn task(source: &Source, id: usize, diagnostics: &mut Diagnostics) -> Vec<Range<usize>> {
    let text = source.text();
    let [strict, loose] =
        [Fences::CommonMark, Fences::Loose].map(|fences| Reading::new(text, id, fences));
    let is_loose = !code_of(text, &strict.lines).eq(code_of(text, &loose.lines))
        && size_as_task(source, &loose.lines) > size_as_task(source, &strict.lines);
    let reading = if is_loose { loose } else { strict };
    diagnostics.absorb(reading.said, |_| true);
    joined(reading.lines)
}

/// The lines that hold a task by one kind of fences, and the warnings about the rest.
struct Reading {
    lines: Vec<Range<usize>>,
    said: Diagnostics,
}

impl Reading {
    fn new(text: &str, id: usize, fences: Fences) -> Self {
        let mut blocks = fences.blocks(text);
        match fences {
            Fences::CommonMark => {
                narrow(&mut blocks, |block| block.is_task(text));
                for block in &mut blocks {
                    if block.language.is_none() && block.defines(text) {
                        block.skip_prose(text);
                    }
                }
            }
            Fences::Loose => narrow(&mut blocks, |block| block.is_plainly_task(text)),
        }
        let mut said = Diagnostics::default();
        if blocks.len() > 1 {
            skip_quotations(&mut blocks, text, id, &mut said);
        }
        Self { lines: blocks.into_iter().flat_map(|block| block.lines).collect(), said }
    }
}

/// Keeps the blocks that pass `is_task`. Failing those, the fenced ones, and failing those, all.
fn narrow(blocks: &mut Vec<Block>, is_task: impl Fn(&Block) -> bool) {
    if blocks.iter().any(&is_task) {
        blocks.retain(is_task);
    } else if blocks.iter().any(|block| block.language.is_some()) {
        blocks.retain(|block| block.language.is_some());
    }
}

fn code_of<'a>(text: &'a str, lines: &'a [Range<usize>]) -> impl Iterator<Item = &'a str> {
    lines.iter().map(|line| code(&text[line.clone()])).filter(|code| !code.is_empty())
}

/// The number of tokens in `lines`, if they are whole definitions and sections and nothing else.
/// An ellipsis marks a sketch of one.
fn size_as_task(source: &Source, lines: &[Range<usize>]) -> Option<usize> {
    let mut said = Diagnostics::default();
    let tokens = lex(source, &joined(lines.iter().cloned()), 0, &mut said);
    let word = |at: usize| match tokens.get(at) {
        Some((Token::Atom(Atom::Word(word)), _)) => word,
        _ => "",
    };
    let mut depth = 0_usize;
    for (at, (token, _)) in tokens.iter().enumerate() {
        depth = match token {
            Token::Open if depth > 0 => depth + 1,
            Token::Open if word(at + 1) == "define" || word(at + 1).starts_with(':') => 1,
            Token::Close => depth.checked_sub(1)?,
            Token::Comma => depth,
            _ if depth == 0 || ["...", "…"].contains(&word(at)) => return None,
            _ => depth,
        };
    }
    (depth == 0 && said.errors() == 0).then_some(tokens.len())
}

/// Leaves out the blocks that only show a part of a definition which is whole in another.
fn skip_quotations(blocks: &mut Vec<Block>, text: &str, id: usize, diagnostics: &mut Diagnostics) {
    let whole: String = blocks
        .iter()
        .filter(|block| block.defines(text))
        .map(|block| block.squeezed(text))
        .collect();
    if whole.is_empty() || balance(&whole) != 0 {
        return;
    }
    blocks.retain(|block| {
        if block.defines(text) {
            return true;
        }
        let first = block.code(text).next().unwrap_or_default().to_lowercase();
        let keyword = first.split(['(', ')', ' ', '\t']).find(|word| !word.is_empty());
        let (is_quoted, stands_alone) = (whole.contains(&block.squeezed(text)), keyword.is_some_and(is_detachable));
        if !is_quoted && !stands_alone {
            let Range { start, end } = block.lines[0];
            diagnostics
                .warning(Span { source: id, start, end }, "this block is skipped: it stands outside the definitions, and does not repeat a part of them")
                .help("if it belongs to the task, move it into its `(define ...)`");
        }
        stands_alone && !is_quoted
    });
}
