//! Listing the variables that some code reads and writes, in whichever perspective.

use std::cell::RefCell;

use super::lister::{Lister, Listing};
use super::view::{BeliefNode, Closure};
use crate::task::{Link, VarId};

/// The variables that some code reads and writes.
#[derive(Default)]
pub(crate) struct Uses {
    pub read: Vec<VarId>,
    pub written: Vec<VarId>,
}

impl Uses {
    pub fn of(list: impl FnOnce(Lister<'_>)) -> Self {
        let uses = RefCell::default();
        list(Lister::new(&uses));
        uses.into_inner()
    }
}

impl Listing for RefCell<Uses> {
    fn enter(&self, chain: BeliefNode, _: Link) -> BeliefNode {
        chain
    }

    fn common(&self, chain: BeliefNode, _: Closure<'_>, formula: &dyn Fn(BeliefNode)) {
        formula(chain);
    }

    fn read(&self, _: BeliefNode, var: VarId) {
        self.borrow_mut().read.push(var);
    }

    fn write(&self, var: VarId) {
        self.borrow_mut().written.push(var);
    }
}
