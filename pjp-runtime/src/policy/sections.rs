//! Unfolding a policy into the tree of its explanation.

use std::collections::VecDeque;

use super::explanation::{PolicyExplanation, Possible, Section, SectionEnd, SectionStep};
use super::graph::PolicyGraph;
use super::replay::PolicyStart;
use super::text::{heads, test};
use crate::belief::{Branching, Costing, Possibilities, Unanswered};
use crate::code::AnyFormula;
use crate::task::{Signature, VarId};
use crate::world::World;

/// No one reads more branches than this, or deeper ones. The tree is cut there, and the branches nearest the start are kept.
const MOST_SECTIONS: usize = 400;
const DEEPEST: usize = 24;

/// For each variable that pictures store, the bits of its values in some possibilities.
type Values = Vec<Vec<u64>>;

/// A section whose steps have yet to be taken.
struct Pending {
    position: usize,
    /// Its first node. There is none if no branch fits.
    node: Option<usize>,
    set: Possibilities,
    values: Values,
    depth: usize,
}

struct Unfolder<'a> {
    world: &'a World,
    signature: &'a Signature,
    policy: &'a PolicyGraph,
    goal: &'a dyn AnyFormula,
    branching: Branching<'a>,
    sections: Vec<Section>,
    pending: VecDeque<Pending>,
}

/// The explanation of `policy`, with no failure.
pub(crate) fn sections(
    start: &PolicyStart,
    policy: &PolicyGraph,
    goal: &dyn AnyFormula,
) -> Result<PolicyExplanation, Unanswered> {
    let ((branching, set), signature) = (start.branching(), &start.world.signature);
    let mut unfolder = Unfolder {
        world: &start.world,
        signature,
        policy,
        goal,
        branching,
        sections: Vec::new(),
        pending: VecDeque::new(),
    };
    let (values, possibilities) = (unfolder.values(&set), set.len());
    let open = unfolder.possible(&values, |_, own| own.len() > 1);
    unfolder.open(String::new(), &values, Some(0), set, 0);
    while let Some(pending) = unfolder.pending.pop_front() {
        let position = pending.position;
        if unfolder.sections.len() < MOST_SECTIONS && pending.depth < DEEPEST {
            unfolder.sections[position].end = unfolder.unfold(pending)?;
            unfolder.branching.trim(0, unfolder.pending.iter_mut().map(|own| &mut own.set));
        }
    }
    let agent = signature.symbols[start.agent.index()].clone();
    Ok(PolicyExplanation {
        agent,
        possibilities,
        start: open,
        sections: unfolder.sections,
        failure: None,
    })
}

