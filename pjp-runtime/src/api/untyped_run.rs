//! A run of any task. [`Run`](super::Run) gives it the task's types.

use std::sync::Arc;

use super::error::{Error, check_usable};
use crate::belief::{Chains, Past, Start, StepBuffers, Timepoint, Unanswered};
use crate::code::{Action, Actions, AnyFormula, Precondition};
use crate::explain::Failure;
use crate::motives::{KeptMinds, Question};
use crate::task::{AgentId, Time, step_of};
use crate::transition::Refusal;
use crate::world::World;

#[derive(Clone)]
pub(super) struct UntypedRun {
    pub world: Arc<World>,
    pub past: Past,
    /// The time from which the steps in a [`Failure`] are counted.
    pub started: Time,
    /// How many steps back it remembers at least, if it forgets as it goes.
    pub window: Option<usize>,
    /// The time before which the window does not try again to work out the beliefs that it keeps.
    pub next_try: Time,
    pub buffers: StepBuffers,
    pub minds: KeptMinds,
}

impl UntypedRun {
    pub fn new(world: Arc<World>, past: Past) -> Self {
        Self {
            world,
            started: past.now(),
            past,
            window: None,
            next_try: Time(0),
            buffers: StepBuffers::default(),
            minds: KeptMinds::default(),
        }
    }

    /// The time `about`, as it was known at the time `known`.
    pub fn timepoint(&self, known: Time, about: Time) -> Timepoint<'_> {
        Timepoint { world: &self.world, past: &self.past, known, about }
    }

    pub fn present(&self) -> Timepoint<'_> {
        self.timepoint(self.past.now(), self.past.now())
    }

    pub fn answered<T>(&self, answer: Result<T, Unanswered>) -> Result<T, Error> {
        answer.map_err(|error| Error::unanswered(&self.world, error))
    }

    /// The first time that a `window` of so many steps has.
    pub fn start_of(&self, window: usize) -> Time {
        Time(self.past.now().0.saturating_sub(window)).max(self.past.first())
    }

    /// Fails with the first part of `goal` that does not hold now.
    pub fn require(&self, goal: &dyn AnyFormula) -> Result<(), Error> {
        let failure = self.answered(Failure::of(self.present(), goal))?;
        failure.map_or(Ok(()), |failure| Err(Error::Invalid(Box::new(failure))))
    }

    /// The error for a step of these `actions` that does not apply now.
    pub fn refused(&self, actions: &[&Action], refusal: Refusal) -> Error {
        let (world, code) = (&*self.world, &*self.world.code);
        let failure = match refusal {
            Refusal::Unlocated(by) => Failure::of_argument(world, by),
            Refusal::OutOfRange { var, value } => Failure::of_range(world, var, value),
            Refusal::Unmotivated(actor) => {
                match self.minds.list(&self.world, &self.past, Question::listing(&[], actor)) {
                    Ok(rather) => Failure::of_motive(
                        world,
                        actor,
                        rather.into_iter().map(|own| own.motive).collect(),
                    ),
                    Err(error) => return Error::unanswered(world, error),
                }
            }
            Refusal::Precondition => {
                let check = |&action| self.require(&Precondition { code, action });
                match actions.iter().try_for_each(check) {
                    Err(Error::Invalid(failure)) => *failure,
                    other => return other.err().unwrap_or(Error::Inconsistent),
                }
            }
        };
        let step = Some(self.past.len() - self.started.0);
        let action = Some(step_of(actions.iter().map(|&action| code.name(action)).collect()));
        Error::Invalid(Box::new(Failure { step, action, ..failure }))
    }

    /// Lets the beliefs of `newcomer` start now.
    pub fn introduce(&mut self, newcomer: AgentId) -> Result<(), Error> {
        check_usable(&self.world)?;
        if !self.world.semantics.has_testimony() {
            return Err(Error::NeedsForward { semantics: self.world.semantics });
        }
        let mut arrivals = self.world.chosen.arrivals.clone();
        arrivals.insert(newcomer, self.past.now());
        Arc::make_mut(&mut self.world).choose_arrivals(arrivals);
        self.past = self.past.without_index();
        Ok(())
    }

    fn start(&self) -> Start {
        Start::after(Arc::clone(&self.world), self.past.clone())
    }

    /// The ground actions, less some that can never apply from now on.
    pub fn actions(&self) -> Result<Actions, Error> {
        self.answered(self.start().situation(&Chains::default()))?
            .actions(&|_| true)
            .map_err(Error::stopped)
    }

    /// The actions that apply now.
    pub fn applicable(&self) -> Result<Actions, Error> {
        check_usable(&self.world)?;
        self.answered(self.applying(&self.actions()?))
    }

    fn applying(&self, actions: &Actions) -> Result<Actions, Unanswered> {
        let (start, mut applying) = (self.start(), self.world.code.no_actions());
        let situation = start.situation(&start.chains(actions, None))?;
        let mut walk = situation.walk(None)?;
        walk.prepare()?;
        for action in actions.iter() {
            walk.truncate(0);
            if walk.extend(&[action])? {
                applying.push(action);
            }
        }
        Ok(applying)
    }
}
