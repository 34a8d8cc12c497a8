//! A graph of beliefs with its agents and variables renamed.

use super::engine::Engine;
use super::pictures::PictureId;
use super::structure::BeliefGraph;
use crate::belief::unanswered::Unanswered;
use crate::code::BeliefNode;
use crate::task::{AgentId, Link, PlaceId, Time, VarId};

pub(crate) struct Permutation {
    /// The image of each agent.
    pub agents: Vec<AgentId>,
    /// Some variables with their images. The others stay.
    pub variables: Vec<(VarId, VarId)>,
}

impl Engine {
    /// The minimal image of `graph`, which is of the time `now`. It must have the image of each of its chains.
    pub fn permuted(
        &mut self,
        graph: &BeliefGraph,
        permutation: &Permutation,
        now: Time,
    ) -> Result<BeliefGraph, Unanswered> {
        let mut sources = permutation.agents.clone();
        (0..)
            .zip(&permutation.agents)
            .for_each(|(agent, image)| sources[image.index()] = AgentId(agent));
        let mut image = self.empty_graph(&graph.automaton);
        // The images are added in the order in which a step would build them.
        let (mut originals, mut nodes, mut sets) =
            (Vec::new(), vec![None; graph.nodes.len()], vec![None; graph.ends.len()]);
        let mut node = |original: BeliefNode,
                        place,
                        image: &mut BeliefGraph,
                        originals: &mut Vec<BeliefNode>| {
            *nodes[original.index()].get_or_insert_with(|| {
                originals.push(original);
                image.add_node(
                    self.permuted_picture(graph.picture(original), permutation, now),
                    place,
                )
            })
        };
        image.roots = graph
            .roots
            .iter()
            .map(|&root| node(root, PlaceId::ROOT, &mut image, &mut originals))
            .collect();
        let mut done = 0;
        while let Some(&outer) = originals.get(done) {
            for &(link, place) in graph.automaton.links(image.nodes[done].place) {
                let observer =
                    link.observer.members().map(|agent| sources[agent.index()]).collect();
                let set =
                    graph.follow(outer, Link { observer, ..link }).ok_or(Unanswered::Forgotten)?;
                let set = *sets[set.index()].get_or_insert_with(|| {
                    let members: Vec<_> = graph
                        .members(set)
                        .iter()
                        .map(|&member| node(member, place, &mut image, &mut originals))
                        .collect();
                    image.add_set(members)
                });
                image.add_edge(set);
            }
            done += 1;
        }
        self.minimal(image)
    }

    fn permuted_picture(
        &mut self,
        picture: PictureId,
        permutation: &Permutation,
        now: Time,
    ) -> PictureId {
        self.with_draft(picture, now, |this, draft| {
            let (lists, predicted) = (draft.lists.clone(), this.pictures.predicted());
            for &(var, image) in &permutation.variables {
                draft.values[image.index()] = this.pictures.value(picture, var);
                if let (Ok(from), Ok(to)) =
                    (predicted.binary_search(&var), predicted.binary_search(&image))
                {
                    draft.lists[to].clone_from(&lists[from]);
                }
            }
            this.pictures.intern(draft, now)
        })
    }
}
