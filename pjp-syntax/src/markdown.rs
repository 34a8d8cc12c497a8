//! Finding a task or a plan among Markdown's code fences and the prose around them.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use crate::check::is_detachable;
use crate::diagnostic::{Diagnostics, Span};

const FENCES: [&str; 2] = ["```", "~~~"];

/// The content of a code fence, or a stretch outside all fences.
#[derive(Default)]
pub(crate) struct Block {
    /// Its lines, without the marks of the lists and quotes that it stands in.
    pub lines: Vec<Range<usize>>,
    /// The first word after the opening fence, in lower case. `None` outside fences.
    language: Option<String>,
}

impl Block {
    /// Its lines that hold anything but a comment, without their comments.
    fn code<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        self.lines.iter().map(move |line| code(&text[line.clone()])).filter(|line| !line.is_empty())
    }

    /// Its code in lower case and with no spaces, to compare it by.
    fn squeezed(&self, text: &str) -> String {
        self.code(text).flat_map(str::split_whitespace).collect::<String>().to_lowercase()
    }

    fn defines(&self, text: &str) -> bool {
        self.code(text).next() == Some("(") || self.code(text).any(|line| opens(line, "define"))
    }

    /// Whether it holds a definition, or starts with a section.
    fn is_task(&self, text: &str) -> bool {
        self.defines(text) || self.code(text).next().is_some_and(|first| opens(first, ":"))
    }

    /// Leaves out the lines between forms that are plainly words for a reader. With an unbalanced
    /// parenthesis there is no telling where a form ends, and all stays.
    fn skip_prose(&mut self, text: &str) {
        let (mut depth, mut kept) = (0, self.lines.clone());
        kept.retain(|line| {
            let line = code(&text[line.clone()]);
            let is_code = depth != 0
                || line.starts_with(['(', ')', ':', '?'])
                || line
                    .split('(')
                    .skip(1)
                    .any(|rest| opens_with(rest, ":") || opens_with(rest, "define"));
            depth += if is_code { balance(line) } else { 0 };
            is_code
        });
        if depth == 0 {
            self.lines = kept;
        }
    }
}

fn code(line: &str) -> &str {
    line.split(';').next().unwrap_or_default().trim()
}

fn balance(code: &str) -> isize {
    code.bytes().map(|byte| isize::from(byte == b'(') - isize::from(byte == b')')).sum()
}

fn opens(code: &str, word: &str) -> bool {
    code.strip_prefix('(').is_some_and(|rest| opens_with(rest, word))
}

fn opens_with(text: &str, word: &str) -> bool {
    text.trim_start().get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word))
}

fn lines(text: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    text[range.clone()].split_inclusive('\n').scan(range.start, |start, line| {
        *start += line.len();
        Some(*start - line.len()..*start)
    })
}

/// The blocks of `text` that are not blank, in order.
fn blocks(text: &str) -> Vec<Block> {
    let (mut blocks, mut start) = (Vec::new(), 0);
    if FENCES.iter().any(|fence| text.contains(fence)) {
        // To CommonMark a fence that touches the last bracket closes nothing, so a document ends there.
        for line in lines(text, 0..text.len()) {
            let whole = text[line.clone()].trim_end();
            let before = whole.trim_end_matches(['`', '~']);
            if FENCES.iter().any(|fence| whole.ends_with(fence))
                && before.trim_end().ends_with(')')
                && !FENCES.iter().any(|fence| before.contains(fence))
            {
                add_document(text, start..line.start + before.len(), &mut blocks);
                start = line.end;
            }
        }
        add_document(text, start..text.len(), &mut blocks);
    } else {
        add_unfenced(text, 0..text.len(), &mut blocks);
    }
    blocks.retain(|block| block.lines.iter().any(|line| !text[line.clone()].trim().is_empty()));
    blocks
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
    let mut block = Block::default();
    for line in lines(text, range) {
        let trimmed = text[line.clone()].trim();
        let info = trimmed.trim_start_matches(['`', '~']);
        if FENCES.iter().any(|fence| trimmed.starts_with(fence)) && !info.contains('`') {
            let language = block.language.is_none().then(|| info.trim().to_lowercase());
            blocks.push(std::mem::replace(&mut block, Block { lines: Vec::new(), language }));
        } else {
            block.lines.push(line);
        }
    }
    blocks.push(block);
}

/// `lines`, with those that touch joined.
pub(crate) fn joined(lines: impl IntoIterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for line in lines {
        match parts.last_mut().filter(|last| last.end == line.start) {
            Some(last) => last.end = line.end,
            None => parts.push(line),
        }
    }
    parts
}

/// Keeps the blocks that are `wanted`, if any is, and says whether any is.
fn narrow(blocks: &mut Vec<Block>, wanted: impl Fn(&Block) -> bool) -> bool {
    let any = blocks.iter().any(&wanted);
    blocks.retain(|block| !any || wanted(block));
    any
}

/// The parts of `text`, which is input number `id`, that hold a task.
pub(crate) fn task(text: &str, id: usize, diagnostics: &mut Diagnostics) -> Vec<Range<usize>> {
    let mut blocks = blocks(text);
    if !narrow(&mut blocks, |block| block.is_task(text)) {
        narrow(&mut blocks, |block| block.language.is_some());
    }
    for block in blocks.iter_mut().filter(|block| block.language.is_none() && block.defines(text)) {
        block.skip_prose(text);
    }
    if blocks.len() > 1 {
        skip_quotations(&mut blocks, text, id, diagnostics);
    }
    joined(blocks.into_iter().flat_map(|block| block.lines))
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

/// The blocks of `text` that may hold a plan, and the others that are not code for something else.
#[cfg(feature = "plans")]
pub(crate) fn plan(text: &str) -> (Vec<Block>, Vec<Block>) {
    const SHELLS: [&str; 5] = ["sh", "bash", "shell", "console", "zsh"];
    let is_plan = |block: &Block| {
        block.language.as_deref().is_some_and(|language| !SHELLS.contains(&language))
            && !block.is_task(text)
    };
    let (plans, mut others): (Vec<_>, Vec<_>) = blocks(text).into_iter().partition(is_plan);
    others.retain(|block| plans.is_empty() || !block.is_task(text));
    if plans.is_empty() { (others, Vec::new()) } else { (plans, others) }
}
