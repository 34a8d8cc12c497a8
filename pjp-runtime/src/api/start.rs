//! Where a problem starts: all of it but its goal.

use std::sync::Arc;

use super::error::{Error, check_usable};
use super::state::check_state;
use crate::belief::{History, Outset, Past};
use crate::explain::Failure;
use crate::search::Filters;
use crate::task::{AgentId, Domain, Happening, NONE, Semantics, Signature, Time, VarId, same};
use crate::transition::{Motion, Tracked};
use crate::world::World;

#[derive(Clone)]
pub(super) struct Start<D> {
    pub world: Arc<World<D>>,
    pub past: Past,
    /// What the past started from, unless it is a run's.
    pub initial: Option<Initial>,
    /// The agent whose perspective is planned on.
    pub agent: Option<AgentId>,
    pub hopeful: bool,
    pub filters: Filters,
}

/// A state given for time 0, and the events that fire on it.
#[derive(Clone)]
pub(super) struct Initial {
    pub state: Vec<f64>,
    pub fired: Vec<Happening>,
    /// One of them that would write through an argument that is none.
    unlocated: Option<Happening>,
}

impl<D: Domain> Start<D> {
    /// This start, but at time 0 in `state`.
    pub fn restarted(&self, state: Vec<f64>) -> Self {
        Self {
            agent: self.agent,
            hopeful: self.hopeful,
            filters: self.filters.clone(),
            ..Self::new(Arc::clone(&self.world), state)
        }
    }

    pub fn new(world: Arc<World<D>>, state: Vec<f64>) -> Self {
        let (mut settled, mut motion) = (state.clone(), Motion::default());
        motion.fire_events((&world, &world.happenings.events), &mut settled, &Tracked::all(&world));
        Self {
            world,
            past: Past::new(History::new(settled)),
            initial: Some(Initial { state, fired: motion.applied, unlocated: motion.unlocated }),
            agent: None,
            hopeful: false,
            filters: Filters::default(),
        }
    }

    /// Fails if it cannot be run.
    pub fn check(&self) -> Result<(), Error> {
        check_usable(&self.world)?;
        if let Some(event) = self.initial.as_ref().and_then(|initial| initial.unlocated) {
            let failure = Failure::of_argument(&self.world, event);
            return Err(Error::Invalid(Box::new(Failure { step: Some(0), ..failure })));
        }
        check_state(&self.world.signature, self.past.last())
    }

    /// What plans are made and judged from.
    pub fn outset(&self) -> Result<Outset<D>, Error> {
        let Self { world, past, agent, hopeful, .. } = self;
        self.check().map(|()| Outset {
            world: Arc::clone(world),
            past: past.clone(),
            agent: *agent,
            hopeful: *hopeful,
        })
    }

    /// Makes everything fail from here on, because `what` was of another task.
    pub fn refuse(&mut self, what: &'static str) {
        Arc::make_mut(&mut self.world).foreign = Some(what);
    }

    /// Goes on from `past` in `world`, but with all that the program has chosen here.
    pub fn continue_from(&mut self, world: &Arc<World<D>>, past: &Past) {
        if !self.world.domain.is_same(&world.domain) {
            return self.refuse("run");
        }
        let own = std::mem::replace(&mut self.world, Arc::clone(world));
        (self.past, self.initial) = (past.clone(), None);
        own.foreign.into_iter().for_each(|what| self.refuse(what));
        own.chosen.semantics.into_iter().for_each(|semantics| self.choose_semantics(semantics));
        own.chosen
            .possibility_limit
            .into_iter()
            .for_each(|limit| self.choose_possibility_limit(limit));
        for ((chain, var), &value) in &own.chosen.priors {
            self.choose_prior(chain, *var, value);
        }
        for (&var, coefficients) in &own.chosen.coefficients {
            self.choose_coefficients(var, coefficients);
        }
    }

    pub fn choose_semantics(&mut self, semantics: Semantics) {
        if semantics != self.world.semantics {
            self.past = self.past.without_index();
        }
        if self.world.chosen.semantics != Some(semantics) {
            Arc::make_mut(&mut self.world).choose_semantics(semantics);
        }
    }

    pub fn choose_possibility_limit(&mut self, limit: usize) {
        if self.world.chosen.possibility_limit != Some(limit) {
            self.past = self.past.without_index();
            Arc::make_mut(&mut self.world).chosen.possibility_limit = Some(limit);
        }
    }

    pub fn choose_prior(&mut self, chain: &[AgentId], var: VarId, value: f64) {
        if self
            .world
            .chosen
            .priors
            .get(&(chain.to_vec(), var))
            .is_none_or(|&known| !same(known, value))
        {
            self.past = self.past.without_index();
            Arc::make_mut(&mut self.world).choose_prior(chain, var, value);
        }
    }

    /// If the variable is at its rule's value for time 0, and that is the present, it follows.
    pub fn choose_coefficients(&mut self, var: VarId, coefficients: &[f64]) {
        let mut state =
            self.initial.as_ref().map_or(self.past.last(), |initial| &initial.state).to_vec();
        let follows = self.past.len() == 1
            && self.world.signature.rule(var).kind.is_closed_form()
            && same(state[var.index()], self.world.moved(var, NONE, Time(0)));
        Arc::make_mut(&mut self.world).choose_coefficients(var, coefficients);
        if follows {
            state[var.index()] = self.world.moved(var, NONE, Time(0));
            if self.initial.is_some() {
                *self = self.restarted(state);
            } else {
                self.past = Past::new(History::new(state));
            }
        }
    }
}

/// Fails unless the rule of `var` can take these `coefficients`.
pub(super) fn check_coefficients(
    signature: &Signature,
    var: VarId,
    coefficients: &[f64],
) -> Result<(), Error> {
    let expected = signature.rule(var).coefficients.len();
    if coefficients.len() == expected && coefficients.iter().all(|number| number.is_finite()) {
        Ok(())
    } else {
        Err(Error::Coefficients { variable: signature.name(var), expected })
    }
}
