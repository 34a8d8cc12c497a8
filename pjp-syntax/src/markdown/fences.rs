//! Dividing a text at its code fences.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::block::{Block, lines};
use crate::comment;

const FENCES: [&str; 2] = ["```", "~~~"];

/// What counts as a fence.
#[derive(Clone, Copy)]
pub(crate) enum Fences {
    /// What `CommonMark` calls one, also in a list or a quote.
    CommonMark,
    /// Each line that starts like one, however it is indented and however long its mark.
    Loose,
}

impl Fences {
    /// The blocks of `text` that are not blank, in order.
    pub(super) fn blocks(self, text: &str) -> Vec<Block> {
        let mut blocks = Vec::new();
        let has_fence = FENCES.iter().any(|fence| text.contains(fence));
        match self {
            Self::CommonMark if has_fence => add_documents(text, &mut blocks),
            _ => add_by_lines(text, 0..text.len(), |_| true, &mut blocks),
        }
        blocks.retain(|block| block.lines.iter().any(|line| !text[line.clone()].trim().is_empty()));
        blocks
    }
}

/// To `CommonMark` a fence that touches the last bracket closes nothing, so a document ends there.
fn add_documents(text: &str, blocks: &mut Vec<Block>) {
    let mut start = 0;
    for line in lines(text, 0..text.len()) {
        let whole = text[line.clone()].trim_end();
        let before = whole.trim_end_matches(['`', '~']);
        let mark = &whole[before.len()..];
        let is_banner = !comment::split(before).1.is_empty() && !FENCES.contains(&mark);
        if FENCES.iter().any(|fence| mark.ends_with(fence))
            && !is_banner
            && before.trim_end().ends_with(')')
            && !FENCES.iter().any(|fence| before.contains(fence))
        {
            add_document(text, start..line.start + before.len(), blocks);
            start = line.end;
        }
    }
    add_document(text, start..text.len(), blocks);
}

fn add_document(text: &str, document: Range<usize>, blocks: &mut Vec<Block>) {
    let (mut start, mut open) = (document.start, None::<Block>);
    for (event, range) in Parser::new(&text[document.clone()]).into_offset_iter() {
        let range = document.start + range.start..document.start + range.end;
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                add_unfenced(text, start.min(range.start)..range.start, blocks);
                let language =
                    info.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
                open = Some(Block {
                    lines: Vec::new(),
                    language: Some(language.unwrap_or_default().to_lowercase()),
                });
                start = range.end;
            }
            (Event::Text(_), Some(block)) => block.lines.extend(lines(text, range)),
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    add_unfenced(text, start.min(document.end)..document.end, blocks);
}

/// Adds text in which the parser finds no fence. A fence that is only indented too far still counts.
fn add_unfenced(text: &str, range: Range<usize>, blocks: &mut Vec<Block>) {
    add_by_lines(text, range, |info| !info.contains('`'), blocks);
}

/// Divides a `range` at each line that starts with a mark, if what follows the mark `is_info`.
fn add_by_lines(
    text: &str,
    range: Range<usize>,
    is_info: fn(&str) -> bool,
    blocks: &mut Vec<Block>,
) {
    let mut block = Block::default();
    for line in lines(text, range) {
        let trimmed = text[line.clone()].trim();
        let info = trimmed.trim_start_matches(['`', '~']);
        if FENCES.iter().any(|fence| trimmed.starts_with(fence)) && is_info(info) {
            let language = block.language.is_none().then(|| info.trim().to_lowercase());
            blocks.push(std::mem::replace(&mut block, Block { lines: Vec::new(), language }));
        } else {
            block.lines.push(line);
        }
    }
    blocks.push(block);
}
