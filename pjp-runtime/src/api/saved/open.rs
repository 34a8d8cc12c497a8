//! From a saved run to a run: of the same task, or by name of another.

use std::sync::Arc;

use super::beliefs::BeliefReader;
#[cfg(feature = "serde")]
use super::format::VERSION;
use super::format::{Further, SavedRun};
use super::names::{Changes, Names, damaged, read_step, read_value};
use crate::api::error::{Error, check_usable};
use crate::api::problem::Problem;
use crate::api::run::Run;
use crate::api::state::{check_coefficients, check_state};
use crate::api::untyped_run::UntypedRun;
use crate::belief::{History, Past, Start};
#[cfg(feature = "serde")]
use crate::task::ActionSchema;
use crate::task::{Domain, Formula, NONE, RuleKind, Semantics, Time, VarId};
use crate::world::World;

/// What to do with a saved value that no longer fits.
#[derive(Clone, Copy, PartialEq)]
enum Misfit {
    Refuse,
    #[cfg_attr(not(feature = "serde"), allow(dead_code, reason = "only a saved run is mended"))]
    Default,
}

#[cfg(feature = "serde")]
impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// The run that was saved, with what the program had set unless this problem sets it otherwise.
    ///
    /// # Errors
    ///
    /// [`Error::Save`] if it is damaged, of a later format, or for a task with another name or other
    /// variables, or one that lacks an action in it. [`Error::OutOfRange`] if a variable can no longer hold a
    /// value.
    pub fn restore(&self, saved: &SavedRun) -> Result<Run<D>, Error> {
        let (semantics, signature) = (saved.check()?, self.signature());
        let other = |detail: String| {
            Err(Error::Save { message: format!("it is for another task: {detail}") })
        };
        if saved.task != signature.name {
            return other(format!("`{}`, and not `{}`", saved.task, signature.name));
        }
        let opened = self.start.open(saved, Some(semantics), Misfit::Refuse);
        let changes = opened.as_ref().map_or_else(
            |_| Changes::of_variables(&Names::new(signature, &saved.variables), saved),
            |opened| opened.1.clone(),
        );
        // Where no action reaches a mind, the states alone decide every belief.
        let lost = changes
            .dropped_actions
            .first()
            .filter(|_| signature.actions.iter().any(ActionSchema::reaches_minds));
        match (changes.dropped.first(), changes.defaulted.first(), lost) {
            (Some(name), ..) => other(format!("it has {name}, and this task does not")),
            (_, Some(name), _) => other(format!("it lacks {name}")),
            (.., Some(action)) => {
                other(format!("it has the action ({action}), and this task does not"))
            }
            _ => opened.map(|opened| self.run(opened.0)),
        }
    }

    /// A run that was saved with an earlier version of the task, as a run of this one, and what had to
    /// change for that.
    ///
    /// It is as [`carry_over`](Self::carry_over), with no need for the old task. A value that no longer fits
    /// gives way to this problem's starting value.
    ///
    /// # Errors
    ///
    /// [`Error::Save`] if it is damaged or of a later format.
    pub fn carry_over_saved(&self, saved: &SavedRun) -> Result<(Run<D>, Changes), Error> {
        let semantics = saved.check()?;
        // A task that has come to need `forward` is read under it.
        let is_needed = self.start.world.needs_forward() && !semantics.has_testimony();
        let (run, changes) =
            self.start.open(saved, Some(semantics).filter(|_| !is_needed), Misfit::Default)?;
        Ok((self.run(run), changes))
    }
}

