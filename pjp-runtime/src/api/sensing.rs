//! Steps of a run that sensors report in part.

use std::borrow::Borrow;

use super::compiled::Compiled;
use super::error::{Error, check_own};
use super::run::Run;
use super::state::{admit, check_state};
use super::unfinished::Unfinished;
use crate::belief::Deed;
use crate::budget;
use crate::task::Domain;

impl<D: Compiled> Run<D> {
    /// Lets `ticks` steps pass, in which the rules, processes and events move the world on. Then `read`
    /// gets the last state, and overwrites what the sensors have read.
    ///
    /// What was not read stays as the task says that it moves, so a missing reading takes no belief away.
    /// An event sees a reading in the next step.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold its value, and [`Error::NoTicks`]. The run is then
    /// unchanged.
    pub fn sense(&mut self, ticks: usize, read: impl FnOnce(&mut D::State)) -> Result<(), Error> {
        self.sensed(ticks, None, read)
    }

    /// As [`sense`](Self::sense), where `action` was seen in the last of the steps.
    ///
    /// Its effects take place before the readings, and its witnesses take it in. It did happen, so its
    /// precondition is not asked.
    ///
    /// # Errors
    ///
    /// As for [`sense`](Self::sense).
    pub fn sense_action(
        &mut self,
        ticks: usize,
        action: impl Borrow<D::Action>,
        read: impl FnOnce(&mut D::State),
    ) -> Result<(), Error> {
        self.sensed(ticks, Some(action.borrow()), read)
    }

    fn sensed(
        &mut self,
        ticks: usize,
        action: Option<&D::Action>,
        read: impl FnOnce(&mut D::State),
    ) -> Result<(), Error> {
        let is_own = action.is_none_or(|action| Domain::owns(&self.world.domain, action));
        check_own(&self.world, "action", is_own)?;
        (ticks > 0).then_some(()).ok_or(Error::NoTicks)?;
        let mut steps = Unfinished::new(self);
        for done in 1..ticks {
            let held = done.min(steps.run.time().0 - steps.run.past.first().0);
            let bytes = held * size_of_val(steps.run.past.last());
            budget::check(bytes)
                .and_then(|()| budget::check_room(bytes))
                .map_err(Error::stopped)?;
            steps.run.tick(None)?;
            check_state(&steps.run.world.signature, steps.run.past.last())?;
            steps.roll()?;
        }
        steps.run.tick(action)?;
        let (world, (history, _)) = (&steps.run.world, steps.run.past.grow());
        let mut state = world.domain.unpack(history.last());
        read(&mut state);
        history.last_mut().copy_from_slice(&admit(world, &state)?);
        if let Some(action) = action {
            history.note_action(|words| world.domain.encode(action, words));
        }
        steps.finish()
    }

    /// Adds the state that follows if `action` is seen, whether or not it is in range.
    fn tick(&mut self, action: Option<&D::Action>) -> Result<(), Error> {
        let (history, context) = self.past.grow();
        let stepped = self.spare.step((&self.world, context), history, &Deed::Seen(action), |_| ());
        stepped.map(drop).map_err(|error| Error::unanswered(&self.world, error))
    }
}
