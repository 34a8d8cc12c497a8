//! Making the kind of space that an analysis calls for.

use std::sync::Mutex;

use super::detailed::Detailed;
use super::expand::Space;
use super::pictured::PictureRecord;
use super::possible::PossibleRecord;
use super::replayed::{Merging, ReplayRecord};
use super::setup::SpaceSetup;
use super::summarised::Summarised;
use crate::belief::{Engine, PictureTree, Roots, TreeShape};
use crate::search::analysis::{Analysis, BeliefKey, Task};
use crate::search::heuristics::Heuristic;
use crate::search::limits::{Halt, Limits, TUNING, Work};
use crate::search::symmetry::Equivalences;
use crate::task::{Domain, Formula};

/// A [`Maker`] for a task of any type.
pub(crate) trait MakeSpace: Sync {
    /// A space that merges these `equivalences`. Only one with a trail can merge inexactly.
    fn space(&self, equivalences: &Equivalences, merging: Merging) -> Box<dyn Space + '_>;

    /// A lower bound on the steps left, for the keys of such a space. Its projections may take this much `work`.
    fn heuristic<'s>(
        &'s self,
        equivalences: &'s Equivalences,
        work: usize,
        limits: &'s Limits<'_>,
    ) -> Work<'s, Result<Heuristic, Halt>>;
}

/// What the spaces of one search share.
pub(crate) struct Maker<'a, D: Domain, G> {
    pub start: SpaceSetup<'a, D, G>,
    pictures: Option<(TreeShape<'a>, PictureTree)>,
    possibilities: Option<(Roots, Mutex<Engine>)>,
    /// How much the engine may remember of single pictures.
    cached_bytes: usize,
}

impl<'a, D: Domain, G> Maker<'a, D, G> {
    pub async fn new(
        task: &'a Task<'a, D, G>,
        analysis: &'a Analysis,
        limits: &Limits<'_>,
    ) -> Result<Self, Halt> {
        let &Task { world, past, roots, .. } = task;
        let pictures = match &analysis.belief_key {
            BeliefKey::Tree { chains, coverage } => {
                let shape = TreeShape { chains, coverage };
                while past.catch_up(world, shape, TUNING.states_per_pause)? {
                    limits.pause(0).await?;
                }
                Some((shape, past.graph(world, shape, past.now())?))
            }
            _ => None,
        };
        let possibilities = roots
            .filter(|_| analysis.has_possibilities())
            .map(|roots| roots.without(world, &analysis.independent))
            .transpose()?
            .map(|roots| {
                let engine = Mutex::new(roots.engine(world));
                (roots, engine)
            });
        let cached_bytes =
            TUNING.cached_bytes.min(limits.search.memory_limit / TUNING.cached_share);
        Ok(Self {
            start: SpaceSetup::new(task, analysis, limits).await?,
            pictures,
            possibilities,
            cached_bytes,
        })
    }
}

impl<D: Domain, G: Formula<D>> MakeSpace for Maker<'_, D, G> {
    fn heuristic<'s>(
        &'s self,
        equivalences: &'s Equivalences,
        work: usize,
        limits: &'s Limits<'_>,
    ) -> Work<'s, Result<Heuristic, Halt>> {
        Box::pin(self.start.heuristic(equivalences, work, limits))
    }
    fn space(&self, equivalences: &Equivalences, merging: Merging) -> Box<dyn Space + '_> {
        let start @ &SpaceSetup { task: &Task { world, .. }, analysis, .. } = &self.start;
        if let Some((shape, graph)) = &self.pictures {
            Box::new(Detailed::new(
                start,
                PictureRecord::new(world, analysis, *shape, graph),
                equivalences,
            ))
        } else if let Some((roots, engine)) = &self.possibilities {
            Box::new(Detailed::new(
                start,
                PossibleRecord::new(
                    world,
                    analysis,
                    roots,
                    engine,
                    &equivalences.classes,
                    self.cached_bytes,
                ),
                equivalences,
            ))
        } else if let BeliefKey::Trail(trail) = &analysis.belief_key {
            Box::new(Detailed::new(start, ReplayRecord::new(start, trail, merging), equivalences))
        } else {
            Box::new(Summarised::new(start, equivalences))
        }
    }
}
