//! The graph of single pictures that stands for a forgotten past.

use foldhash::HashMap;

use super::history::History;
use crate::belief::chains::Chains;
use crate::belief::forward::Picture;
use crate::belief::graph::{ChainAutomaton, Engine, GraphStep, InitialBeliefs, LEFT_OUT, Missing};
use crate::belief::tree::{PictureTree, TreeNode, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::task::{NONE, Stance};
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
        beliefs
            .follow(node, link)
            .map(|set| (beliefs.members(set)[0], link.stance))
            .ok_or(Unanswered::Forgotten)
    };
    let (mut sources, mut edges) = (vec![(beliefs.roots[0], Stance::Belief)], Vec::new());
    match chains {
        Chains::Tree(branches) => {
            for branch in branches {
                sources.push(inner(sources[branch.parent as usize].0, branch.link)?);
            }
        }
        Chains::All(links) => {
            let mut known = HashMap::default();
            while let Some(&(outer, _)) = sources.get(edges.len() / links.len()) {
                let source = inner(outer, links[edges.len() % links.len()])?;
                edges.push(*known.entry(source).or_insert_with(|| {
                    sources.push(source);
                    sources.len() as u32 - 1
                }));
            }
        }
    }
    let mut draft = engine.pictures.blank();
    let node = |(source, stance)| {
        engine.pictures.load(beliefs.picture(source), now, &mut draft);
        let is_observation = stance == Stance::Observation;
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
    Ok(PictureTree { nodes: sources.into_iter().map(node).collect(), edges, states: now.0 + 1 })
}
