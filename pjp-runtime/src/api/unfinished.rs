//! Steps of a run that are taken whole or not at all.

use super::error::{Error, check_usable};
use super::state::check_state;
use super::untyped_run::UntypedRun;
use crate::belief::{Past, RunStep, Unanswered};
use crate::budget;
use crate::code::Action;
use crate::transition::Refusal;
use crate::world::World;

/// A rolling window moves on when it has grown by its own length, or by this many steps if that is
/// more. Each move has a price of its own, which so many steps share.
const LEAST_PERIOD: usize = 256;

/// So many states are still in the cache when they are scanned, and take a search no time to speak of.
const SCAN_PERIOD: usize = 64;

impl UntypedRun {
    /// Takes one step by doing `action`.
    pub fn apply(&mut self, action: &Action) -> Result<(), Error> {
        check_usable(&self.world)?;
        budget::check(0).map_err(Error::stopped)?;
        let mut steps = Unfinished::new(self);
        if let Err(refusal) = steps.step(RunStep::Tried(action))? {
            drop(steps);
            return Err(self.refused(action, refusal));
        }
        steps.note(action);
        steps.finish()
    }

    /// Takes one step to `state`.
    pub fn observe(&mut self, state: &[f64]) -> Result<(), Error> {
        let steps = Unfinished::new(self);
        steps.run.past.grow().0.push(state);
        steps.finish()
    }

    /// Lets `ticks` steps pass, with `action` in the last. `read` turns the last state into the one that was sensed.
    pub fn sense(
        &mut self,
        ticks: usize,
        action: Option<&Action>,
        read: Box<Sensors<'_>>,
    ) -> Result<(), Error> {
        if ticks == 0 {
            return Err(Error::NoTicks);
        }
        let mut steps = Unfinished::new(self);
        for done in 1..ticks {
            let past = &steps.run.past;
            let bytes = done.min(past.now().0 - past.first().0) * size_of_val(past.last());
            budget::check(bytes)
                .and_then(|()| budget::check_room(bytes))
                .map_err(Error::stopped)?;
            _ = steps.step(RunStep::Seen(None))?;
            check_state(&steps.run.world.signature, steps.run.past.last())?;
            steps.roll()?;
        }
        _ = steps.step(RunStep::Seen(action))?;
        let sensed = read(&steps.run.world, steps.run.past.last())?;
        steps.run.past.grow().0.last_mut().copy_from_slice(&sensed);
        if let Some(action) = action {
            steps.note(action);
        }
        steps.finish()
    }
}

/// Turns a state as the task says that it moves into the state that was sensed.
pub(super) type Sensors<'a> = dyn FnOnce(&World, &[f64]) -> Result<Vec<f64>, Error> + 'a;

/// A run that is taking steps. If this is dropped and not finished, after an error or a panic in the
/// user's code, the run is as it was.
struct Unfinished<'a> {
    run: &'a mut UntypedRun,
    /// The number of states that it had.
    length: usize,
    /// The past and the window that it had when the window first began to move.
    unmoved: Option<(Past, Option<usize>)>,
    is_finished: bool,
}

impl<'a> Unfinished<'a> {
    #[inline]
    fn new(run: &'a mut UntypedRun) -> Self {
        Self { length: run.past.len(), run, unmoved: None, is_finished: false }
    }

    fn step(&mut self, step: RunStep<'_>) -> Result<Result<(), Refusal>, Error> {
        let UntypedRun { world, past, buffers, .. } = self.run;
        buffers.step(world, past, step).map_err(|error| Error::unanswered(world, error))
    }

    /// Notes that `action` led to the last state.
    fn note(&mut self, action: &Action) {
        let UntypedRun { world, past, .. } = self.run;
        past.grow().0.note_action(|words| world.code.encode(action, words));
    }

    /// Keeps the steps, unless moving the window is stopped.
    #[inline]
    fn finish(mut self) -> Result<(), Error> {
        self.roll()?;
        self.is_finished = true;
        // A search asks which variables have varied, and must not have to read a long history for that.
        let past = &self.run.past;
        if self.run.window.is_none() && self.length / SCAN_PERIOD != past.len() / SCAN_PERIOD {
            drop(past.index().scan(past));
        }
        Ok(())
    }

    /// Moves the window on, if it is time to.
    #[inline]
    fn roll(&mut self) -> Result<(), Error> {
        let kept = self.run.past.now().0 - self.run.past.first().0;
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

impl Drop for Unfinished<'_> {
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
