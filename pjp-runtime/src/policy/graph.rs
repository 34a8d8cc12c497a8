//! A policy in the numbers of one task.

use super::named::{Branch, Node, Policy};
use crate::code::{Action, Actions};
use crate::task::{Signature, VarId, same};
use crate::world::World;

/// The nodes of a policy, of which the first is the start. It has no loop.
pub(crate) struct PolicyGraph {
    pub actions: Actions,
    pub nodes: Vec<Decision>,
    /// As for a [`Policy`].
    pub is_ordered: bool,
}

/// An action with what follows it, or an end.
#[derive(Clone, Default)]
pub(crate) struct Decision {
    /// The action's position among those of the policy.
    pub action: Option<usize>,
    /// The variables that tell the edges apart.
    pub named: Vec<VarId>,
    pub edges: Vec<Edge>,
}

#[derive(Clone)]
pub(crate) struct Edge {
    /// For each variable that is named, its value if the agent observes it.
    pub observed: Vec<Option<f64>>,
    pub node: usize,
}

impl PolicyGraph {
    pub fn action(&self, node: usize) -> Option<&Action> {
        self.nodes[node].action.map(|action| self.actions.get(action))
    }

    /// The position of the edge from `node` for what is `observed` of its variables. A number that has been written out may
    /// differ in its last digits, so of those within the variable's tolerance the nearest counts.
    #[inline]
    pub fn edge(
        &self,
        signature: &Signature,
        node: usize,
        observed: &[Option<f64>],
    ) -> Option<usize> {
        let Decision { named, edges, .. } = &self.nodes[node];
        let distance = |edge: &Edge| {
            let each = named.iter().zip(edge.observed.iter().zip(observed));
            let gaps = each.map(|(&var, pair)| match pair {
                (None, actual) => (self.is_ordered || actual.is_none()).then_some(0.0),
                (Some(_), None) => None,
                (&Some(listed), &Some(actual)) if same(listed, actual) => Some(0.0),
                (Some(listed), Some(actual)) => Some((listed - actual).abs())
                    .filter(|&gap| gap < signature.range(var).tolerance()),
            });
            gaps.sum::<Option<f64>>()
        };
        let mut fitting = edges
            .iter()
            .enumerate()
            .filter_map(|(position, edge)| Some((position, distance(edge)?)));
        let first = fitting.next()?;
        let listed = |position: usize| edges[position].observed.iter().map(Option::is_some);
        let rivals = fitting.filter(|rival| listed(rival.0).eq(listed(first.0)));
        Some(rivals.fold(first, |best, rival| if rival.1 < best.1 { rival } else { best }).0)
    }

    /// The same with names, and with nothing claimed of its cost.
    pub fn named(&self, world: &World) -> Policy {
        let node = |(position, decision): (usize, &Decision)| Node {
            action: self.action(position).map(|action| world.code.name(action)),
            next: decision
                .edges
                .iter()
                .map(|edge| decision.branch(&world.signature, edge))
                .collect(),
        };
        Policy {
            nodes: self.nodes.iter().enumerate().map(node).collect(),
            cost: None,
            is_cheapest: false,
            is_ordered: self.is_ordered,
        }
    }
}

impl Decision {
    /// One of its edges, with names.
    pub(super) fn branch(&self, signature: &Signature, edge: &Edge) -> Branch {
        let observed = self.named.iter().zip(&edge.observed);
        let observed = observed
            .filter_map(|(&var, &value)| Some((signature.name(var), signature.value(var, value?))));
        Branch { observed: observed.collect(), node: edge.node }
    }
}