impl Unfolder<'_> {
    fn values(&self, set: &Possibilities) -> Values {
        let of = |&var: &VarId| {
            let mut values: Vec<_> = (0..set.len())
                .map(|member| self.branching.value(set, member, var).to_bits())
                .collect();
            values.sort_unstable_by(|a, b| f64::from_bits(*a).total_cmp(&f64::from_bits(*b)));
            values.dedup();
            values
        };
        self.branching.pictures().stored().iter().map(of).collect()
    }

    /// Those `values` that are `wanted`, given their position and themselves.
    fn possible(&self, values: &Values, wanted: impl Fn(usize, &[u64]) -> bool) -> Vec<Possible> {
        let each = self.branching.pictures().stored().iter().zip(values).enumerate();
        // In contingent PDDL, what is momentary only says which facts a step observes.
        let is_shown =
            |var| self.signature.open_facts.is_none() || !self.signature.function(var).momentary;
        let each = each.filter(|(slot, (var, own))| wanted(*slot, own) && is_shown(**var));
        each.map(|(_, (&var, own))| Possible {
            variable: self.signature.name(var),
            values: own
                .iter()
                .map(|&bits| self.signature.value(var, f64::from_bits(bits)))
                .collect(),
        })
        .collect()
    }

    /// Adds a section for `set`, where the values were `before`.
    fn open(
        &mut self,
        condition: String,
        before: &Values,
        node: Option<usize>,
        set: Possibilities,
        depth: usize,
    ) -> usize {
        let (position, values) = (self.sections.len(), self.values(&set));
        let learnt = self.possible(&values, |slot, own| before[slot] != own);
        self.sections.push(Section {
            condition,
            possibilities: set.len(),
            learnt,
            steps: Vec::new(),
            end: SectionEnd::Omitted,
        });
        self.pending.push_back(Pending { position, node, set, values, depth });
        position
    }

    /// What the agent observes in `set` and not in all those that the policy treats `alike`.
    fn telling(&self, set: &Possibilities, alike: &[&Possibilities]) -> String {
        let observed = |set, var| {
            self.branching.observed(set, var).map(|value| self.signature.value(var, value))
        };
        let tests = self.branching.pictures().stored().iter().filter_map(|&var| {
            let own = observed(set, var)?;
            alike
                .iter()
                .any(|other| observed(other, var).as_ref() != Some(&own))
                .then(|| test(&self.signature.name(var), &own))
        });
        let tests: Vec<_> = tests.collect();
        format!("seeing {}", if tests.is_empty() { "nothing more".into() } else { tests.join(" ") })
    }

    /// Takes the steps of a section.
    fn unfold(&mut self, pending: Pending) -> Result<SectionEnd, Unanswered> {
        let Pending { position, node, mut set, mut values, depth } = pending;
        let Some(mut node) = node else { return Ok(SectionEnd::Fails) };
        while let Some(action) = self.policy.action(node) {
            self.sections[position]
                .steps
                .push(SectionStep { action: self.world.code.name(action), learnt: Vec::new() });
            let Ok(outcomes) = self.branching.step(&set, action, Costing::default())? else {
                return Ok(SectionEnd::Fails);
            };
            let decision = &self.policy.nodes[node];
            let edge = |set: &Possibilities| {
                let observed: Vec<_> =
                    decision.named.iter().map(|&var| self.branching.observed(set, var)).collect();
                self.policy.edge(self.signature, node, &observed)
            };
            let mut outcomes: Vec<_> = outcomes
                .into_iter()
                .map(|own| (edge(&own.possibilities), own.possibilities))
                .collect();
            if let [(Some(edge), _)] = outcomes[..] {
                (node, set) = (decision.edges[edge].node, outcomes.swap_remove(0).1);
                let before = std::mem::replace(&mut values, self.values(&set));
                let learnt = self.possible(&values, |slot, own| before[slot] != own);
                self.sections[position].steps.last_mut().expect("a step was added").learnt = learnt;
                continue;
            }
            let branches: Vec<_> =
                decision.edges.iter().map(|edge| decision.branch(self.signature, edge)).collect();
            let heads = heads(&branches, self.policy.is_ordered);
            let rank = |edge: Option<usize>| heads.iter().position(|head| Some(head.0) == edge);
            outcomes.sort_by_key(|own| rank(own.0).unwrap_or(usize::MAX));
            let condition = |(edge, set): &(Option<usize>, Possibilities)| {
                let alike: Vec<_> = outcomes
                    .iter()
                    .filter(|other| other.0 == *edge)
                    .map(|other| &other.1)
                    .collect();
                match rank(*edge) {
                    None => "no branch fits".to_owned(),
                    Some(_) if branches.len() == 1 => self.telling(set, &alike),
                    Some(rank) if alike.len() == 1 => heads[rank].1.clone(),
                    Some(rank) => format!("{}, {}", heads[rank].1, self.telling(set, &alike)),
                }
            };
            let conditions: Vec<_> = outcomes.iter().map(condition).collect();
            let open = |(condition, (edge, set)): (_, (Option<usize>, _))| {
                self.open(
                    condition,
                    &values,
                    edge.map(|edge| decision.edges[edge].node),
                    set,
                    depth + 1,
                )
            };
            return Ok(SectionEnd::Branches(
                conditions.into_iter().zip(outcomes).map(open).collect(),
            ));
        }
        Ok(if self.branching.unmet(&set, self.goal).is_empty() {
            SectionEnd::Goal
        } else {
            SectionEnd::Fails
        })
    }
}
