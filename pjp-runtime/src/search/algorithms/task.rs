//! An analysed task, as the algorithms see it.

use super::plans::Path;
use crate::search::analysis::{Analysis, Task};
use crate::search::limits::{Halt, Limits};
use crate::search::space::SpaceFactory;
use crate::task::{MoveId, Time};

/// A task with its analysis, and the means to make its spaces.
pub(crate) struct SearchTask<'a> {
    pub analysis: &'a Analysis,
    pub task: &'a Task<'a>,
    /// The time and the cost that plans start from.
    pub start: Time,
    pub spent: f64,
    pub limits: Limits<'a>,

    pub factory: &'a SpaceFactory<'a>,
    /// Is told of each plan that is better than the last.
    pub on_plan: &'a (dyn Fn(&Path) + Sync),
}

impl SearchTask<'_> {
    /// The cost that is minimised, or 0 if there is none.
    pub(super) fn cost(&self, plan: &Path) -> Result<f64, Halt> {
        self.task.replay(plan, self.analysis.objective.as_ref())
    }

    /// The plan that takes these `moves` from the start at this position.
    pub(super) fn path(&self, start: MoveId, moves: impl IntoIterator<Item = MoveId>) -> Path {
        Path {
            start: Some(start.index()),
            actions: moves.into_iter().map(|by| self.analysis.moves[by.index()].action).collect(),
        }
    }

    /// Whether the cost that is minimised is proved never to fall.
    pub(super) fn cost_only_rises(&self) -> bool {
        self.analysis.objective.as_ref().is_none_or(|own| own.only_rises)
    }
}
