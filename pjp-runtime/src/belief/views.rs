//! The tree of chains of perspectives.

use smallvec::SmallVec;

use crate::task::{Stance, Step};

/// A chain of perspectives, such as "what a believes that c believes".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ViewId(u32);

impl ViewId {
    /// The empty chain.
    pub const REALITY: Self = Self(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a view hangs from the one outside it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub parent: ViewId,
    pub step: Step,
    pub depth: u32,
    /// Whether the whole chain consists of beliefs.
    pub beliefs_only: bool,
}

/// The views met so far.
#[derive(Clone, Debug)]
pub(crate) struct Views {
    /// One for each view but reality.
    links: Vec<Link>,
    children: Vec<SmallVec<[ViewId; 4]>>,
}

impl Default for Views {
    fn default() -> Self {
        Self { links: Vec::new(), children: vec![SmallVec::new()] }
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
        (1..self.len() as u32).map(ViewId)
    }

    /// The link of a view other than reality.
    #[inline]
    pub fn link(&self, view: ViewId) -> Link {
        self.links[view.index() - 1]
    }

    #[inline]
    pub fn find(&self, parent: ViewId, step: Step) -> Option<ViewId> {
        let children = &self.children[parent.index()];
        children.iter().copied().find(|child| self.links[child.index() - 1].step == step)
    }

    /// The view one `step` inside `parent`, which is added if it is new.
    #[inline]
    pub fn enter(&mut self, parent: ViewId, step: Step) -> ViewId {
        self.find(parent, step).unwrap_or_else(|| self.add(parent, step))
    }

    fn add(&mut self, parent: ViewId, step: Step) -> ViewId {
        let outer = (parent != ViewId::REALITY).then(|| self.link(parent));
        let view = ViewId(self.len() as u32);
        self.links.push(Link {
            parent,
            step,
            depth: outer.map_or(1, |outer| outer.depth + 1),
            beliefs_only: step.stance == Stance::Belief
                && outer.is_none_or(|outer| outer.beliefs_only),
        });
        self.children.push(SmallVec::new());
        self.children[parent.index()].push(view);
        view
    }

    /// The steps that lead to `view`, outermost first.
    pub fn chain(&self, mut view: ViewId) -> Vec<Step> {
        let mut chain = Vec::new();
        while view != ViewId::REALITY {
            let link = self.link(view);
            chain.push(link.step);
            view = link.parent;
        }
        chain.reverse();
        chain
    }
}
