//! Steps of a run that are taken whole or not at all.

use super::error::Error;
use super::run::Run;
use crate::belief::{Past, Unanswered};
use crate::task::Domain;

/// A rolling window moves on when it has grown by its own length, or by this many steps if that is
/// more. Each move has a price of its own, which so many steps share.
const LEAST_PERIOD: usize = 256;

/// A run that is taking steps. If this is dropped and not finished, after an error or a panic in the
/// user's code, the run is as it was.
pub(super) struct Unfinished<'a, D> {
    pub run: &'a mut Run<D>,
    /// The number of states that it had.
    length: usize,
    /// The past and the window that it had when the window first began to move.
    unmoved: Option<(Past, Option<usize>)>,
    is_finished: bool,
}

impl<'a, D: Domain> Unfinished<'a, D> {
    #[inline]
    pub fn new(run: &'a mut Run<D>) -> Self {
        Self { length: run.past.len(), run, unmoved: None, is_finished: false }
    }

    /// Keeps the steps, unless moving the window is stopped.
    #[inline]
    pub fn finish(mut self) -> Result<(), Error> {
        self.roll()?;
        self.is_finished = true;
        Ok(())
    }

    /// Moves the window on, if it is time to.
    #[inline]
    pub fn roll(&mut self) -> Result<(), Error> {
        let kept = self.run.time().0 - self.run.past.first().0;
        let is_due = |&window: &usize| kept >= window.saturating_add(window.max(LEAST_PERIOD));
        self.run.window.filter(is_due).map_or(Ok(()), |window| self.move_window(window, kept))
    }

    #[cold]
    fn move_window(&mut self, window: usize, kept: usize) -> Result<(), Error> {
        let run = &mut *self.run;
        // What is worked out from here on may be about steps that are taken back.
        self.unmoved.get_or_insert_with(|| (run.past.without_index(), run.window));
        let origin = run.past.origin.as_ref().ok_or(Unanswered::Forgotten);
        let chains = origin.map(|origin| &origin.snapshot.graph.automaton.chains);
        match chains
            .and_then(|chains| run.past.forgetting(&run.world, chains, run.start_of(window)))
        {
            Ok(past) => run.past = past,
            Err(Unanswered::Stopped(limit)) => return Err(Error::stopped(limit)),
            // Beliefs that cannot be worked out are an error of each question, and the step stands.
            Err(_) => run.window = Some(kept),
        }
        Ok(())
    }
}

impl<D> Drop for Unfinished<'_, D> {
    #[inline]
    fn drop(&mut self) {
        if self.is_finished {
            return;
        }
        if let Some(unmoved) = self.unmoved.take() {
            (self.run.past, self.run.window) = unmoved;
        }
        if self.run.past.len() > self.length {
            self.run.past.take_back(self.length);
        }
    }
}
