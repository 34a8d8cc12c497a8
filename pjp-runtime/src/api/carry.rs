//! Taking a run over from another task, by the names of its variables.

use std::sync::Arc;

use foldhash::HashMap;

use super::error::{Error, check_usable};
use super::problem::Problem;
use super::run::Run;
use super::start::check_coefficients;
use super::state::{can_hold, check_state};
use crate::belief::{History, Past};
use crate::task::{Domain, Formula, NONE, RuleKind, Signature, SymbolId, Time, Value, VarId};
use crate::world::{Chosen, World};

/// Finds variables and symbols by name.
pub(super) struct Names<'a> {
    signature: &'a Signature,
    pub variables: HashMap<String, VarId>,
    symbols: HashMap<&'a str, SymbolId>,
}

impl<'a> Names<'a> {
    pub fn new(signature: &'a Signature) -> Self {
        Self {
            signature,
            variables: signature.ids().map(|var| (signature.name(var), var)).collect(),
            symbols: signature
                .symbols
                .iter()
                .map(|name| &**name)
                .zip((0..).map(SymbolId))
                .collect(),
        }
    }

    /// The stored form of `value`, if `var` can hold it.
    pub fn stored(&self, var: VarId, value: Value) -> Result<f64, Error> {
        let stored = self.signature.stored(var, &value, |name| self.symbols.get(name).copied());
        stored
            .filter(|&stored| can_hold(self.signature, var, stored))
            .ok_or_else(|| Error::out_of_range(self.signature, var, value))
    }
}

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// The history of `run`, which is of another task, as a run of this one. Use it when agents or
    /// objects join or leave.
    ///
    /// Variables are matched by name, and those that this task lacks are left out. One that is new
    /// has had this problem's starting value all along, or has followed its rule. So a newcomer is
    /// taken to have stood at its starting place, and to have seen what is visible from there.
    /// What was set on the run's problem holds, unless it is set on this one.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold a value that it had.
    pub fn carry_over<E: Domain>(&self, run: &Run<E>) -> Result<Run<D>, Error> {
        check_usable(&run.world)?;
        let (old, new) = (&run.world.signature, &self.start.world.signature);
        let names = Names::new(new);
        let counterparts: Vec<_> =
            old.ids().map(|var| names.variables.get(&old.name(var)).copied()).collect();
        let coefficients = run
            .world
            .chosen
            .coefficients
            .iter()
            .filter_map(|(var, numbers)| Some((counterparts[var.index()]?, numbers.clone())));
        let world = self.world_with(Chosen {
            semantics: run.world.chosen.semantics,
            coefficients: coefficients.collect(),
        })?;

        let mut states = (0..).map(Time).zip(run.past.rows()).map(|(time, row)| {
            let mut state = self.start.past.last().to_vec();
            for var in
                new.ids().filter(|&var| time > Time(0) && new.rule(var).kind.is_closed_form())
            {
                state[var.index()] = world.moved(var, NONE, time);
            }
            for var in new.ids().filter(|&var| new.rule(var).kind == RuleKind::Cycle) {
                state[var.index()] = new.range(var).advance(state[var.index()], time.as_f64());
            }
            for (var, counterpart) in
                old.ids().zip(&counterparts).filter_map(|(var, other)| Some((var, (*other)?)))
            {
                state[counterpart.index()] =
                    names.stored(counterpart, old.value(var, row[var.index()]))?;
            }
            check_state(new, &state).map(|()| state)
        });
        let mut history = History::new(states.next().unwrap_or(Err(Error::Inconsistent))?);
        states.try_for_each(|state| state.map(|state| history.push(&state)))?;
        Ok(Run::new(Arc::new(world), Past::new(history)).started_at(run.started))
    }

    /// This problem's world, with what is `chosen` wherever the problem has not chosen itself.
    pub(super) fn world_with(&self, chosen: Chosen) -> Result<World<D>, Error> {
        let mut world = World::clone(&self.start.world);
        if let Some(semantics) = world.chosen.semantics.or(chosen.semantics) {
            world.choose_semantics(semantics);
        }
        for (var, coefficients) in chosen.coefficients {
            if !world.chosen.coefficients.contains_key(&var) {
                check_coefficients(&world.signature, var, &coefficients)?;
                world.choose_coefficients(var, &coefficients);
            }
        }
        check_usable(&world).map(|()| world)
    }
}
