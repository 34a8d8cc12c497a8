//! What the search may leave out without losing a shortest plan.
//!
//! The domain's code is run once on a recorder, and the analyses read the resulting circuit. So
//! they serve both back ends, and goals and states that are only known at run time.
//! `docs/search.md` argues why each is exact.

mod circuit;
mod dead_ends;
mod ground;
mod interval;
mod memory;
mod needs;
mod recorder;
mod relevance;
mod safety;
mod summaries;
mod symmetry;

pub(crate) use circuit::Test;
pub(crate) use needs::Need;
pub(crate) use summaries::{ALWAYS, Place, Summaries, Summary, Tracker};
pub(crate) use symmetry::{Block, Orbit};

use self::circuit::Wire;
use self::ground::Ground;
use self::relevance::Relevance;
use self::symmetry::Symmetry;
use crate::history::History;
use crate::logic::Concrete;
use crate::perspective::{Cache, Perspectives};
use crate::search::Watch;
use crate::world::World;
use crate::{Domain, Formula, Limit, Signature, Step, Time, VarId};

/// An action that the search tries.
pub(crate) struct Move {
    /// Its position in the domain's list.
    pub action: usize,
    /// The conjuncts of its precondition that are cheap to test.
    pub tests: Vec<Test>,
    /// Whether the precondition has other conjuncts too.
    pub demands_more: bool,
}

impl Move {
    #[inline]
    pub fn passes_tests(&self, state: &[f64]) -> bool {
        self.tests.iter().all(|test| test.on(state[test.var.index()]).is_true())
    }
}

/// What a node keeps of its history.
pub(crate) enum Memory {
    Summaries(Summaries),
    /// The past values of these variables.
    Trail(Vec<VarId>),
}

/// A task cut down to what can matter for its goal.
pub(crate) struct Slice {
    pub moves: Vec<Move>,
    pub memory: Memory,
    /// The trackers whose belief, once formed, rules the goal out.
    pub forbidden: Vec<usize>,
    /// Whether the time is part of a node.
    pub clocked: bool,
    ground: Ground,
    relevance: Relevance,
}

impl Slice {
    pub fn new<D: Domain>(
        world: &World<D>,
        lived: &History,
        actions: &[D::Action],
        goal: &impl Formula<D>,
        watch: &Watch<'_>,
    ) -> Result<Self, Limit> {
        let ground = Ground::record(world, lived, actions, goal, watch)?;
        let cache = Cache::default();
        let start = Perspectives::new(world, lived, &cache).until(Time(0));
        let seen = |chain: &[Step], var| !start.present().through(chain).read(var).is_nan();
        Self::analyse(ground, (&world.signature, world.semantics), &seen, watch)
    }

    fn analyse(
        ground: Ground,
        task @ (signature, semantics): (&Signature, crate::Semantics),
        seen_at_start: &dyn Fn(&[Step], VarId) -> bool,
        watch: &Watch<'_>,
    ) -> Result<Self, Limit> {
        let relevance = Relevance::find(&ground, signature, semantics, watch)?;
        let hopeless = ground.goal.iter().any(|conjunct| matches!(conjunct, Wire::Truth(_)));
        let moves = relevance.actions.iter().filter(|_| !hopeless).map(|action| {
            let conjuncts = &action.precondition;
            let tests: Vec<_> =
                conjuncts.iter().filter_map(|&c| ground.circuit().test(c)).collect();
            Move { action: action.index, demands_more: tests.len() < conjuncts.len(), tests }
        });
        let mut clocked = signature.ids().any(|var| {
            relevance.variables[var.index()].is_tracked() && signature.law(var).reads_time()
        });
        let (memory, forbidden) = match Summaries::find(&ground, &relevance, task, seen_at_start) {
            Some(summaries) => {
                clocked |= summaries.lists > 0;
                let forbidden = dead_ends::forbidden(&ground, &summaries, task);
                (Memory::Summaries(summaries), forbidden)
            }
            None => (Memory::Trail(memory::sources(&ground, &relevance)), Vec::new()),
        };
        Ok(Self { moves: moves.collect(), memory, forbidden, clocked, ground, relevance })
    }

    /// How much of each variable matters.
    #[inline]
    pub fn needs(&self) -> &[Need] {
        &self.relevance.variables
    }

    /// Whether a step that changes no variable can still change something that matters.
    pub fn is_restless(&self) -> bool {
        self.relevance.restless
    }

    /// The sets of interchangeable objects.
    pub fn orbits(&self, signature: &Signature) -> Vec<Orbit> {
        match &self.memory {
            Memory::Summaries(summaries) => {
                Symmetry::new(&self.ground, &self.relevance, summaries, signature).orbits()
            }
            Memory::Trail(_) => Vec::new(),
        }
    }

    /// Replaces the value of `var` in `state` by the one that stands for it.
    #[inline]
    pub fn normalise(&self, state: &mut [f64], var: VarId) {
        if let Need::Classes(classes) = &self.needs()[var.index()] {
            state[var.index()] = classes.representative(state[var.index()]);
        }
    }

    /// Roughly the memory that this takes.
    pub fn bytes(&self) -> usize {
        self.ground.bytes()
    }
}
