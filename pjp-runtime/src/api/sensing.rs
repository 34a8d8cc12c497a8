//! Steps of a run that sensors report in part.

use std::borrow::Borrow;

use super::compiled::Compiled;
use super::error::Error;
use super::run::Run;
use super::state::{admit, can_hold};
use crate::task::{AgentId, Group, SymbolId, Value, VarId};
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

    /// Takes one step by `action`, for an `agent` who does not know the real state. The `readings` are what it then observes.
    ///
    /// An uncertain variable with no reading is not in sight: "not here". The run's real state stands in for the unknown
    /// one, and is changed to fit. Any other variable with no reading stays as the task says that it moves.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold its value, and [`Error::Name`] if the agent cannot observe just that.
    /// The run is then unchanged.
    pub fn sense_as(
        &mut self,
        agent: D::Agent,
        action: impl Borrow<D::Action>,
        readings: &[(D::Variable, Value)],
    ) -> Result<(), Error> {
        let (step, signature) =
            (self.own_step(std::slice::from_ref(action.borrow()))?, &self.untyped.world.signature);
        let agent =
            self.domain.agent(agent).ok_or_else(|| Error::other_task("agent", signature))?;
        let stored = |(variable, value): &(D::Variable, Value)| {
            let var = self
                .domain
                .variable(*variable)
                .ok_or_else(|| Error::other_task("variable", signature))?;
            let stored = signature.stored(var, value, |name| {
                signature.symbols.iter().position(|own| own == name).map(SymbolId::new)
            });
            let stored = stored.filter(|&stored| can_hold(signature, var, stored));
            Ok((var, stored.ok_or_else(|| Error::out_of_range(signature, var, value.clone()))?))
        };
        let readings = readings.iter().map(stored).collect::<Result<Vec<_>, Error>>()?;
        self.untyped.sense(
            1,
            &step,
            Box::new(|world, moved| fitting_state(world, agent, moved, &readings)),
        )
    }
}

/// A state like `moved` with these `readings`, of which `agent` observes each that is uncertain, and no other uncertain variable.
/// It changes one uncertain variable at a time, for as long as that leaves fewer misfits.
fn fitting_state(
    world: &World,
    agent: AgentId,
    moved: &[f64],
    readings: &[(VarId, f64)],
) -> Result<Vec<f64>, Error> {
    let (signature, mut state) = (&world.signature, moved.to_vec());
    for &(var, value) in readings {
        state[var.index()] = value;
    }
    let is_read = |var: VarId| readings.iter().any(|reading| reading.0 == var);
    let misfits = |state: &[f64]| -> Vec<_> {
        signature
            .uncertain
            .iter()
            .copied()
            .filter(|&var| world.sees(Group::of(agent), var, state) != is_read(var))
            .collect()
    };
    let mut left = misfits(&state);
    'fitting: while let Some(&first) = left.first() {
        let reads = |var: &VarId| {
            left.iter().any(|&own| {
                signature
                    .function(own)
                    .sight_reads
                    .contains(&signature.variables[var.index()].function)
            })
        };
        for var in signature
            .uncertain
            .iter()
            .copied()
            .filter(|var| !is_read(*var) && reads(var))
            .collect::<Vec<_>>()
        {
            let own = state[var.index()];
            let values = (0..)
                .map_while(|position| signature.range(var).value_at(position))
                .take(world.possibility_limit());
            for value in values {
                state[var.index()] = value;
                let fewer = misfits(&state);
                if fewer.len() < left.len() {
                    left = fewer;
                    continue 'fitting;
                }
            }
            state[var.index()] = own;
        }
        let (agent, variable) = (&signature.symbols[agent.index()], signature.name(first));
        return Err(Error::name(if is_read(first) {
            format!(
                "{agent} cannot observe that {variable} is {} after this step",
                signature.value(first, state[first.index()])
            )
        } else {
            format!(
                "{agent} observes {variable} after this step whatever it is, so it needs a reading"
            )
        }));
    }
    Ok(state)
}
