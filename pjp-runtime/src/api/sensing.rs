//! Steps of a run that sensors report in part.

use std::borrow::Borrow;

use super::compiled::Compiled;
use super::error::Error;
use super::run::Run;
use super::state::admit;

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
        self.sense_together(ticks, &[], read)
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
        self.sense_together(ticks, std::slice::from_ref(action.borrow()), read)
    }

    /// As [`sense_action`](Self::sense_action), where all of the `actions` were seen in the last of the steps.
    ///
    /// # Errors
    ///
    /// As for [`sense`](Self::sense).
    pub fn sense_together(
        &mut self,
        ticks: usize,
        actions: &[D::Action],
        read: impl FnOnce(&mut D::State),
    ) -> Result<(), Error> {
        let step = self.own_step(actions)?;
        let Self { domain, untyped } = self;
        let read = |world: &World, moved: &[f64]| {
            let mut state = domain.unpack(moved);
            read(&mut state);
            admit(domain, &world.signature, &state)
        };
        untyped.sense(ticks, &step, Box::new(read))
    }
}
