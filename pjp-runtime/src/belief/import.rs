//! The graph of single pictures that stands for a forgotten past.

use foldhash::HashMap;

use super::chains::Chains;
use super::graph::{Graph, Node, Shape};
use super::history::History;
use super::picture::Picture;
use super::possible::{Engine, Frame, LEFT_OUT, Origin};
use super::unanswered::Unanswered;

use crate::task::{Domain, NONE, Stance};
use crate::world::World;

/// The graph of this `shape` at the first time of `history`, in a task where nothing is uncertain.
pub(super) fn imported<D: Domain>(
    world: &World<D>,
    (origin, history): (&Origin, &History),
    shape: Shape<'_>,
) -> Result<Graph, Unanswered> {
    let (Shape { chains, coverage }, now) = (shape, history.first());
    let mut engine = Engine::for_state(world, history.row(now), Some(origin));
    let beliefs =
        engine.resume(world, (origin, history.row(now), now), &Frame::new(chains.clone()))?;
    let inner = |node, step| {
        beliefs
            .follow(node, step)
            .map(|set| (beliefs.members(set)[0], step.stance))
            .ok_or(Unanswered::Forgotten)
    };
    let (mut sources, mut edges) = (vec![(beliefs.roots[0], Stance::Belief)], Vec::new());
    match chains {
        Chains::Tree(branches) => {
            for branch in branches {
                sources.push(inner(sources[branch.parent as usize].0, branch.step)?);
            }
        }
        Chains::All(steps) => {
            let mut known = HashMap::default();
            while let Some(&(outer, _)) = sources.get(edges.len() / steps.len()) {
                let source = inner(outer, steps[edges.len() % steps.len()])?;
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
        Node { picture, is_observation, allowance: draft.allowance }
    };
    Ok(Graph { nodes: sources.into_iter().map(node).collect(), edges, states: now.0 + 1 })
}
