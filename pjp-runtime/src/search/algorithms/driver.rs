//! The one loop that runs every search, in turns and in slices.

use super::plans::Path;
use crate::search::limits::{Halt, Monitor};

/// A plan, or `None` if it is proved that there is none.
pub(crate) type Found = Result<Option<Path>, Halt>;

/// Where a search stands.
pub(crate) enum Advance {
    Unfinished,
    Plan(Path),
    /// The search has nothing left to try.
    Exhausted,
}

impl Advance {
    pub(super) fn into_plan(self) -> Option<Path> {
        if let Self::Plan(plan) = self { Some(plan) } else { None }
    }
}

/// A search that is under way.
pub(crate) trait Algorithm: Send {
    /// Does a little more, such as expanding one node. It tells `monitor` the effort that it has spent
    /// and the memory that it needs.
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt>;
}

/// Runs `algorithm` until it has an answer or has spent `effort`. It can then take another turn.
pub(super) async fn turn(
    algorithm: &mut dyn Algorithm,
    effort: u64,
    monitor: &mut Monitor<'_>,
) -> Result<Advance, Halt> {
    monitor.turn = effort;
    loop {
        match algorithm.step(monitor)? {
            Advance::Unfinished if monitor.turn > 0 => monitor.pause().await,
            advance => return Ok(advance),
        }
    }
}

/// Runs `algorithm` until it has an answer.
pub(crate) async fn finish(algorithm: &mut dyn Algorithm, monitor: &mut Monitor<'_>) -> Found {
    loop {
        match turn(algorithm, u64::MAX, monitor).await? {
            Advance::Unfinished => {}
            ended => return Ok(ended.into_plan()),
        }
    }
}
