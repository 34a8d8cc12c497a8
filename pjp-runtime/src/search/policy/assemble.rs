//! From a move for each set to a policy, in which branches that go on alike share their nodes.

use foldhash::HashSet;

use super::moves::{PolicySpace, PolicyTask};
use super::sets::{BySet, SetId, Successor};
use crate::belief::Interner;
use crate::policy::{Decision, Edge, PolicyGraph};
use crate::search::limits::Halt;
use crate::task::{MoveId, VarId};

/// The policy that takes the `chosen` move in each set. It has none where the goal holds.
pub(super) async fn assemble(
    space: &mut PolicySpace<'_, '_>,
    chosen: &mut (dyn FnMut(SetId) -> Option<MoveId> + Send),
) -> Result<PolicyGraph, Halt> {
    let (mut nodes, mut keys, mut node_of) =
        (Vec::new(), Interner::default(), BySet::<Option<usize>>::default());
    let mut stack: Vec<(SetId, Option<Vec<Successor>>)> = vec![(SetId::START, None)];
    while let Some((set, branches)) = stack.pop() {
        let decision = match (chosen(set), branches) {
            _ if node_of.at(set).is_some() => continue,
            (None, _) => Decision::default(),
            (Some(by), None) => {
                let branches =
                    space.step(set.first(), by).await?.ok_or(Halt::Inconsistent)?.branches;
                let inner: Vec<_> = branches.iter().map(|branch| (branch.set, None)).collect();
                stack.push((set, Some(branches)));
                stack.extend(inner);
                continue;
            }
            (Some(by), Some(branches)) => {
                let next = branches
                    .iter()
                    .map(|branch| *node_of.at(branch.set))
                    .collect::<Option<Vec<_>>>();
                decision(space.task, by, &branches, &next.ok_or(Halt::Inconsistent)?)
            }
        };
        let node = keys.intern(&key(&decision)) as usize;
        nodes.extend((node == nodes.len()).then_some(decision));
        *node_of.at(set) = Some(node);
    }
    // Each node came after those that follow it, so the start is the last.
    let last = nodes.len() - 1;
    nodes.reverse();
    nodes.iter_mut().flat_map(|node| &mut node.edges).for_each(|edge| edge.node = last - edge.node);
    let task = space.task;
    let actions = task.task.actions.select(task.ground.actions.iter().map(|action| action.index));
    Ok(PolicyGraph { actions, nodes, is_ordered: false })
}

/// The node for the move `by`, whose `branches` lead to the `next` nodes. It names no variable that is not needed to tell those apart.
fn decision(task: &PolicyTask<'_>, by: MoveId, branches: &[Successor], next: &[usize]) -> Decision {
    let column = |(slot, &var): (usize, &VarId)| {
        let observed =
            |branch: &Successor| task.sees(var, &branch.outcome).then(|| branch.outcome[slot]);
        (var, branches.iter().map(observed).collect::<Vec<_>>())
    };
    let mut columns: Vec<_> =
        task.variables.iter().enumerate().take_while(|_| branches.len() > 1).map(column).collect();
    columns.retain(|(_, own)| own.iter().any(|value| bits(*value) != bits(own[0])));
    // What the agent is unsure of says most to a reader, so that is given up last.
    columns.sort_by_key(|(var, _)| task.task.signature.uncertain.binary_search(var).is_err());
    let row = |columns: &[(VarId, Vec<Option<f64>>)], branch: usize| {
        columns.iter().map(|own| bits(own.1[branch])).collect::<Vec<_>>()
    };
    for position in (0..columns.len()).rev() {
        let column = columns.remove(position);
        let pairs: HashSet<_> =
            next.iter().enumerate().map(|(branch, node)| (row(&columns, branch), node)).collect();
        if pairs.iter().map(|pair| &pair.0).collect::<HashSet<_>>().len() < pairs.len() {
            columns.insert(position, column);
        }
    }
    let mut order: Vec<_> = (0..next.len()).collect();
    order.sort_by_cached_key(|&branch| row(&columns, branch));
    order.dedup_by_key(|&mut branch| row(&columns, branch));
    let edge = |branch: usize| Edge {
        observed: columns.iter().map(|own| own.1[branch]).collect(),
        node: next[branch],
    };
    Decision {
        action: Some(by.index()),
        edges: order.into_iter().map(edge).collect(),
        named: columns.iter().map(|own| own.0).collect(),
    }
}

/// A word for an observed value, which is the same for all that are none. What is not observed has another.
fn bits(observed: Option<f64>) -> u64 {
    observed.map_or(u64::MAX, |value| if value.is_nan() { u64::MAX - 1 } else { value.to_bits() })
}

fn key(Decision { action, named, edges }: &Decision) -> Vec<u64> {
    let head =
        action.iter().copied().chain([named.len()]).chain(named.iter().map(|var| var.index()));
    let edges = edges
        .iter()
        .flat_map(|edge| edge.observed.iter().map(|&value| bits(value)).chain([edge.node as u64]));
    head.map(|word| word as u64).chain(edges).collect()
}
