//! A past that forgets as it grows.
//!
//! Each step takes the kept beliefs on, so that no step has to catch up with many. When they reach the time that
//! the past will start from next, they are set aside. The window moves there once it has enough later steps.

use std::sync::Arc;

use super::graph_cache::{GraphCache, Source};
use super::shared::Past;
use crate::belief::chains::Chains;
use crate::belief::unanswered::Unanswered;
use crate::task::Time;
use crate::world::World;

/// A window moves on by its own length, or by this many steps if that is more. Each move has a price of its
/// own, which so many steps share.
const LEAST_PERIOD: usize = 256;

impl Past {
    /// The time that it starts from once a window of this `length` has moved.
    fn next_first(&self, length: usize) -> Time {
        Time(self.first().0.saturating_add(length.max(LEAST_PERIOD)))
    }

    /// Takes the kept beliefs on, for a window of this `length`.
    pub fn follow_window(&self, world: &World, length: usize) -> Result<(), Unanswered> {
        let (kept, wanted) =
            (self.origin.as_ref().ok_or(Unanswered::Forgotten)?, self.next_first(length));
        let mut next = self.index.next_origin.lock();
        let is_ready = next.as_ref().is_some_and(|(time, _)| *time == wanted);
        let source = Source { world, history: self, origin: &|_: &Chains| Ok(self.origin.clone()) };
        let reached = self
            .index
            .graph_cache
            .lock()
            .get_or_insert_with(|| Box::new(GraphCache::new(world, self)))
            .follow(
                source,
                &kept.snapshot.graph.automaton.chains,
                Some(wanted).filter(|_| !is_ready),
            )?;
        if let Some(beliefs) = reached {
            *next = Some((wanted, beliefs));
        }
        Ok(())
    }

    /// Whether a window of this `length` can move on.
    #[inline]
    pub fn is_window_due(&self, length: usize) -> bool {
        let wanted = self.next_first(length);
        self.now().0.saturating_sub(wanted.0) >= length
            && self.index.next_origin.lock().as_ref().is_some_and(|(time, _)| *time == wanted)
    }

    /// Moves on the window, which is due.
    pub fn move_window(&mut self) {
        let index = Arc::make_mut(&mut self.index);
        let Some((first, origin)) = index.next_origin.lock().take() else { return };
        let mut graphs = index.graph_cache.lock().take();
        if let Some(graphs) = &mut graphs {
            graphs.keep_only_kept(first);
        }
        let mut history = self.since(first);
        history.origin = Some(origin);
        *self = Self::new(history);
        *self.index.graph_cache.lock() = graphs;
    }
}
