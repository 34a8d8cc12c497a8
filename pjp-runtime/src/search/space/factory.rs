//! Making the kind of space that an analysis calls for.

use super::expand::Space;
use super::modelled::{Merging, ModelSpace};
use super::setup::SpaceSetup;
use super::summarised::Summarised;
use crate::belief::{
    Earlier, Forest, ForestModel, GraphModel, HistoryModel, PictureTree, Roots, SharedBeliefs,
    TrailKey, TreeModel, TreeShape,
};
use crate::search::analysis::{Analysis, BeliefKey, Task, Trail};
use crate::search::limits::{Halt, Limits, Reduction, TUNING};
use crate::search::parallel::count_threads;
use crate::search::symmetry::{GraphRenaming, Symmetries};
use crate::task::VarId;

/// What the spaces of one search share.
pub(crate) struct SpaceFactory<'a> {
    pub setup: SpaceSetup<'a>,
    model: ModelStart<'a>,
}

/// The belief model of the spaces, with the situation that it starts from.
enum ModelStart<'a> {
    /// Every belief has a summary, so there is none.
    Summaries,
    History(&'a Trail),
    Tree(TreeShape<'a>, PictureTree),
    Graph {
        roots: Roots,
        shared: Box<SharedBeliefs>,
        /// Whether a space with no symmetry keeps its beliefs in a forest.
        has_forest: bool,
    },
}

impl<'a> SpaceFactory<'a> {
    pub async fn new(
        task: &'a Task<'a>,
        analysis: &'a Analysis,
        limits: &Limits<'_>,
    ) -> Result<Self, Halt> {
        let &Task { world, past, roots, .. } = task;
        let model = match &analysis.belief_key {
            BeliefKey::Summaries => ModelStart::Summaries,
            BeliefKey::Trail(trail) => ModelStart::History(trail),
            BeliefKey::Tree { chains, coverage } => {
                let shape = TreeShape { chains, coverage };
                while past.catch_up(world, shape, TUNING.states_per_pause)? {
                    limits.pause(0).await?;
                }
                ModelStart::Tree(shape, past.tree(world, shape, past.now())?)
            }
            BeliefKey::Graph => {
                let roots =
                    roots.ok_or(Halt::Inconsistent)?.without(world, &analysis.independent)?;
                let share = limits.search.memory_limit
                    / TUNING.cached_share
                    / count_threads(limits.search.threads);
                let is_frozen = |var: &VarId| {
                    !world.signature.function(*var).perceived
                        && !analysis.needs()[var.index()].is_stored()
                };
                let frozen = roots.snapshot.pictures.stored().iter().copied().filter(is_frozen);
                let shared = Box::new(SharedBeliefs::new(
                    &roots.snapshot,
                    frozen,
                    TUNING.cached_bytes.min(share),
                ));
                let has_forest = limits.search.allows(Reduction::KnownSteps)
                    && Forest::serves(&roots.snapshot.graph.automaton)
                    && (roots.hopeful || roots.len() == 1);
                ModelStart::Graph { roots, shared, has_forest }
            }
        };
        Ok(Self { setup: SpaceSetup::new(task, analysis, limits).await?, model })
    }

    /// Whether its spaces may use [`Reduction::KnownSteps`].
    pub fn remembers_steps(&self) -> bool {
        matches!(self.model, ModelStart::Graph { has_forest: true, .. })
    }

    /// A space that merges these `symmetries`. Only one with a trail can merge inexactly.
    pub fn space(&self, symmetries: &Symmetries, merging: Merging) -> Box<dyn Space + '_> {
        self.space_with(symmetries, merging, true)
    }

    /// An exact space with no symmetry, in which no actor needs a motive.
    pub fn space_without_motives(&self) -> Box<dyn Space + '_> {
        self.space_with(Symmetries::NONE, Merging::Exact, false)
    }

    fn space_with(
        &self,
        symmetries: &Symmetries,
        merging: Merging,
        asks_motives: bool,
    ) -> Box<dyn Space + '_> {
        let setup @ &SpaceSetup { task: &Task { signature, past, .. }, analysis, .. } = &self.setup;
        match &self.model {
            ModelStart::Summaries => Box::new(Summarised::new(setup, symmetries)),
            ModelStart::History(Trail { sources, keeps_repeats, .. }) => {
                let representative = Box::new(|var, value| analysis.representative(var, value));
                let trail =
                    TrailKey { variables: sources, keeps_repeats: *keeps_repeats, representative };
                let model = HistoryModel::new(setup.transition(), past, Some(trail));
                Box::new(ModelSpace::new(setup, model, symmetries, merging))
            }
            ModelStart::Tree(shape, tree) => Box::new(ModelSpace::new(
                setup,
                TreeModel::new(setup.transition(), *shape, tree),
                symmetries,
                merging,
            )),
            ModelStart::Graph { roots, shared, has_forest: true }
                if symmetries.classes.is_empty() =>
            {
                let model = ForestModel::new(
                    setup.transition(),
                    roots.graph().asking_motives(asks_motives),
                    shared,
                );
                Box::new(ModelSpace::new(setup, model, symmetries, merging))
            }
            ModelStart::Graph { roots, shared, .. } => {
                let model = GraphModel::new(
                    setup.transition(),
                    roots.graph().asking_motives(asks_motives),
                    Some(shared),
                );
                let stored = roots.snapshot.pictures.stored().iter().copied();
                let renamed = stored.filter(|&var| !analysis.is_shared(var, signature));
                let renaming = |class: &Vec<_>| {
                    GraphRenaming::new(class, renamed.clone().collect(), signature)
                };
                let renamings = symmetries.classes.iter().map(renaming).collect();
                Box::new(
                    ModelSpace::new(setup, model, symmetries, merging).with_renamings(renamings),
                )
            }
        }
    }
}
