//! Sets of chains of observers, and finding those that a formula steps through.

use std::cell::RefCell;

use smallvec::SmallVec;

use crate::code::{Action, BeliefNode, Closure, Lister, Listing};
use crate::task::Link;
use crate::world::World;

/// Which chains a graph has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Chains {
    /// Each node but the root as the link that leads to it from an earlier node.
    Tree(SmallVec<[Branch; 4]>),
    /// Every chain of these links.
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

    /// The links of the chains, some perhaps several times.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        let (branches, links) = match self {
            Self::Tree(branches) => (&branches[..], &[][..]),
            Self::All(links) => (&[][..], &links[..]),
        };
        branches.iter().map(|branch| branch.link).chain(links.iter().copied())
    }

    /// Each chain of a tree, or else each single link.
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

    /// Whether each chain of `other` is one of these.
    pub fn contains(&self, other: &Self) -> bool {
        let mut both = self.clone();
        both.graft(0, other);
        both == *self
    }

    /// Every chain of these links and of `more`, in an order that depends on neither's.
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

    /// These chains, each after the `outer` one.
    pub fn inside(&self, outer: &[Link]) -> Self {
        let mut chains = Self::single(outer);
        chains.graft(outer.len() as u32, self);
        chains
    }

    /// The chains that `list` goes through.
    pub fn of(list: impl FnOnce(Lister<'_>)) -> Self {
        Self::default().and(list)
    }

    /// These chains, and those that `list` goes through.
    pub fn and(self, list: impl FnOnce(Lister<'_>)) -> Self {
        let chains = RefCell::new(self);
        list(Lister::new(&chains));
        chains.into_inner()
    }

    /// The chains that the conditions and the values in `action` go through.
    pub fn of_action(world: &World, action: &Action) -> Self {
        Self::of(|lister| list_action(world, action, lister))
    }

    /// These chains, and those that steps by the `actions` need.
    ///
    /// A witness evaluates an action inside its own picture, and a hearer what it is told. So if one asks about
    /// beliefs, each picture depends on deeper ones, and all chains are needed.
    pub fn with_steps<'a>(
        self,
        world: &World,
        actions: impl IntoIterator<Item = &'a Action>,
    ) -> Self {
        let (World { code, signature, happenings, .. }, mut is_closed) = (world, false);
        let chains = self.and(|lister| {
            for action in actions {
                let schema = world.schema(action);
                if schema.is_epistemic || schema.consults_inner_beliefs() {
                    is_closed |= schema.consults_inner_beliefs();
                    list_action(world, action, lister);
                }
            }
            for &process in &happenings.processes {
                if signature.schemas[process.schema as usize].is_epistemic {
                    code.list_trigger(process, lister);
                    code.list_happening_effects(process, lister);
                }
            }
        });
        if is_closed && !chains.is_empty() { chains.closed(&[]) } else { chains }
    }
}

fn list_action(world: &World, action: &Action, lister: Lister<'_>) {
    world.code.list_precondition(action, lister, &mut |_| true);
    world.code.list_effects(action, lister);
    world.code.list_mind_effects(action, lister);
}

/// A tree of chains that is this many groups deep doubles with each further one.
const CROWDED_DEPTH: usize = 4;

impl Listing for RefCell<Chains> {
    fn enter(&self, chain: BeliefNode, link: Link) -> BeliefNode {
        BeliefNode(self.borrow_mut().enter(chain.0, link))
    }

    fn common(&self, chain: BeliefNode, closure: Closure<'_>, formula: &dyn Fn(BeliefNode)) {
        let links: Vec<_> = closure.links().collect();
        if !links.is_empty() {
            self.replace_with(|chains| chains.closed(&links));
            formula(chain);
        }
    }

    /// Groups inside one another stand for so many chains that all chains are the smaller graph.
    fn is_crowded(&self, chain: BeliefNode) -> bool {
        let Chains::Tree(branches) = &*self.borrow() else { return true };
        let outer = |&node: &u32| Some(branches.get(node.checked_sub(1)? as usize)?.parent);
        std::iter::successors(Some(chain.0), outer).count() > CROWDED_DEPTH
    }
}
