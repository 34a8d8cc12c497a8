//! Evaluating formulas on a graph of beliefs.

use std::cell::{Cell, RefCell};

use foldhash::HashMap;

use super::pictures::{LEFT_OUT, PictureId, PictureTable};
use super::structure::BeliefGraph;
use crate::belief::common::agree;
use crate::task::{
    Concrete, FunctionId, Group, Link, Logic, NONE, Site, Stance, Truth, VarId, Who,
};

/// A task's visibility conditions, for `(sees who variable)`.
pub(crate) trait Visibility {
    fn visibility(&self, observer: Group, var: VarId, at: View<'_>) -> Truth;
}

/// A graph with all that is needed to read it, and the beliefs that have been worked out on it.
pub(crate) struct GraphReader<'a> {
    pub graph: &'a BeliefGraph,
    code: &'a dyn Visibility,
    /// The targets of hearsay, which no one observes.
    unassigned: &'a [VarId],
    /// For a formula and a set, whether it is believed there.
    known: RefCell<HashMap<(Site, u32), Truth>>,
    /// Whether an epistemic operator has been evaluated since this was last reset.
    pub(super) is_consulted: Cell<bool>,
}

impl<'a> GraphReader<'a> {
    pub fn new(graph: &'a BeliefGraph, code: &'a dyn Visibility, unassigned: &'a [VarId]) -> Self {
        Self { graph, code, unassigned, known: RefCell::default(), is_consulted: Cell::new(false) }
    }

    #[inline]
    pub fn at(&'a self, pictures: &'a PictureTable, node: u32) -> View<'a> {
        View { reader: self, pictures, node, picture: self.graph.picture(node), revised: None }
    }
}

/// One node of a graph.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    reader: &'a GraphReader<'a>,
    pictures: &'a PictureTable,
    node: u32,
    picture: PictureId,
    /// The values that stand in for its picture's, outside every epistemic operator.
    revised: Option<&'a [f64]>,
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

impl<'a> View<'a> {
    #[inline]
    pub(super) fn revised(self, values: &'a [f64]) -> Self {
        Self { revised: Some(values), ..self }
    }

    #[inline]
    fn set(self, link: Link) -> u32 {
        self.reader.is_consulted.set(true);
        self.reader.graph.follow(self.node, link).expect("a graph has each chain that was listed")
    }

    #[inline]
    fn members(self, set: u32) -> impl Iterator<Item = Self> {
        self.reader.graph.members(set).iter().map(move |&node| self.reader.at(self.pictures, node))
    }

    fn known(self, site: Site, set: u32) -> Option<Truth> {
        site.is_known().then(|| self.reader.known.borrow().get(&(site, set)).copied())?
    }

    fn believed_by(self, observer: Group, site: Site, formula: &dyn Fn(Self) -> Truth) -> Truth {
        let set = self.set(Link::belief(observer));
        // In a tree, a set of one is seldom asked about twice.
        if let [only] = *self.reader.graph.members(set)
            && self.reader.graph.automaton.places() > 1
        {
            return formula(self.reader.at(self.pictures, only));
        }
        self.known(site, set).unwrap_or_else(|| {
            let truth = unanimous(self.members(set).map(formula));
            self.reader.known.borrow_mut().insert((site, set), truth);
            truth
        })
    }

    /// The sets that non-empty chains of `group`'s members reach, the members' own first.
    fn reachable(self, stance: Stance, group: Group) -> Vec<u32> {
        let graph = self.reader.graph;
        let (mut sets, mut done) = (Vec::new(), 0);
        let (mut has_set, mut has_node) =
            (vec![false; graph.ends.len()], vec![false; graph.nodes.len()]);
        let mut add = |view: Self, sets: &mut Vec<u32>| {
            if !std::mem::replace(&mut has_node[view.node as usize], true) {
                let own = group
                    .members()
                    .map(|agent| view.set(Link { stance, observer: Group::of(agent) }));
                sets.extend(
                    own.filter(|&set| !std::mem::replace(&mut has_set[set as usize], true)),
                );
            }
        };
        add(self, &mut sets);
        while let Some(&set) = sets.get(done) {
            self.members(set).for_each(|member| add(member, &mut sets));
            done += 1;
        }
        sets
    }

    /// The greatest solution of C = `(believes (all group) (and formula C))`.
    fn commonly_believed(self, group: Group, formula: &dyn Fn(Self) -> Truth) -> Truth {
        let (graph, sets) = (self.reader.graph, self.reachable(Stance::Belief, group));
        let mut of_nodes = vec![None; graph.nodes.len()];
        let mut of_sets = vec![Truth::True; graph.ends.len()];
        let everyone = |view: Self, of_sets: &[Truth]| {
            view.all(group.members(), |agent| {
                of_sets[view.set(Link::belief(Group::of(agent))) as usize]
            })
        };
        loop {
            let mut is_settled = true;
            for &set in sets.iter().rev() {
                let truth = unanimous(self.members(set).map(|member| {
                    let own =
                        *of_nodes[member.node as usize].get_or_insert_with(|| formula(member));
                    member.and(own, || everyone(member, &of_sets))
                }));
                is_settled &= std::mem::replace(&mut of_sets[set as usize], truth) == truth;
            }
            if is_settled {
                return everyone(self, &of_sets);
            }
        }
    }
}

impl Concrete for View<'_> {
    const HAS_BELIEFS: bool = true;

    #[inline]
    fn read(self, var: VarId) -> f64 {
        self.revised
            .map_or_else(|| self.pictures.value(self.picture, var), |values| values[var.index()])
    }

    #[inline]
    fn as_it_was(self) -> Self {
        Self { revised: None, ..self }
    }

    /// It is the only member of an observation, or of a belief where nothing is uncertain.
    #[inline]
    fn enter_link(self, link: Link) -> Self {
        self.reader.at(self.pictures, self.reader.graph.members(self.set(link))[0])
    }

    fn believe(
        self,
        who: Who<'_>,
        site: impl FnOnce() -> Site,
        formula: impl Fn(Self) -> Truth,
    ) -> Truth {
        let site = site();
        match who {
            Who::One(observer) => self.believed_by(observer, site, &formula),
            Who::All(group) => self
                .all(group.members(), |agent| self.believed_by(Group::of(agent), site, &formula)),
            Who::Common(group, _) => self.commonly_believed(group, &formula),
        }
    }

    fn agreed(self, link: Link, term: impl Fn(Self) -> f64) -> f64 {
        let mut values = self.members(self.set(link)).map(term);
        let first = values.next().unwrap_or(NONE);
        if !first.is_nan() && values.all(|value| agree(&[first], &[value])) { first } else { NONE }
    }

    fn visibility(self, observer: Group, var: VarId) -> Truth {
        let (reader, own) = (self.reader, self.as_it_was());
        reader.is_consulted.set(true);
        if own.read(var).to_bits() == LEFT_OUT.to_bits() {
            Truth::Unknown
        } else if reader.unassigned.contains(&var) {
            Truth::False
        } else {
            reader.code.visibility(observer, var, own)
        }
    }

    /// Only chains of observations come here, and each of those has one member.
    fn common(
        self,
        stance: Stance,
        group: Group,
        _: &[FunctionId],
        formula: &dyn Fn(Self) -> Truth,
    ) -> Truth {
        self.all(
            self.reachable(stance, group).into_iter().flat_map(|set| self.members(set)),
            formula,
        )
    }
}
