//! The spaces of an analysed task, as the searches see them.

use super::plans::{Path, Plans};
use crate::search::analysis::{Analysis, ErasedTask};
use crate::search::limits::{Halt, Limits};
use crate::search::space::MakeSpace;
use crate::task::Time;

/// The means to make the spaces of an analysed task.
///
/// It hides the task's type, so that the searches are compiled once and not for every task. That
/// costs one indirect call for each expanded node.
pub(crate) struct SearchTask<'a> {
    pub analysis: &'a Analysis,
    pub task: ErasedTask<'a>,
    /// The time and the cost that plans start from.
    pub start: Time,
    pub spent: f64,
    pub limits: Limits<'a>,
    pub plans: &'a dyn Plans,
    pub maker: &'a dyn MakeSpace,
    /// Is told of each plan that is better than the last.
    pub on_plan: &'a (dyn Fn(&Path) + Sync),
}

impl SearchTask<'_> {
    /// The cost that is minimised, or 0 if there is none.
    pub(super) fn cost(&self, plan: &Path) -> Result<f64, Halt> {
        self.plans.replay(plan, self.analysis.objective.as_ref())
    }

    /// The plan that takes these `moves` from the start at this position.
    pub(super) fn path(&self, start: u32, moves: impl IntoIterator<Item = u32>) -> Path {
        Path {
            start: Some(start as usize),
            actions: moves.into_iter().map(|by| self.analysis.moves[by as usize].action).collect(),
        }
    }

    /// Whether the cost that is minimised is proved never to fall.
    pub(super) fn cost_only_rises(&self) -> bool {
        self.analysis.objective.as_ref().is_none_or(|own| own.only_rises)
    }
}
