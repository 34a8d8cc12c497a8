//! Sets of chains of observers, and finding those that a formula steps through.

use std::cell::RefCell;

use smallvec::SmallVec;

use crate::task::{
    Arithmetic, Comparison, Domain, Effects, FunctionId, Group, Link, Logic, Site, Stance, Target,
    Truth, VarId, Who,
};
use crate::world::World;

/// Which chains a graph has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Chains {
    /// Each node but the root as the step that leads to it from an earlier node.
    Tree(SmallVec<[Branch; 4]>),
    /// Every chain of these steps.
    All(Vec<Link>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    pub parent: u32,
    pub link: Link,
}

/// The empty chain alone.
impl Default for Chains {
    fn default() -> Self {
        Self::Tree(SmallVec::new())
    }
}

impl Chains {
    /// The tree of one chain, whose end is its last node.
    pub fn single(chain: &[Link]) -> Self {
        Self::Tree((0..).zip(chain).map(|(parent, &link)| Branch { parent, link }).collect())
    }

    /// Every chain of up to `depth` of these `links`.
    pub fn up_to(depth: usize, links: &[Link]) -> Self {
        let parents = (0..depth as u32).map(|level| links.len().pow(level)).sum::<usize>() as u32;
        Self::Tree(
            (0..parents)
                .flat_map(|parent| links.iter().map(move |&link| Branch { parent, link }))
                .collect(),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.links().next().is_none()
    }

    /// Its steps, some perhaps several times.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        let (branches, links) = match self {
            Self::Tree(branches) => (&branches[..], &[][..]),
            Self::All(links) => (&[][..], &links[..]),
        };
        branches.iter().map(|branch| branch.link).chain(links.iter().copied())
    }

    /// Each chain of a tree, or else each single step.
    pub fn list(&self) -> Vec<Vec<Link>> {
        let Self::Tree(branches) = self else {
            return self.links().map(|link| vec![link]).collect();
        };
        let mut chains = vec![Vec::new()];
        for branch in branches {
            chains.push([&chains[branch.parent as usize][..], &[branch.link]].concat());
        }
        chains
    }

    /// Every chain of its steps and of `more`, in an order that depends on neither's.
    pub fn closed(&self, more: &[Link]) -> Self {
        let mut links: Vec<_> = self.links().chain(more.iter().copied()).collect();
        links.sort_unstable();
        links.dedup();
        Self::All(links)
    }

    /// The node one `link` from `parent`, which is added if it is new.
    pub fn enter(&mut self, parent: u32, link: Link) -> u32 {
        let Self::Tree(branches) = self else {
            if self.links().all(|known| known != link) {
                *self = self.closed(&[link]);
            }
            return 0;
        };
        let branch = Branch { parent, link };
        let position = branches.iter().position(|known| *known == branch).unwrap_or_else(|| {
            branches.push(branch);
            branches.len() - 1
        });
        position as u32 + 1
    }

    /// Adds each chain of `other`, after the chain that ends in `parent`.
    pub fn graft(&mut self, parent: u32, other: &Self) {
        match other {
            Self::All(links) => *self = self.closed(links),
            Self::Tree(branches) => {
                let mut nodes = vec![parent];
                for branch in branches {
                    nodes.push(self.enter(nodes[branch.parent as usize], branch.link));
                }
            }
        }
    }

    /// These chains, each after `first`.
    pub fn inside(&self, first: Link) -> Self {
        let mut chains = Self::single(&[first]);
        chains.graft(1, self);
        chains
    }

    /// The chains that `list` steps through.
    pub fn of(list: impl FnOnce(ChainLister<'_>)) -> Self {
        let chains = RefCell::default();
        list(ChainLister { chains: &chains, node: 0 });
        chains.into_inner()
    }

    /// The chains that the precondition and the effects of `action` step through.
    pub fn of_action<D: Domain>(domain: &D, action: &D::Action) -> Self {
        Self::of(|lister| lister.action(domain, action))
    }

    /// The chains that steps by these `actions` need, with the `further` ones.
    ///
    /// A witness evaluates an action inside its own picture. So if one asks about beliefs, each picture
    /// depends on deeper ones, and all chains are needed.
    pub fn of_steps<'a, D: Domain>(
        world: &World<D>,
        actions: impl IntoIterator<Item = &'a D::Action>,
        further: impl FnOnce(ChainLister<'_>),
    ) -> Self {
        let (World { domain, signature, happenings, .. }, mut is_closed) = (world, false);
        let chains = Self::of(|mut lister| {
            further(lister);
            for action in actions {
                let schema = &signature.actions[domain.schema(action)];
                if schema.is_epistemic {
                    is_closed |= schema.is_witnessed;
                    lister.action(domain, action);
                }
            }
            for &process in happenings
                .processes
                .iter()
                .filter(|own| signature.schemas[own.schema as usize].is_epistemic)
            {
                domain.triggers(process, lister);
                domain.happening_effects(process, &mut lister);
            }
        });
        if is_closed && !chains.is_empty() { chains.closed(&[]) } else { chains }
    }
}

