//! The [`Logic`] that lists which variables a formula mentions, and in whose perspective.

use std::cell::RefCell;

use foldhash::HashSet;

use crate::belief::{Nesting, ViewId, Views};
use crate::task::{Arithmetic, Comparison, FunctionId, Group, Link, Logic, Stance, Truth, VarId};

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
    pub fn root(&self) -> MentionLister<'_> {
        MentionLister { mentions: self, view: ViewId::REALITY }
    }

    /// The distinct mentions since the last call, in the order they were made.
    pub fn take(&self) -> Vec<Mention> {
        let (views, mut known) = (self.views.borrow(), HashSet::default());
        let distinct = self.read.take().into_iter().filter(|&read| known.insert(read));
        distinct.map(|(view, var)| Mention { chain: views.chain(view), var }).collect()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct MentionLister<'a> {
    mentions: &'a Mentions,
    view: ViewId,
}

impl Logic for MentionLister<'_> {
    type Value = ();
    type Truth = ();

    fn get(self, var: VarId) {
        self.mentions.read.borrow_mut().push((self.view, var));
    }

    fn enter(self, link: Link) -> Self {
        Self {
            view: self.mentions.views.borrow_mut().enter(self.view, link, Nesting::default()),
            ..self
        }
    }

    fn observed_by(self, observer: Group, var: VarId) {
        self.enter(Link::observation(observer)).get(var);
    }

    /// Lists the chains of one and of two different members, which is where most closures end.
    fn closure(self, stance: Stance, group: Group, _: &[FunctionId], formula: &dyn Fn(Self)) {
        let link = |agent| Link { stance, observer: Group::of(agent) };
        group.members().for_each(|agent| formula(self.enter(link(agent))));
        for outer in group.members() {
            let others = group.members().filter(|&inner| inner != outer);
            others.for_each(|inner| formula(self.enter(link(outer)).enter(link(inner))));
        }
    }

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
