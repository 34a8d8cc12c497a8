//! Saving and reading the beliefs that stand for a forgotten past.

use foldhash::HashMap;

use super::format::{SavedBeliefs, SavedPicture};
use super::names::{Names, damaged, read_value, write_value};
use crate::api::error::Error;
use crate::belief::{
    Allowance, BeliefGraph, Branch, ChainAutomaton, Chains, Engine, GraphStep, InitialBeliefs,
    LEFT_OUT, Missing, Picture, PictureId, PictureTable, SetId, Snapshot,
};
use crate::code::BeliefNode;
use crate::task::{
    AgentId, Group, Link, NONE, Observability, Observation, PlaceId, Signature, Stance, Time, VarId,
};
use crate::world::World;

/// How an observation's lack of a variable is written.
const LEFT_OUT_TEXT: &str = "left-out";

/// The beliefs of a run whose first `state` is of the time `now`.
pub(super) fn write(
    signature: &Signature,
    origin: &InitialBeliefs,
    state: &[f64],
    now: Time,
) -> SavedBeliefs {
    let Snapshot { graph, pictures } = &*origin.snapshot;
    let link = |place, link: Link| {
        (place, link.stance == Stance::Observation, signature.agent_names(link.observer.in_order()))
    };
    let (all_chains, links) = match &graph.automaton.chains {
        Chains::All(links) => (true, links.iter().map(|&own| link(0, own)).collect()),
        Chains::Tree(branches) => {
            (false, branches.iter().map(|branch| link(branch.parent, branch.link)).collect())
        }
    };
    let mut saved = SavedBeliefs { all_chains, steps: links, ..SavedBeliefs::default() };
    let (mut numbers, mut draft) = (HashMap::default(), pictures.blank());
    // The real state and node 0 change places.
    let swapped = |node: BeliefNode| {
        if node == origin.node {
            BeliefNode(0)
        } else if node.0 == 0 {
            origin.node
        } else {
            node
        }
    };
    for node in graph.ids().map(swapped) {
        let picture = *numbers.entry(graph.picture(node)).or_insert_with_key(|&id| {
            pictures.load(id, now, &mut draft);
            saved.pictures.push(write_picture(signature, pictures, &draft, state));
            saved.pictures.len() as u32 - 1
        });
        saved.nodes.push((
            picture,
            graph.nodes[node.index()].place.0,
            graph.edges(node).iter().map(|set| set.0).collect(),
        ));
    }
    saved.sets = graph
        .sets()
        .map(|set| graph.members(set).iter().map(|&member| swapped(member).0).collect())
        .collect();
    saved
}

fn write_picture(
    signature: &Signature,
    pictures: &PictureTable,
    draft: &Picture,
    state: &[f64],
) -> SavedPicture {
    let text = |var, value: f64| {
        if value.to_bits() == LEFT_OUT.to_bits() {
            LEFT_OUT_TEXT.to_owned()
        } else {
            write_value(signature, var, value)
        }
    };
    let differing = signature
        .ids()
        .filter(|var| draft.values[var.index()].to_bits() != state[var.index()].to_bits());
    let lists = pictures.predicted().iter().zip(&draft.lists);
    SavedPicture {
        allowance: draft.allowance.code() as u32,
        values: differing.map(|var| (var.index(), text(var, draft.values[var.index()]))).collect(),
        observations: lists
            .flat_map(|(&var, list)| {
                list.iter().map(move |seen| (var.index(), seen.time.0, text(var, seen.value)))
            })
            .collect(),
    }
}

/// Reads saved beliefs into a task, whose first `state` is of the time `now`.
pub(super) struct BeliefReader<'a> {
    pub world: &'a World,
    pub names: &'a Names<'a>,
    pub state: &'a [f64],
    pub now: Time,
    /// For each variable, whether `state` has it from the save. No one has a belief about the others.
    pub is_saved: &'a [bool],
}

