//! The tree of chains of perspectives.

use smallvec::SmallVec;

use crate::code::BeliefNode;
use crate::task::{Group, Link, Signature, Stance};

/// A chain of perspectives, such as "what a believes that c believes".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ViewId(u32);

impl ViewId {
    /// The empty chain.
    pub const REALITY: Self = Self(0);

    /// The bit that marks a view past a limit on nesting.
    const TOO_DEEP: u32 = 1 << 31;

    #[inline]
    pub fn index(self) -> usize {
        (self.0 & !Self::TOO_DEEP) as usize
    }

    /// Whether it is past a limit on nesting, so that every variable is none in it.
    #[inline]
    pub fn is_too_deep(self) -> bool {
        self.0 & Self::TOO_DEEP != 0
    }
}

impl From<BeliefNode> for ViewId {
    #[inline]
    fn from(node: BeliefNode) -> Self {
        Self(node.0)
    }
}

impl From<ViewId> for BeliefNode {
    #[inline]
    fn from(view: ViewId) -> Self {
        Self(view.0)
    }
}

/// The limits on how deeply beliefs nest.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting<'a> {
    of_agents: &'a [u32],
    overall: Option<u32>,
}

impl<'a> Nesting<'a> {
    #[inline]
    pub fn of(signature: &'a Signature) -> Self {
        Self { of_agents: &signature.nesting, overall: signature.overall_nesting }
    }

    /// The longest chain that may start at `observer`, or `u32::MAX` if there is no limit.
    #[inline]
    pub fn limit(self, observer: Group) -> u32 {
        let own = observer.single().and_then(|agent| self.of_agents.get(agent.index()));
        own.copied().unwrap_or(u32::MAX).min(self.overall.unwrap_or(u32::MAX))
    }
}

/// How many more `believes` a chain may take before it is past a limit on nesting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Allowance {
    #[default]
    Unlimited,
    Links(u32),
    /// The chain is past a limit already.
    Spent,
}

impl Allowance {
    /// What is left after `link`.
    #[inline]
    pub fn after(self, link: Link, nesting: Nesting<'_>) -> Self {
        let left = match (self, nesting.limit(link.observer)) {
            _ if link.stance == Stance::Observation => return self,
            (Self::Spent, _) | (Self::Unlimited, u32::MAX) => return self,
            (Self::Unlimited, limit) => limit,
            (Self::Links(left), limit) => left.min(limit),
        };
        left.checked_sub(1).map_or(Self::Spent, Self::Links)
    }

    /// A small number that tells allowances apart.
    #[inline]
    pub fn code(self) -> u64 {
        match self {
            Self::Unlimited => 0,
            Self::Spent => 1,
            Self::Links(left) => u64::from(left) + 2,
        }
    }

    #[inline]
    pub fn from_code(code: u64) -> Self {
        match code {
            0 => Self::Unlimited,
            1 => Self::Spent,
            _ => Self::Links((code - 2) as u32),
        }
    }
}

/// How a view hangs from the one outside it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ViewEntry {
    pub parent: ViewId,
    pub link: Link,
    pub depth: u32,
    /// Whether the whole chain consists of beliefs.
    pub beliefs_only: bool,
    pub allowance: Allowance,
}

impl ViewEntry {
    fn id(&self, index: u32) -> ViewId {
        ViewId(index | if self.allowance == Allowance::Spent { ViewId::TOO_DEEP } else { 0 })
    }
}

/// The views met so far.
#[derive(Clone, Debug)]
pub(crate) struct Views {
    /// One for each view but reality.
    entries: Vec<ViewEntry>,
    children: SmallVec<[SmallVec<[ViewId; 4]>; 4]>,
}

impl Default for Views {
    fn default() -> Self {
        Self { entries: Vec::new(), children: smallvec::smallvec![SmallVec::new()] }
    }
}

impl Views {
    pub fn len(&self) -> usize {
        self.children.len()
    }

    /// Whether no view inside `view` has been met.
    #[inline]
    pub fn is_innermost(&self, view: ViewId) -> bool {
        self.children[view.index()].is_empty()
    }

    /// Every view but reality.
    pub fn inner(&self) -> impl Iterator<Item = ViewId> + use<> {
        let ids: Vec<_> = (1..).zip(&self.entries).map(|(index, entry)| entry.id(index)).collect();
        ids.into_iter()
    }

    /// The entry of a view other than reality.
    #[inline]
    pub fn entry(&self, view: ViewId) -> ViewEntry {
        self.entries[view.index() - 1]
    }

    #[inline]
    pub fn find(&self, parent: ViewId, link: Link) -> Option<ViewId> {
        let children = &self.children[parent.index()];
        children.iter().copied().find(|child| self.entries[child.index() - 1].link == link)
    }

    /// The view one `link` inside `parent`, which is added if it is new.
    #[inline]
    pub fn enter(&mut self, parent: ViewId, link: Link, nesting: Nesting<'_>) -> ViewId {
        self.find(parent, link).unwrap_or_else(|| self.add(parent, link, nesting))
    }

    pub fn allowance(&self, view: ViewId) -> Allowance {
        if view == ViewId::REALITY { Allowance::Unlimited } else { self.entry(view).allowance }
    }

    fn add(&mut self, parent: ViewId, link: Link, nesting: Nesting<'_>) -> ViewId {
        let outer = (parent != ViewId::REALITY).then(|| self.entry(parent));
        let entry = ViewEntry {
            parent,
            link,
            depth: outer.map_or(1, |outer| outer.depth + 1),
            beliefs_only: link.stance == Stance::Belief
                && outer.is_none_or(|outer| outer.beliefs_only),
            allowance: self.allowance(parent).after(link, nesting),
        };
        let view = entry.id(self.len() as u32);
        self.entries.push(entry);
        self.children.push(SmallVec::new());
        self.children[parent.index()].push(view);
        view
    }

    /// Each link that some view is reached by, once.
    pub fn links(&self) -> Vec<Link> {
        let mut links = Vec::new();
        for entry in &self.entries {
            if !links.contains(&entry.link) {
                links.push(entry.link);
            }
        }
        links
    }

    /// The links that lead to `view`, outermost first.
    pub fn chain(&self, mut view: ViewId) -> Vec<Link> {
        let mut chain = Vec::new();
        while view != ViewId::REALITY {
            let entry = self.entry(view);
            chain.push(entry.link);
            view = entry.parent;
        }
        chain.reverse();
        chain
    }
}
