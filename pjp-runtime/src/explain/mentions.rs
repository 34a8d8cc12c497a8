//! Listing which variables a formula mentions, and in whose perspective.

use std::cell::RefCell;

use foldhash::HashSet;

use crate::belief::{Nesting, ViewId, Views};
use crate::code::{BeliefNode, Closure, Lister, Listing};
use crate::task::{Group, Link, VarId};

/// A variable in a perspective.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mention {
    pub chain: Vec<Link>,
    pub var: VarId,
}

#[derive(Default)]
pub(crate) struct Mentions {
    views: RefCell<Views>,
    read: RefCell<Vec<(ViewId, VarId)>>,
}

impl Mentions {
    pub fn root(&self) -> Lister<'_> {
        Lister::new(self)
    }

    /// The distinct mentions since the last call, in the order they were made.
    pub fn take(&self) -> Vec<Mention> {
        let (views, mut known) = (self.views.borrow(), HashSet::default());
        let distinct = self.read.take().into_iter().filter(|&read| known.insert(read));
        distinct.map(|(view, var)| Mention { chain: views.chain(view), var }).collect()
    }
}

impl Listing for Mentions {
    fn enter(&self, chain: BeliefNode, link: Link) -> BeliefNode {
        self.views.borrow_mut().enter(chain.into(), link, Nesting::default()).into()
    }

    /// Lists the chains of one and of two different members, which is where most closures end.
    fn common(&self, chain: BeliefNode, closure: Closure<'_>, formula: &dyn Fn(BeliefNode)) {
        closure.links().for_each(|link| formula(self.enter(chain, link)));
        for outer in closure.links() {
            for inner in closure.links().filter(|&inner| inner != outer) {
                formula(self.enter(self.enter(chain, outer), inner));
            }
        }
    }

    fn read(&self, chain: BeliefNode, var: VarId) {
        self.read.borrow_mut().push((chain.into(), var));
    }

    fn observe(&self, chain: BeliefNode, observer: Group, var: VarId) {
        self.read(self.enter(chain, Link::observation(observer)), var);
    }
}