impl BeliefReader<'_> {
    pub fn read(&self, saved: &SavedBeliefs) -> Result<InitialBeliefs, Error> {
        let Self { world, state, now, .. } = *self;
        let mut engine = Engine::for_state(world, state, None);
        let pictures = saved
            .pictures
            .iter()
            .map(|picture| self.picture(picture, &mut engine.pictures))
            .collect::<Result<Vec<_>, _>>()?;
        let chains = self.chains(saved)?;
        let mut graph =
            graph(saved, &pictures, ChainAutomaton::new(chains.clone())).ok_or_else(damaged)?;
        graph.roots.push(BeliefNode(0));
        let automaton = ChainAutomaton::new(self.present_agents(&chains));
        let adopted = engine.export(graph).and_then(|whole| {
            engine.resume(
                GraphStep::new(world, &[], now),
                &InitialBeliefs::new(whole),
                state,
                &automaton,
                Missing::Blank,
            )
        });
        adopted
            .and_then(|graph| engine.export(graph))
            .map(InitialBeliefs::new)
            .map_err(|error| Error::unanswered(world, error))
    }

    /// The saved chains. An observer with a member whom the task lacks stands as a group of none.
    fn chains(&self, saved: &SavedBeliefs) -> Result<Chains, Error> {
        let branch = |(position, (parent, observes, members)): (u32, &(u32, bool, Vec<String>))| {
            let observer = self.names.agents(members).into_iter().flatten().collect();
            (*parent <= position).then_some(Branch {
                parent: *parent,
                link: if *observes { Link::observation(observer) } else { Link::belief(observer) },
            })
        };
        let branches: Vec<_> =
            (0..).zip(&saved.steps).map(branch).collect::<Option<_>>().ok_or_else(damaged)?;
        Ok(if saved.all_chains {
            Chains::All(branches.iter().map(|branch| branch.link).collect())
        } else {
            Chains::Tree(branches.into())
        })
    }

    /// `chains` without the agents who have left. If agents have joined, every chain of the same length has
    /// them too.
    fn present_agents(&self, chains: &Chains) -> Chains {
        let believers: Vec<_> = self.world.signature.believers().collect();
        let is_present = |link: &Link| link.observer != Group::default();
        let Chains::Tree(branches) = chains else {
            return Chains::All(chains.links().filter(is_present).collect()).closed(&believers);
        };
        let is_known = |agent: AgentId| chains.links().any(|link| link.observer.contains(agent));
        let (mut present, mut places) = (Chains::default(), vec![Some((0, 0))]);
        for Branch { parent, link } in branches {
            let outer = places[*parent as usize].filter(|_| is_present(link));
            places.push(outer.map(|(place, depth)| (present.enter(place, *link), depth + 1)));
        }
        if !believers.iter().flat_map(|link| link.observer.members()).all(is_known) {
            present.graft(
                0,
                &Chains::up_to(
                    places.iter().flatten().map(|own| own.1).max().unwrap_or(0),
                    &believers,
                ),
            );
        }
        present
    }

    fn picture(
        &self,
        saved: &SavedPicture,
        pictures: &mut PictureTable,
    ) -> Result<PictureId, Error> {
        let (signature, mut draft) = (&self.world.signature, pictures.blank());
        draft.allowance = Allowance::from_code(saved.allowance.into());
        let is_seen = |var: VarId| {
            signature.function(var).observability == Observability::Public
                && draft.allowance != Allowance::Spent
        };
        draft.values = signature
            .ids()
            .map(|var| {
                if self.is_saved[var.index()] || is_seen(var) {
                    self.state[var.index()]
                } else {
                    NONE
                }
            })
            .collect();
        for (position, text) in &saved.values {
            let Some(var) = self.names.variable(*position)? else { continue };
            if !is_seen(var) {
                draft.values[var.index()] = if text == LEFT_OUT_TEXT {
                    LEFT_OUT
                } else {
                    self.names.believed(var, &read_value(text)?).unwrap_or(NONE)
                };
            }
        }
        for (position, time, text) in &saved.observations {
            let Some(var) = self.names.variable(*position)? else { continue };
            let value = self.names.believed(var, &read_value(text)?);
            if let (Ok(list), Some(value)) =
                (pictures.predicted().binary_search(&var), value.filter(|_| *time <= self.now.0))
            {
                draft.lists[list].push(Observation { time: Time(*time), value });
            }
        }
        Ok(pictures.intern(&draft, self.now))
    }
}

/// The saved graph, if all its numbers are in range.
fn graph(
    saved: &SavedBeliefs,
    pictures: &[PictureId],
    automaton: std::sync::Arc<ChainAutomaton>,
) -> Option<BeliefGraph> {
    let mut graph = BeliefGraph::new(automaton);
    for (picture, place, edges) in &saved.nodes {
        let is_sound = (*place as usize) < graph.automaton.places()
            && edges.len() == graph.automaton.links(PlaceId(*place)).len()
            && edges.iter().all(|&set| (set as usize) < saved.sets.len());
        graph.add_node(*pictures.get(*picture as usize).filter(|_| is_sound)?, PlaceId(*place));
        for &set in edges {
            graph.add_edge(SetId(set));
        }
    }
    for members in &saved.sets {
        if members.is_empty() || members.iter().any(|&member| member as usize >= saved.nodes.len())
        {
            return None;
        }
        graph.add_set(members.iter().copied().map(BeliefNode));
    }
    (!saved.nodes.is_empty()).then_some(graph)
}
