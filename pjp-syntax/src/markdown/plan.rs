//! The blocks of a file that hold a plan.

use super::block::Block;
use super::fences::Fences;

/// The blocks of `text` that may hold a plan, and the others that are not code for something else.
pub(crate) fn plan(text: &str, fences: Fences) -> (Vec<Block>, Vec<Block>) {
    const SHELLS: [&str; 5] = ["sh", "bash", "shell", "console", "zsh"];
    let is_plan = |block: &Block| {
        block.language.as_deref().is_some_and(|language| !SHELLS.contains(&language))
            && !block.is_task(text)
    };
    let (plans, mut others): (Vec<_>, Vec<_>) = fences.blocks(text).into_iter().partition(is_plan);
    others.retain(|block| plans.is_empty() || !block.is_task(text));
    if plans.is_empty() { (others, Vec::new()) } else { (plans, others) }
}
