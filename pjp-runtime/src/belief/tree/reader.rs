//! Evaluating formulas on a graph of pictures.

use fixedbitset::FixedBitSet;

use super::structure::{PictureTree, TreeShape};
use crate::belief::chains::Chains;
use crate::belief::common::over_closure;
use crate::task::{Concrete, Domain, FunctionId, Group, Link, Row, Stance, Truth, VarId};
use crate::world::World;

/// A graph with all that is needed to read it.
pub(crate) struct TreeReader<'a, D> {
    pub world: &'a World<D>,
    pub shape: TreeShape<'a>,
    pub graph: &'a PictureTree,
    /// The targets of hearsay, which no one observes.
    pub unassigned: &'a [VarId],
}

impl<D> TreeReader<'_, D> {
    #[inline]
    pub fn reality(&self) -> NodeView<'_, D> {
        NodeView { pictures: self, node: 0, values: self.graph.state() }
    }
}

/// One picture of a graph.
pub(crate) struct NodeView<'a, D> {
    pictures: &'a TreeReader<'a, D>,
    node: u32,
    values: &'a [f64],
}

impl<D> Clone for NodeView<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for NodeView<'_, D> {}

impl<D: Domain> Concrete for NodeView<'_, D> {
    const HAS_BELIEFS: bool = true;

    #[inline]
    fn read(self, var: VarId) -> f64 {
        self.values[var.index()]
    }

    #[inline]
    fn enter_link(self, link: Link) -> Self {
        let TreeReader { graph, shape, .. } = self.pictures;
        let node =
            graph.follow(shape.chains, self.node, link).expect("the recorder takes every step");
        Self { node, values: &graph.nodes[node as usize].picture.values, ..self }
    }

    fn visibility(self, observer: Group, var: VarId) -> Truth {
        let TreeReader { world, graph, shape, unassigned } = *self.pictures;
        let node = Some(&graph.nodes[self.node as usize]).filter(|node| node.is_observation);
        let position =
            shape.coverage.private.binary_search_by_key(&var, |private| private.var).ok();
        match node.zip(position) {
            Some((node, position)) if node.picture.notes[position] == 1.0 => Truth::Unknown,
            _ if unassigned.contains(&var) => Truth::False,
            _ => world.observes(observer, var, Row(self.values)),
        }
    }

    fn common(
        self,
        stance: Stance,
        group: Group,
        _: &[FunctionId],
        formula: &dyn Fn(Self) -> Truth,
    ) -> Truth {
        assert!(
            group == Group::default() || matches!(self.pictures.shape.chains, Chains::All(_)),
            "`common` needs all chains"
        );
        let mut reached = FixedBitSet::with_capacity(self.pictures.graph.nodes.len());
        let is_new = |view: Self| Ok(!reached.put(view.node as usize));
        over_closure(self, (stance, group), is_new, formula).expect("a graph is within the limit")
    }
}
