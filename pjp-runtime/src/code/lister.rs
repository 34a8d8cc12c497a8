//! Walking a formula without evaluating it, to list the beliefs that it can read.

use super::view::{BeliefNode, Closure};
use crate::task::{
    Arithmetic, Comparison, Effects, FunctionId, Group, Link, Logic, MindEffect, Operation, Site,
    Stance, Target, Truth, VarId, Who,
};

/// Is told what a formula can read. It numbers the chains, and the empty one is 0.
pub(crate) trait Listing {
    /// The chain one `link` longer than `chain`.
    fn enter(&self, chain: BeliefNode, link: Link) -> BeliefNode;

    /// Calls `formula` with the chains that stand for `closure` after `chain`.
    fn common(&self, chain: BeliefNode, closure: Closure<'_>, formula: &dyn Fn(BeliefNode));

    fn read(&self, _chain: BeliefNode, _: VarId) {}

    /// The target of an effect.
    fn write(&self, _: VarId) {}

    /// `(sees observer var)`
    fn observe(&self, _chain: BeliefNode, _observer: Group, _: VarId) {}

    /// Whether an `all` group after `chain` is to be listed as a `common` one.
    fn is_crowded(&self, _chain: BeliefNode) -> bool {
        false
    }
}

/// The [`Logic`] that tells a [`Listing`] of every branch of a formula.
#[derive(Clone, Copy)]
pub(crate) struct Lister<'a> {
    listing: &'a dyn Listing,
    chain: BeliefNode,
}

impl<'a> Lister<'a> {
    /// A lister in the real world.
    pub fn new(listing: &'a dyn Listing) -> Self {
        Self { listing, chain: BeliefNode(0) }
    }
}

impl Logic for Lister<'_> {
    type Value = ();
    type Truth = ();

    fn get(self, var: VarId) {
        self.listing.read(self.chain, var);
    }

    fn enter(self, link: Link) -> Self {
        Self { chain: self.listing.enter(self.chain, link), ..self }
    }

    fn observed_by(self, observer: Group, var: VarId) {
        self.listing.observe(self.chain, observer, var);
    }

    fn closure(
        self,
        stance: Stance,
        group: Group,
        functions: &[FunctionId],
        formula: &dyn Fn(Self),
    ) {
        let closure = Closure { stance, group, functions };
        self.listing.common(self.chain, closure, &|chain| formula(Self { chain, ..self }));
    }

    fn believes(self, who: Who<'_>, _: impl FnOnce() -> Site, formula: impl Fn(Self)) {
        self.list_belief(who, &formula);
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

impl Lister<'_> {
    pub(super) fn list_mind_effect(self, effect: &MindEffect<'_, Self>) {
        (0..=effect.hearers.len()).for_each(|level| (effect.when)(level, self));
        (effect.value)(self);
    }

    fn list_belief(self, who: Who<'_>, formula: &dyn Fn(Self)) {
        match who {
            Who::All(group) if self.listing.is_crowded(self.chain) => {
                self.closure(Stance::Belief, group, &[], formula);
            }
            _ => self.within(Stance::Belief, who, formula),
        }
    }
}

/// A lister walks the condition and the value of each effect, and the target of one that builds on it.
impl Effects for Lister<'_> {
    type Before = Self;
    type After = Self;

    fn effect(&mut self, target: Target, when: impl FnOnce(Self), value: impl FnOnce(Self)) {
        if !matches!(target.operation, Operation::Assign | Operation::Unlocated) {
            self.get(target.var);
        }
        self.listing.write(target.var);
        when(*self);
        value(*self);
    }
}
