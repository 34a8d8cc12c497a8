//! Renaming interchangeable objects in a graph of possibilities, so that symmetric graphs mostly agree.

use super::colouring::{Colouring, Feature};
use crate::belief::{BeliefGraph, Permutation, PictureTable, mix};
use crate::code::BeliefNode;
use crate::task::{AgentId, Group, Link, Signature, SymbolId, VarId};

/// The features of a graph are the values of each variable: in the real state, in all pictures, and in
/// the possibilities of each agent of the class.
pub(crate) struct GraphRenaming {
    class: Vec<SymbolId>,
    /// The variables that pictures store and that are not the same in all.
    variables: Vec<VarId>,
    believers: Vec<Link>,
    pub colouring: Colouring,
    values: Vec<u64>,
}

impl GraphRenaming {
    pub fn new(class: &[SymbolId], variables: Vec<VarId>, signature: &Signature) -> Self {
        let agents = class.iter().copied().filter(|object| object.index() < signature.agents);
        let feature = |kind: u64, var: VarId, agent: Option<SymbolId>| {
            let mut objects = signature.arguments(var);
            objects.extend(agent);
            Feature::new(
                mix(signature.variables[var.index()].function.0.into(), kind),
                &objects,
                class,
            )
        };
        let holders =
            [(0, None), (1, None)].into_iter().chain(agents.clone().map(|agent| (2, Some(agent))));
        let features = holders
            .flat_map(|(kind, agent)| variables.iter().map(move |&var| feature(kind, var, agent)))
            .collect();
        let believers = agents.map(|agent| Link::belief(Group::of(AgentId(agent.0)))).collect();
        Self {
            class: class.to_vec(),
            colouring: Colouring::new(class.len(), features),
            variables,
            believers,
            values: Vec::new(),
        }
    }

    /// The renaming that puts the objects of `graph` in order, unless they are.
    pub fn permutation(
        &mut self,
        graph: &BeliefGraph,
        pictures: &PictureTable,
        signature: &Signature,
    ) -> Option<Permutation> {
        let Self { class, variables, believers, colouring, values } = self;
        values.clear();
        let mut sum_up = |nodes: &mut dyn Iterator<Item = BeliefNode>| {
            let first = values.len();
            values.resize(first + variables.len(), 0);
            for picture in nodes.map(|node| graph.picture(node)) {
                for (sum, &var) in values[first..].iter_mut().zip(&*variables) {
                    *sum = sum.wrapping_add(mix(pictures.value(picture, var).to_bits(), 0));
                }
            }
        };
        sum_up(&mut graph.roots.iter().copied());
        sum_up(&mut graph.ids());
        for &believer in &*believers {
            sum_up(
                &mut graph
                    .follow(graph.roots[0], believer)
                    .into_iter()
                    .flat_map(|set| graph.members(set))
                    .copied(),
            );
        }
        let ranks = colouring.ranks(|feature| values[feature]);
        let rename = |object| {
            class
                .iter()
                .position(|&own| own == object)
                .map_or(object, |position| class[ranks[position]])
        };
        (!ranks.is_sorted()).then(|| Permutation {
            agents: (0..signature.agents)
                .map(|agent| AgentId(rename(SymbolId::new(agent)).0))
                .collect(),
            variables: variables
                .iter()
                .map(|&var| (var, signature.renamed(var, rename).unwrap_or(var)))
                .collect(),
        })
    }
}
