//! The graph of single pictures that stands for a forgotten past.

use super::history::History;
use crate::belief::forward::Picture;
use crate::belief::graph::{ChainAutomaton, Engine, GraphStep, InitialBeliefs, LEFT_OUT, Missing};
use crate::belief::tree::{PictureTree, TreeNode, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::task::{Link, NONE, Stance};
use crate::world::World;

/// The graph of this `shape` at the first time of `history`, in a task where nothing is uncertain.
pub(super) fn imported(
    world: &World,
    origin: &InitialBeliefs,
    history: &History,
    shape: TreeShape<'_>,
) -> Result<PictureTree, Unanswered> {
    let (TreeShape { chains, coverage }, now) = (shape, history.first());
    let mut engine = Engine::for_state(world, history.row(now), Some(origin));
    let beliefs = engine.resume(
        GraphStep::new(world, &[], now),
        origin,
        history.row(now),
        &ChainAutomaton::new(chains.clone()),
        Missing::Forgotten,
    )?;
    let inner = |node, link| {
        beliefs.follow(node, link).map(|set| beliefs.members(set)[0]).ok_or(Unanswered::Forgotten)
    };
    let mut draft = engine.pictures.blank();
    let node = |source, link: Option<Link>| {
        engine.pictures.load(beliefs.picture(source), now, &mut draft);
        let is_observation = link.is_some_and(|link| link.stance == Stance::Observation);
        let left_out = coverage
            .private
            .iter()
            .map(|own| f64::from(draft.values[own.var.index()].to_bits() == LEFT_OUT.to_bits()));
        let picture = Picture {
            allowance: draft.allowance,
            values: draft
                .values
                .iter()
                .map(|&value| if value.is_nan() { NONE } else { value })
                .collect(),
            notes: left_out.filter(|_| is_observation).collect(),
            lists: coverage
                .predicted
                .iter()
                .map(|own| engine.pictures.list(&draft, own.var).clone())
                .collect(),
        };
        TreeNode { picture, is_observation }
    };
    let tree = PictureTree::unfolded(chains, beliefs.roots[0], inner, node)?;
    Ok(PictureTree { states: now.0 + 1, ..tree })
}
