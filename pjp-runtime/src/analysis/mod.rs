//! What the search may leave out without losing a shortest plan.
//!
//! The domain's code is run once on a recorder, and the analyses read the resulting circuit. So
//! they serve both back ends, and goals and states that are only known at run time.
//! `docs/search.md` argues why each is exact.

mod bound;
mod circuit;
mod dead_ends;
mod ground;
mod interval;
mod memory;
mod needs;
mod recorder;
mod relevance;
mod safety;
mod sieve;
mod summaries;
mod symmetry;
mod tables;

pub(crate) use bound::{DEAD, Database, ORDERS};
pub(crate) use needs::Need;
pub(crate) use summaries::{ALWAYS, Place, Summaries, Summary, Tracker};
pub(crate) use symmetry::{Block, Orbit};
pub(crate) use tables::{Checks, Operand, all_pass};

use self::circuit::Wire;
use self::ground::Ground;
use self::relevance::Relevance;
use self::sieve::Sieve;
use self::symmetry::Symmetry;
use self::tables::Tabulator;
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
    /// The part of its precondition that the sieve leaves, if that fits a table.
    pub checks: Option<Checks>,
    /// Its effects, if they fit a table.
    pub copies: Option<Vec<(VarId, Operand)>>,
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
    pub sieve: Sieve,
    /// The conjuncts of the goal, if they fit a table.
    pub goal: Option<Checks>,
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
        let mut relevance = Relevance::find(&ground, signature, semantics, watch)?;
        // A conjunct that is constant is not true, or it would have been left out.
        if ground.goal.iter().any(|conjunct| matches!(conjunct, Wire::Truth(_))) {
            relevance.actions.clear();
        }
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
        let circuit = ground.circuit();
        let tables = match &memory {
            Memory::Summaries(summaries) => Some(Tabulator { circuit, summaries }),
            Memory::Trail(_) => None,
        };
        let (sieve, unsifted) = Sieve::new(circuit, &relevance.actions, signature);
        let moves = relevance.actions.iter().zip(unsifted).map(|(action, rest)| Move {
            action: action.index,
            checks: tables.as_ref().and_then(|tables| tables.conjunction(&rest)),
            copies: tables.as_ref().and_then(|tables| tables.copies(action, signature)),
        });
        let goal = tables.as_ref().and_then(|tables| tables.conjunction(&ground.goal));
        Ok(Self {
            moves: moves.collect(),
            sieve,
            goal,
            memory,
            forbidden,
            clocked,
            ground,
            relevance,
        })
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

    /// The value that stands for `value` of `var`.
    fn representative(&self, var: VarId, value: f64) -> f64 {
        match &self.needs()[var.index()] {
            Need::Classes(classes) => classes.representative(value),
            _ => value,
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