/// The [`Logic`] that notes each chain which a formula can step through.
#[derive(Clone, Copy)]
pub(crate) struct ChainLister<'a> {
    chains: &'a RefCell<Chains>,
    node: u32,
}

impl Logic for ChainLister<'_> {
    type Value = ();
    type Truth = ();

    fn enter(self, link: Link) -> Self {
        Self { node: self.chains.borrow_mut().enter(self.node, link), ..self }
    }

    fn closure(self, stance: Stance, group: Group, _: &[FunctionId], formula: &dyn Fn(Self)) {
        let links: Vec<_> =
            group.members().map(|agent| Link { stance, observer: Group::of(agent) }).collect();
        if !links.is_empty() {
            self.chains.replace_with(|chains| chains.closed(&links));
            formula(self);
        }
    }

    /// Groups inside one another stand for so many chains that all chains are the smaller graph.
    fn believes(self, who: Who<'_>, _: impl FnOnce() -> Site, formula: impl Fn(Self)) {
        match who {
            Who::All(group) if self.is_crowded() => {
                self.closure(Stance::Belief, group, &[], &formula);
            }
            _ => self.within(Stance::Belief, who, formula),
        }
    }

    fn observed_by(self, _: Group, _: VarId) {}
    fn get(self, _: VarId) {}
    fn is(self, (): (), _: Truth) -> bool {
        false
    }
    fn choose(self, (): (), then: impl FnOnce(), otherwise: impl FnOnce()) {
        then();
        otherwise();
    }
    fn number(self, _: f64) {}
    fn truth(self, _: Truth) {}
    fn calculate(self, _: Arithmetic, (): (), (): ()) {}
    fn abs(self, (): ()) {}
    fn compare(self, _: Comparison, (): (), (): (), _: f64) {}
    fn select(self, (): (), _: [f64; 3]) {}
    fn map(self, (): (), _: [Truth; 3]) {}
    fn min(self, (): (), (): ()) {}
    fn max(self, (): (), (): ()) {}
    fn call(self, _: u32, _: &[()], _: impl FnOnce(&[f64]) -> f64) {}
}

impl ChainLister<'_> {
    fn action<D: Domain>(mut self, domain: &D, action: &D::Action) {
        domain.precondition(action, self, |_, ()| true);
        domain.effects(action, &mut self);
    }

    /// Lists `chains` from here.
    pub fn graft(self, chains: &Chains) {
        self.chains.borrow_mut().graft(self.node, chains);
    }
    /// A tree that is this many groups deep doubles with each further one.
    const DEEP: usize = 4;

    fn is_crowded(self) -> bool {
        let Chains::Tree(branches) = &*self.chains.borrow() else { return true };
        let outer = |&node: &u32| Some(branches.get(node.checked_sub(1)? as usize)?.parent);
        std::iter::successors(Some(self.node), outer).count() > Self::DEEP
    }
}

/// It lists the conditions and the values of effects.
impl Effects for ChainLister<'_> {
    type Before = Self;
    type After = Self;

    fn effect(&mut self, _: Target, when: impl FnOnce(Self), value: impl FnOnce(Self)) {
        when(*self);
        value(*self);
    }
}
