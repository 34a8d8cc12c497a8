//! Steps of a run that sensors report in part.

use std::borrow::Borrow;

use super::compiled::Compiled;
use super::error::{Error, check_own};
use super::run::Run;
use super::state::admit;
use crate::code::Action;
use crate::world::World;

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
        let Self { domain, untyped } = self;
        check_own(&untyped.world, "action", action.is_none_or(|action| domain.owns(action)))?;
        let read = |world: &World, moved: &[f64]| {
            let mut state = domain.unpack(moved);
            read(&mut state);
            admit(domain, &world.signature, &state)
        };
        untyped.sense(ticks, action.map(|action| action as &Action), Box::new(read))
    }
}
