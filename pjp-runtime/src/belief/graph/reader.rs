//! Evaluating formulas on a graph of beliefs.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use foldhash::fast::FixedState;

use super::pictures::{LEFT_OUT, PictureTable};
use super::structure::{BeliefGraph, SetId};
use crate::belief::common::agreed;
use crate::code::{BeliefNode, Closure, Inner, Structure, View};
use crate::task::{Group, Link, Logic, Site, Stance, Truth, VarId, Who};
use crate::world::World;

/// A graph with all that is needed to read it, and the beliefs that have been worked out on it.
pub(crate) struct GraphReader<'a> {
    pub graph: &'a BeliefGraph,
    world: &'a World,
    /// The targets of hearsay, which no one observes.
    unassigned: &'a [VarId],
    /// For a formula and a set, whether it is believed there.
    known: RefCell<HashMap<(Site, SetId), Truth, FixedState>>,
    /// Whether an epistemic operator has been evaluated since this was last reset.
    pub(super) is_consulted: Cell<bool>,
}

impl<'a> GraphReader<'a> {
    #[inline]
    pub fn new(world: &'a World, graph: &'a BeliefGraph, unassigned: &'a [VarId]) -> Self {
        Self { graph, world, unassigned, known: RefCell::default(), is_consulted: Cell::new(false) }
    }

    /// The graph with its `pictures`, which are lent only for a moment since a step adds to them.
    #[inline]
    pub fn with(&'a self, pictures: &'a PictureTable) -> PicturedGraph<'a> {
        PicturedGraph { reader: self, graph: self.graph, pictures }
    }
}

/// A graph of possibilities, as formulas read it.
pub(crate) struct PicturedGraph<'a> {
    reader: &'a GraphReader<'a>,
    graph: &'a BeliefGraph,
    pictures: &'a PictureTable,
}

/// True or false if all `truths` are, and else unknown.
#[inline]
fn unanimous(mut truths: impl Iterator<Item = Truth>) -> Truth {
    let first = truths.next().unwrap_or(Truth::Unknown);
    if first == Truth::Unknown || truths.all(|truth| truth == first) {
        first
    } else {
        Truth::Unknown
    }
}

impl PicturedGraph<'_> {
    pub fn first_root(&self) -> View<'_> {
        self.at(self.graph.roots[0])
    }

    #[inline]
    fn set(&self, node: BeliefNode, link: Link) -> SetId {
        self.reader.is_consulted.set(true);
        self.graph.follow(node, link).expect("a graph has each chain that was listed")
    }

    #[inline]
    fn members(&self, set: SetId) -> impl Iterator<Item = View<'_>> {
        self.graph.members(set).iter().map(|&node| self.at(node))
    }

    fn believed_by<'a>(
        &'a self,
        node: BeliefNode,
        observer: Group,
        site: Site,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        let set = self.set(node, Link::belief(observer));
        // In a tree, a set of one is seldom asked about twice.
        if let [only] = *self.graph.members(set)
            && self.graph.automaton.places() > 1
        {
            return formula(self.at(only));
        }
        if site.is_known()
            && let Some(&truth) = self.reader.known.borrow().get(&(site, set))
        {
            return truth;
        }
        let truth = unanimous(self.members(set).map(formula));
        self.reader.known.borrow_mut().insert((site, set), truth);
        truth
    }

    /// The sets that the chains of `closure` reach from `start`, the members' own first.
    fn reachable(&self, start: BeliefNode, closure: Closure<'_>) -> Vec<SetId> {
        let (mut sets, mut done) = (Vec::new(), 0);
        let (mut has_set, mut has_node) =
            (vec![false; self.graph.ends.len()], vec![false; self.graph.nodes.len()]);
        let mut add = |node: BeliefNode, sets: &mut Vec<SetId>| {
            if !std::mem::replace(&mut has_node[node.index()], true) {
                let own = closure.links().map(|link| self.set(node, link));
                sets.extend(own.filter(|&set| !std::mem::replace(&mut has_set[set.index()], true)));
            }
        };
        add(start, &mut sets);
        while let Some(&set) = sets.get(done) {
            self.members(set).for_each(|member| add(member.node, &mut sets));
            done += 1;
        }
        sets
    }

    /// The greatest solution of C = `(believes (all group) (and formula C))`.
    fn commonly_believed<'a>(
        &'a self,
        node: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        let sets = self.reachable(node, closure);
        let mut of_nodes = vec![None; self.graph.nodes.len()];
        let mut of_sets = vec![Truth::True; self.graph.ends.len()];
        let everyone = |view: View<'_>, of_sets: &[Truth]| {
            view.all(closure.links(), |link| of_sets[self.set(view.node, link).index()])
        };
        loop {
            let mut is_settled = true;
            for &set in sets.iter().rev() {
                let truth = unanimous(self.members(set).map(|member| {
                    let own = *of_nodes[member.node.index()].get_or_insert_with(|| formula(member));
                    member.and(own, || everyone(member, &of_sets))
                }));
                is_settled &= std::mem::replace(&mut of_sets[set.index()], truth) == truth;
            }
            if is_settled {
                return everyone(self.at(node), &of_sets);
            }
        }
    }
}

impl Structure for PicturedGraph<'_> {
    #[inline]
    fn at(&self, node: BeliefNode) -> View<'_> {
        View::new(self, node, &[])
    }

    fn value(&self, node: BeliefNode, var: VarId) -> f64 {
        self.pictures.value(self.graph.picture(node), var)
    }

    fn enter(&self, node: BeliefNode, link: Link) -> View<'_> {
        self.at(self.graph.members(self.set(node, link))[0])
    }

    fn visibility(&self, node: BeliefNode, observer: Group, var: VarId) -> Truth {
        self.reader.is_consulted.set(true);
        if self.value(node, var).to_bits() == LEFT_OUT.to_bits() {
            Truth::Unknown
        } else if self.reader.unassigned.contains(&var) {
            Truth::False
        } else {
            self.reader.world.observes_in(observer, var, &|var| self.value(node, var))
        }
    }

    /// Only chains of observations come here, and each of those has one member.
    fn common<'a>(
        &'a self,
        node: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        let reached = self.reachable(node, closure).into_iter().flat_map(|set| self.members(set));
        self.at(node).all(reached, formula)
    }

    fn believes<'a>(
        &'a self,
        node: BeliefNode,
        who: Who<'_>,
        site: Site,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        match who {
            Who::One(observer) => self.believed_by(node, observer, site, formula),
            Who::All(group) => self.at(node).all(group.members(), |agent| {
                self.believed_by(node, Group::of(agent), site, formula)
            }),
            Who::Common(group, functions) => self.commonly_believed(
                node,
                Closure { stance: Stance::Belief, group, functions },
                formula,
            ),
        }
    }

    fn agreed<'a>(&'a self, node: BeliefNode, link: Link, term: Inner<'_, 'a, f64>) -> f64 {
        agreed(self.members(self.set(node, link)).map(term))
    }
}