#[cfg(feature = "serde")]
impl SavedRun {
    /// Its semantics, if it is whole and of a format that is known.
    fn check(&self) -> Result<Semantics, Error> {
        if self.version > VERSION {
            return Err(Error::Save {
                message: format!(
                    "it has format {}, and this pjp reads up to {VERSION}",
                    self.version
                ),
            });
        }
        let end =
            self.further.as_ref().map_or(0, |further| further.first).checked_add(self.states.len());
        let arrivals = self.newcomers.iter().flatten().map(|(_, time)| *time);
        let latest = arrivals.fold(self.started, usize::max);
        let is_whole = self.checksum == self.checksum() && end.is_some_and(|end| latest < end);
        Semantics::named(&self.semantics).filter(|_| is_whole).ok_or_else(damaged)
    }
}

impl Changes {
    fn of_variables(names: &Names<'_>, saved: &SavedRun) -> Self {
        let (signature, mut is_saved) =
            (names.signature, vec![false; names.signature.variables.len()]);
        names.variables.iter().flatten().for_each(|var| is_saved[var.index()] = true);
        Self {
            dropped: saved
                .variables
                .iter()
                .zip(&names.variables)
                .filter(|own| own.1.is_none())
                .map(|own| own.0.clone())
                .collect(),
            defaulted: signature
                .ids()
                .filter(|var| !is_saved[var.index()])
                .map(|var| signature.name(var))
                .collect(),
            dropped_actions: Vec::new(),
        }
    }
}

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// The history of `run`, which is of another task, as a run of this one. Use it when agents or objects
    /// join or leave.
    ///
    /// Variables and actions are matched by name, and those that this task lacks are left out. A variable that
    /// is new has had this problem's starting value all along, or has followed its rule. So a newcomer is
    /// taken to have stood at its starting place, and to have seen what is visible from there, until
    /// [`Run::introduce`] lets it start from the present. What was set
    /// on the run's problem holds, unless it is set on this one.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold a value that it had.
    pub fn carry_over<E: Domain>(&self, run: &Run<E>) -> Result<Run<D>, Error> {
        let run = &run.untyped;
        check_usable(&run.world)?;
        let is_bound = run.world.forgets || !run.world.chosen.arrivals.is_empty();
        let semantics = run.world.chosen.semantics.or(is_bound.then_some(run.world.semantics));
        Ok(self.run(self.start.open(&SavedRun::of(run), semantics, Misfit::Refuse)?.0))
    }
}

impl Start {
    fn open(
        &self,
        saved: &SavedRun,
        semantics: Option<Semantics>,
        misfit: Misfit,
    ) -> Result<(UntypedRun, Changes), Error> {
        let (names, nothing) =
            (Names::new(&self.world.signature, &saved.variables), Further::default());
        let further = saved.further.as_ref().unwrap_or(&nothing);
        let world = self.world_with(saved, further, &names, semantics, misfit)?;
        let mut states = States {
            world: &world,
            start: self.past.last(),
            names: &names,
            misfit,
            changes: Changes::of_variables(&names, saved),
            is_saved: vec![false; names.signature.variables.len()],
            state: vec![NONE; names.signature.variables.len()],
        };
        let (first, (initial, later)) =
            (Time(further.first), saved.states.split_first().ok_or_else(damaged)?);
        let mut history = History::starting(first, states.next(first, initial)?.to_vec());
        let reader = BeliefReader {
            world: &world,
            names: &names,
            state: &states.state,
            now: first,
            is_saved: &states.is_saved,
        };
        history.origin =
            further.beliefs.as_ref().map(|beliefs| reader.read(beliefs)).transpose()?;
        if first > Time(0) && history.origin.is_none() {
            return Err(damaged());
        }
        for (position, values) in later.iter().enumerate() {
            history.push(states.next(Time(history.len()), values)?);
            let actions =
                further.actions.get(position).into_iter().flat_map(|step| read_step(step));
            history.note_step(|words| {
                for text in actions {
                    match names.action(text) {
                        Some(action) => words.extend(action),
                        None => note(&mut states.changes.dropped_actions, text),
                    }
                }
            });
        }
        let changes = states.changes;
        let run = UntypedRun {
            started: Time(saved.started),
            window: further.window,
            ..UntypedRun::new(Arc::new(world), Past::new(history))
        };
        Ok((run, changes))
    }

