//! A policy as programs hold it, with names for its actions and variables.

use crate::task::Value;

/// A plan that looks, and then decides.
///
/// It prints as a short program, and `parse` reads that back. With the `serde` feature it serialises as the object
/// that `pjp policy --json` prints. It holds names, so it outlives the task that it was made for.
#[derive(Clone, Debug, PartialEq)]
pub struct Policy {
    pub(crate) nodes: Vec<Node>,
    pub(crate) cost: Option<f64>,
    pub(crate) is_cheapest: bool,
    /// Whether it was read from text. The first branch whose values are all observed is then taken, so that `else` takes any other.
    pub(crate) is_ordered: bool,
}

/// One step of a [`Policy`], or an end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The action, such as `go kitchen`. `None` where the goal is reached.
    pub action: Option<String>,
    /// The branches after it. The variables that any of them names are enough to tell them apart.
    pub next: Vec<Branch>,
}

/// Where a [`Policy`] goes on after one observation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Branch {
    /// Those of the node's variables that the agent observes here, such as `(keys)`, with their values.
    pub observed: Vec<(String, Value)>,
    /// The position of the next node.
    pub node: usize,
}

impl Policy {
    /// The nodes, of which the first is the start. Branches that go on alike share theirs, and there is no loop.
    #[must_use]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// What its dearest branch costs: the value of the metric there, or else its steps. `None` for one that was read
    /// from text.
    #[must_use]
    pub fn cost(&self) -> Option<f64> {
        self.cost
    }

    /// Whether it is proved that no policy costs less.
    #[must_use]
    pub fn is_cheapest(&self) -> bool {
        self.is_cheapest
    }

    /// The policy with these `nodes`, of which nothing is claimed.
    pub(super) fn checked(nodes: Vec<Node>, is_ordered: bool) -> Result<Self, String> {
        if nodes.is_empty() {
            return Err("it has no node".into());
        }
        for (position, node) in nodes.iter().enumerate() {
            if node.action.is_some() == node.next.is_empty() {
                return Err(format!(
                    "node {position} must have both an action and a branch, or neither"
                ));
            }
            if let Some(branch) = node.next.iter().find(|branch| branch.node >= nodes.len()) {
                return Err(format!(
                    "node {position} leads to node {}, which does not exist",
                    branch.node
                ));
            }
        }
        let policy = Self { nodes, cost: None, is_cheapest: false, is_ordered };
        if policy.has_loop() { Err("it has a loop".into()) } else { Ok(policy) }
    }

    /// For each node, how many branches lead to it.
    pub(super) fn entries(&self) -> Vec<usize> {
        let mut entries = vec![0; self.nodes.len()];
        self.nodes.iter().flat_map(|node| &node.next).for_each(|branch| entries[branch.node] += 1);
        entries
    }

    fn has_loop(&self) -> bool {
        let mut entries = self.entries();
        let mut free: Vec<_> = (0..entries.len()).filter(|&node| entries[node] == 0).collect();
        while let Some(node) = free.pop() {
            for branch in &self.nodes[node].next {
                entries[branch.node] -= 1;
                if entries[branch.node] == 0 {
                    free.push(branch.node);
                }
            }
        }
        entries.iter().any(|&left| left > 0)
    }
}
