//! Steps of a run that are taken whole or not at all.

use super::error::{Error, check_usable};
use super::state::check_state;
use super::untyped_run::UntypedRun;
use crate::belief::{Past, RunStep, Unanswered};
use crate::budget;
use crate::code::Action;
use crate::task::Time;
use crate::transition::Refusal;
use crate::world::World;

/// So many states are still in the cache when they are scanned, and take a search no time to speak of.
const SCAN_PERIOD: usize = 64;

impl UntypedRun {
    /// Takes one step by doing all of the `actions`.
    pub fn apply(&mut self, actions: &[&Action]) -> Result<(), Error> {
        check_usable(&self.world)?;
        budget::check(0).map_err(Error::stopped)?;
        let mut steps = Unfinished::new(self);
        if let Err(refusal) = steps.step(RunStep::Tried(actions))? {
            drop(steps);
            return Err(self.refused(actions, refusal));
        }
        steps.note(actions);
        steps.finish()
    }

    /// Takes one step to `state`.
    pub fn observe(&mut self, state: &[f64]) -> Result<(), Error> {
        let steps = Unfinished::new(self);
        steps.run.past.grow().0.push(state);
        steps.finish()
    }

    /// Lets `ticks` steps pass, with the `actions` in the last. `read` turns the last state into the one that was sensed.
    pub fn sense(
        &mut self,
        ticks: usize,
        actions: &[&Action],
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
            _ = steps.step(RunStep::Seen(&[]))?;
            check_state(&steps.run.world.signature, steps.run.past.last())?;
            steps.roll()?;
        }
        _ = steps.step(RunStep::Seen(actions))?;
        let sensed = read(&steps.run.world, steps.run.past.last())?;
        steps.run.past.grow().0.last_mut().copy_from_slice(&sensed);
        steps.note(actions);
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
    /// The past that it had when the window first moved.
    unmoved: Option<Past>,
    /// Whether the beliefs that the window keeps have followed one of the steps.
    is_followed: bool,
    is_finished: bool,
}

impl<'a> Unfinished<'a> {
    #[inline]
    fn new(run: &'a mut UntypedRun) -> Self {
        Self { length: run.past.len(), run, unmoved: None, is_followed: false, is_finished: false }
    }

    fn step(&mut self, step: RunStep<'_>) -> Result<Result<(), Refusal>, Error> {
        let UntypedRun { world, past, buffers, .. } = self.run;
        buffers.step(world, past, step).map_err(|error| Error::unanswered(world, error))
    }

    /// Notes that the `actions` led to the last state.
    fn note(&mut self, actions: &[&Action]) {
        let UntypedRun { world, past, .. } = self.run;
        past.grow()
            .0
            .note_step(|words| actions.iter().for_each(|&action| world.code.encode(action, words)));
    }

    /// Keeps the steps, unless following them is stopped.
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

    /// Takes the beliefs that a window keeps on, and moves it if it is time to.
    #[inline]
    fn roll(&mut self) -> Result<(), Error> {
        let run = &mut *self.run;
        let Some(window) = run.window.filter(|_| run.past.now() >= run.next_try) else {
            return Ok(());
        };
        self.is_followed = true;
        match run.past.follow_window(&run.world, window) {
            Ok(()) => {}
            Err(Unanswered::Stopped(limit)) => return Err(Error::stopped(limit)),
            // Beliefs that cannot be worked out are an error of each question, and the step stands.
            Err(_) => run.next_try = Time(2 * run.past.len() - run.past.first().0),
        }
        if run.past.is_window_due(window) {
            self.unmoved.get_or_insert_with(|| run.past.without_index());
            run.past.move_window();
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
            self.run.past = unmoved;
        }
        if self.run.past.len() > self.length {
            self.run.past.take_back(self.length, self.is_followed);
        }
    }
}
