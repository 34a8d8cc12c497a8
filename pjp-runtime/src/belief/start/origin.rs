//! A real history, and who plans on it.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::belief::past::{History, Past};
use crate::code::Code;
use crate::task::{AgentId, Group, Happening, Link, NONE, Semantics, Signature, Time, VarId, same};
use crate::transition::{Dynamics, Motion, Tracked};
use crate::world::World;

/// Whose view of the history a plan is made on.
#[derive(Clone, Default)]
pub(crate) struct Planner {
    /// The last agent's perspective within that of those before it. With none it is the real world.
    pub chain: Vec<AgentId>,
    /// Whether a plan need work in only one of the possibilities there, and not in each.
    pub is_hopeful: bool,
}

impl Planner {
    pub fn is_world(&self) -> bool {
        self.chain.is_empty()
    }

    pub fn links(&self) -> Vec<Link> {
        self.chain.iter().map(|&agent| Link::belief(Group::of(agent))).collect()
    }
}

/// Where plans start, and as whom. [`situation`](Self::situation) works out what they continue.
#[derive(Clone)]
pub(crate) struct Start {
    pub world: Arc<World>,
    pub past: Past,
    /// What the past started from, unless it is a run's.
    pub initial: Option<Initial>,
    pub planner: Planner,
}

/// A state given for time 0, and the events that fire on it.
#[derive(Clone)]
pub(crate) struct Initial {
    pub state: Vec<f64>,
    pub fired: Vec<Happening>,
    /// One of those events that would write through an argument that is none.
    pub unlocated: Option<Happening>,
}

impl Start {
    /// The start that a task declares. A variable that is none in `initial` starts at its rule's value.
    pub fn declared(code: Arc<dyn Code>, signature: Signature, mut initial: Vec<f64>) -> Self {
        let world = World::new(code, signature);
        for (var, value) in world.signature.ids().zip(&mut initial) {
            if value.is_nan() {
                *value = world.moved(var, *value, Time(0));
            }
        }
        let chain = world.signature.open_facts.iter().map(|_| AgentId(0)).collect();
        Self {
            planner: Planner { chain, is_hopeful: false },
            ..Self::new(Arc::new(world), initial)
        }
    }

    /// The start at time 0 in `state`.
    pub fn new(world: Arc<World>, state: Vec<f64>) -> Self {
        let (mut settled, mut motion) = (state.clone(), Motion::default());
        motion.fire_events(
            Dynamics {
                world: &world,
                happenings: &world.happenings,
                filter: &Tracked::all(&world),
            },
            &mut settled,
        );
        let initial = Initial { state, fired: motion.applied, unlocated: motion.unlocated };
        Self { initial: Some(initial), ..Self::after(world, Past::new(History::new(settled))) }
    }

    /// The start at the end of `past`.
    pub fn after(world: Arc<World>, past: Past) -> Self {
        Self { world, past, initial: None, planner: Planner::default() }
    }

    /// This start, but at time 0 in `state`.
    pub fn restarted(&self, state: Vec<f64>) -> Self {
        let mut world = Arc::clone(&self.world);
        if !world.chosen.arrivals.is_empty() {
            Arc::make_mut(&mut world).choose_arrivals(BTreeMap::new());
        }
        Self { planner: self.planner.clone(), ..Self::new(world, state) }
    }

    /// Makes everything fail from here on, because `what` was of another task.
    pub fn refuse(&mut self, what: &'static str) {
        Arc::make_mut(&mut self.world).foreign = Some(what);
    }

    /// Goes on from `past` in `world`, but with all that the program has chosen here.
    pub fn continue_from(&mut self, world: &Arc<World>, past: &Past) {
        let own = std::mem::replace(&mut self.world, Arc::clone(world));
        (self.past, self.initial) = (past.clone(), None);
        if let Some(what) = own.foreign {
            self.refuse(what);
        }
        if let Some(semantics) = own.chosen.semantics {
            self.choose_semantics(semantics);
        }
        if let Some(limit) = own.chosen.possibility_limit {
            self.choose_possibility_limit(limit);
        }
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
