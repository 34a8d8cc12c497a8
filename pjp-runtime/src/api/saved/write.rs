//! From a run to its saved form.

use super::beliefs;
use super::format::{Further, SavedRun, VERSION};
use super::names::{write_step, write_value};
use crate::api::untyped_run::UntypedRun;
use crate::task::{Time, VarId, same};

impl SavedRun {
    pub(super) fn of(UntypedRun { world, past, started, window, .. }: &UntypedRun) -> Self {
        let signature = &world.signature;
        let changes = |time: Time| {
            let is_new = |&var: &VarId| {
                time == past.first() || !same(past.get(Time(time.0 - 1), var), past.get(time, var))
            };
            signature
                .ids()
                .filter(is_new)
                .map(|var| (var.index(), write_value(signature, var, past.get(time, var))))
                .collect()
        };
        let numbers = |(var, numbers): (&VarId, &Vec<f64>)| {
            (var.index(), numbers.iter().map(|number| format!("{number:?}")).collect())
        };
        let priors = world.chosen.priors.iter().map(|((chain, var), &value)| {
            (
                signature.agent_names(chain.iter().copied()),
                var.index(),
                write_value(signature, *var, value),
            )
        });
        let further = Further {
            first: past.first().0,
            actions: past
                .times()
                .skip(1)
                .map(|time| write_step(signature, past.step(time)))
                .collect(),
            priors: priors.collect(),
            possibility_limit: world.chosen.possibility_limit,
            window: *window,
            beliefs: past.origin.as_ref().map(|origin| {
                beliefs::write(signature, origin, past.row(past.first()), past.first())
            }),
        };
        let newcomers = world
            .chosen
            .arrivals
            .iter()
            .map(|(agent, time)| (signature.symbols[agent.index()].clone(), time.0));
        let mut saved = Self {
            version: VERSION,
            task: signature.name.clone(),
            semantics: world.semantics.name().to_owned(),
            variables: signature.ids().map(|var| signature.name(var)).collect(),
            coefficients: world.chosen.coefficients.iter().map(numbers).collect(),
            started: started.0,
            states: past.times().map(changes).collect(),
            checksum: String::new(),
            further: Some(further),
            newcomers: Some(newcomers.collect()),
        };
        saved.checksum = saved.checksum();
        saved
    }
}