    /// This problem's world, with what the save has chosen wherever the problem has not chosen itself.
    fn world_with(
        &self,
        saved: &SavedRun,
        further: &Further,
        names: &Names<'_>,
        semantics: Option<Semantics>,
        misfit: Misfit,
    ) -> Result<World, Error> {
        let mut world = World::clone(&self.world);
        world
            .chosen
            .semantics
            .or(semantics)
            .into_iter()
            .for_each(|semantics| world.choose_semantics(semantics));
        world.chosen.possibility_limit =
            world.chosen.possibility_limit.or(further.possibility_limit);
        world.forgets = further.beliefs.is_some();
        world.has_window = further.window.is_some();
        for (position, numbers) in &saved.coefficients {
            let numbers: Vec<f64> = numbers
                .iter()
                .map(|number| number.parse().map_err(|_| damaged()))
                .collect::<Result<_, _>>()?;
            let Some(var) = names
                .variable(*position)?
                .filter(|var| !world.chosen.coefficients.contains_key(var))
            else {
                continue;
            };
            match check_coefficients(&world.signature, var, &numbers) {
                Ok(()) => world.choose_coefficients(var, &numbers),
                Err(error) if misfit == Misfit::Refuse => return Err(error),
                Err(_) => {}
            }
        }
        for (chain, position, text) in &further.priors {
            let value = read_value(text)?;
            if let Some((chain, var)) = names
                .agents(chain)
                .zip(names.variable(*position)?)
                .filter(|key| !world.chosen.priors.contains_key(key))
                && let Some(value) = names.believed(var, &value)
            {
                world.choose_prior(&chain, var, value);
            }
        }
        let arrival = |(name, time): &(String, usize)| {
            Some((names.agents(std::slice::from_ref(name))?[0], Time(*time)))
        };
        world.choose_arrivals(saved.newcomers.iter().flatten().filter_map(arrival).collect());
        check_usable(&world).map(|()| world)
    }
}

/// Builds the states of a run from the changes that were saved.
struct States<'a> {
    world: &'a World,
    /// The state that the problem starts from.
    start: &'a [f64],
    names: &'a Names<'a>,
    misfit: Misfit,
    changes: Changes,
    /// The last state, and for each variable whether it has its value from the save.
    state: Vec<f64>,
    is_saved: Vec<bool>,
}

impl States<'_> {
    fn next(&mut self, time: Time, values: &[(usize, String)]) -> Result<&[f64], Error> {
        let signature = &self.world.signature;
        for (position, text) in values {
            let Some(var) = self.names.variable(*position)? else { continue };
            let stored = self.names.stored(var, read_value(text)?);
            self.is_saved[var.index()] = stored.is_ok();
            match stored {
                Ok(stored) => self.state[var.index()] = stored,
                Err(error) if self.misfit == Misfit::Refuse => return Err(error),
                Err(_) => note(&mut self.changes.defaulted, &signature.name(var)),
            }
        }
        if self.is_saved.contains(&false) {
            for var in signature.ids().filter(|var| !self.is_saved[var.index()]) {
                self.state[var.index()] = self.default(var, time);
            }
            check_state(signature, &self.state)?;
        }
        Ok(&self.state)
    }

    /// The starting value of `var`, or what its rule has made of that by `time`.
    fn default(&self, var: VarId, time: Time) -> f64 {
        let (signature, start) = (&self.world.signature, self.start[var.index()]);
        match signature.rule(var).kind {
            RuleKind::Cycle => signature.range(var).advance(start, time.as_f64()),
            kind if kind.is_closed_form() && time > Time(0) => self.world.moved(var, NONE, time),
            _ => start,
        }
    }
}

fn note(names: &mut Vec<String>, name: &str) {
    if names.iter().all(|known| known != name) {
        names.push(name.to_owned());
    }
}
