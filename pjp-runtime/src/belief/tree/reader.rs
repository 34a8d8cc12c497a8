//! Evaluating formulas on a tree of pictures.

use fixedbitset::FixedBitSet;

use super::structure::{PictureTree, TreeNode, TreeShape};
use crate::belief::chains::Chains;
use crate::belief::common::over_closure;
use crate::code::{BeliefNode, Closure, Inner, Structure, View};
use crate::task::{Group, Link, Truth, VarId};
use crate::world::World;

/// A tree with all that is needed to read it.
pub(crate) struct TreeReader<'a> {
    pub world: &'a World,
    pub shape: TreeShape<'a>,
    pub tree: &'a PictureTree,
    /// The targets of hearsay, which no one observes.
    pub unassigned: &'a [VarId],
}

impl TreeReader<'_> {
    #[inline]
    pub fn reality(&self) -> View<'_> {
        self.at(BeliefNode(0))
    }
}

impl Structure for TreeReader<'_> {
    #[inline]
    fn at(&self, node: BeliefNode) -> View<'_> {
        View::new(self, node, &self.tree.nodes[node.index()].picture.values)
    }

    fn value(&self, node: BeliefNode, var: VarId) -> f64 {
        self.tree.nodes[node.index()].picture.values[var.index()]
    }

    fn enter(&self, node: BeliefNode, link: Link) -> View<'_> {
        let inner = self.tree.follow(self.shape.chains, node.0, link);
        self.at(BeliefNode(inner.expect("the recorder takes every link")))
    }

    fn visibility(&self, node: BeliefNode, observer: Group, var: VarId) -> Truth {
        let TreeNode { picture, is_observation } = &self.tree.nodes[node.index()];
        let position =
            self.shape.coverage.private.binary_search_by_key(&var, |private| private.var);
        if *is_observation && position.is_ok_and(|position| picture.notes[position] == 1.0) {
            Truth::Unknown
        } else if self.unassigned.contains(&var) {
            Truth::False
        } else {
            self.world.observes(observer, var, &picture.values)
        }
    }

    fn common<'a>(
        &'a self,
        node: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        assert!(
            closure.group == Group::default() || matches!(self.shape.chains, Chains::All(_)),
            "`common` needs all chains"
        );
        let mut reached = FixedBitSet::with_capacity(self.tree.nodes.len());
        let is_new = |node: BeliefNode| Ok(!reached.put(node.index()));
        over_closure(self.at(node), closure, is_new, formula).expect("a tree is within the limit")
    }
}
