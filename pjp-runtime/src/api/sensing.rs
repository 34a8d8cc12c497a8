//! Steps of a run that sensors report in part.

use std::borrow::Borrow;

use super::compiled::Compiled;
use super::error::{Error, check_own};
use super::run::Run;
use super::state::{admit, check_state};
use crate::belief::{Deed, Past};
use crate::budget;
use crate::task::Domain;

/// Takes back the steps after `length` states when it is dropped, after an error or a panic.
struct Unfinished<'a> {
    past: &'a mut Past,
    length: usize,
}

impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        self.past.take_back(self.length);
    }
}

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
        let world = &*self.world;
        check_own(
            world,
            "action",
            action.is_none_or(|action| Domain::owns(&world.domain, action)),
        )?;
        (ticks > 0).then_some(()).ok_or(Error::NoTicks)?;
        let steps = Unfinished { length: self.past.len(), past: &mut self.past };
        for left in (0..ticks).rev() {
            let bytes = (ticks - left) * size_of_val(steps.past.last());
            budget::check(bytes)
                .and_then(|()| budget::check_room(bytes))
                .map_err(Error::stopped)?;
            let (history, context) = steps.past.grow();
            let stepped = self.spare.step(
                (world, context),
                history,
                &Deed::Seen(action.filter(|_| left == 0)),
                |_| (),
            );
            let _ = stepped.map_err(|error| Error::unanswered(world, error))?;
            if left > 0 {
                check_state(&world.signature, history.last())?;
            }
        }
        let (history, _) = steps.past.grow();
        let mut state = world.domain.unpack(history.last());
        read(&mut state);
        history.last_mut().copy_from_slice(&admit(world, &state)?);
        if let Some(action) = action {
            history.note_action(|words| world.domain.encode(action, words));
        }
        std::mem::forget(steps);
        self.roll();
        Ok(())
    }
}
