//! Running the analyses in order, and what they conclude together.

use super::checks::{Checks, Operand};
use super::ground::Ground;
use super::needs::Need;
use super::preconditions::PreconditionIndex;
use super::relevance::Relevance;
use super::summaries::Summaries;
use super::symmetry::{Orbit, Symmetry};
use super::tables::Tabulator;
use super::{dead_ends, memory};
use crate::belief::{Cache, History, Perspectives};
use crate::search::limits::{Limit, Limits};
use crate::task::{Concrete, Domain, Formula, Semantics, Signature, Step, Time, VarId};
use crate::world::World;

/// An action that the search tries.
pub(crate) struct Move {
    /// Its position in the domain's list.
    pub action: usize,
    /// The part of its precondition that the precondition index leaves, if that fits a table.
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
    pub preconditions: PreconditionIndex,
    /// The conjuncts of the goal, if they fit a table.
    pub goal: Option<Checks>,
    pub memory: Memory,
    /// The trackers whose belief, once formed, rules the goal out.
    pub forbidden: Vec<usize>,
    /// Whether the time is part of a node.
    pub clocked: bool,
    pub ground: Ground,
    pub relevance: Relevance,
}

impl Slice {
    pub fn new<D: Domain>(
        world: &World<D>,
        past: &History,
        actions: &[D::Action],
        goal: &impl Formula<D>,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let ground = Ground::record(world, past, actions, goal, limits)?;
        let cache = Cache::default();
        let start = Perspectives::new(world, past, &cache).until(Time(0));
        let seen = |chain: &[Step], var| !start.present().through(chain).read(var).is_nan();
        Self::analyse(ground, (&world.signature, world.semantics), &seen, limits)
    }

    fn analyse(
        ground: Ground,
        task @ (signature, semantics): (&Signature, Semantics),
        seen_at_start: &dyn Fn(&[Step], VarId) -> bool,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let mut relevance = Relevance::find(&ground, signature, semantics, limits)?;
        if ground.is_goal_false() {
            relevance.actions.clear();
        }
        let mut clocked = signature.ids().any(|var| {
            relevance.variables[var.index()].is_tracked() && signature.rule(var).reads_time()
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
        let (preconditions, undecided) =
            PreconditionIndex::new(circuit, &relevance.actions, signature);
        let moves = relevance.actions.iter().zip(undecided).map(|(action, rest)| Move {
            action: action.index,
            checks: tables.as_ref().and_then(|tables| tables.conjunction(&rest)),
            copies: tables.as_ref().and_then(|tables| tables.copies(action, signature)),
        });
        let goal = tables.as_ref().and_then(|tables| tables.conjunction(&ground.goal));
        Ok(Self {
            moves: moves.collect(),
            preconditions,
            goal,
            memory,
            forbidden,
            clocked,
            ground,
            relevance,
        })
    }

    /// Whether the goal fails on what nothing changes.
    #[inline]
    pub fn is_goal_false(&self) -> bool {
        self.ground.is_goal_false()
    }

    /// How much of each variable matters.
    #[inline]
    pub fn needs(&self) -> &[Need] {
        &self.relevance.variables
    }

    /// Whether a step that changes no variable can still change something that matters.
    pub fn waiting_matters(&self) -> bool {
        self.relevance.waiting_matters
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
    pub fn representative(&self, var: VarId, value: f64) -> f64 {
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
