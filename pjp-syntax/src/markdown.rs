//! Finding a task or a plan among Markdown's code fences and the prose around them.

use std::ops::Range;

/// The lines between two fences, or between a fence and an end of the text.
struct Block<'a> {
    range: Range<usize>,
    text: &'a str,
    /// What follows the opening fence. `None` outside fences.
    language: Option<&'a str>,
}

impl Block<'_> {
    /// Whether it starts with a definition or a section, or is code with a definition in it.
    fn is_task(&self) -> bool {
        let opens = |code: &str, word: &str| {
            code.strip_prefix('(')
                .and_then(|rest| rest.trim_start().get(..word.len()))
                .is_some_and(|head| head.eq_ignore_ascii_case(word))
        };
        let mut lines = self
            .text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with(';'));
        lines
            .next()
            .is_some_and(|first| first == "(" || opens(first, "define") || opens(first, ":"))
            || (self.language.is_some() && lines.any(|line| opens(line, "define")))
    }
}

fn blocks(text: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut start, mut at, mut language) = (Vec::new(), 0, 0, None);
    for line in text.split_inclusive('\n') {
        let trimmed = line.trim();
        if trimmed.starts_with("```") || trimmed.starts_with("~~~") {
            blocks.push(Block { range: start..at, text: &text[start..at], language });
            language = language.is_none().then(|| trimmed.trim_start_matches(['`', '~', ' ']));
            start = at + line.len();
        }
        at += line.len();
    }
    blocks.push(Block { range: start..at, text: &text[start..], language });
    blocks
}

/// The blocks that the first of `choices` to accept any accepts, or else all that are not blank.
fn select(text: &str, choices: &[fn(&Block<'_>) -> bool]) -> Vec<Range<usize>> {
    let mut blocks = blocks(text);
    blocks.retain(|block| !block.text.trim().is_empty());
    let choice = choices.iter().find(|choice| blocks.iter().any(choice));
    blocks
        .into_iter()
        .filter(|block| choice.is_none_or(|choice| choice(block)))
        .map(|block| block.range)
        .collect()
}

/// The parts of `text` that hold a task. With no fence, that is all of it.
pub(crate) fn task(text: &str) -> Vec<Range<usize>> {
    select(text, &[|block| block.is_task(), |block| block.language.is_some()])
}

/// The parts of `text` that hold a plan. With no fence, that is all of it.
#[cfg(feature = "plans")]
pub(crate) fn plan(text: &str) -> Vec<Range<usize>> {
    const SHELLS: [&str; 5] = ["sh", "bash", "shell", "console", "zsh"];
    select(
        text,
        &[|block| {
            block.language.is_some_and(|language| !SHELLS.contains(&language)) && !block.is_task()
        }],
    )
}
