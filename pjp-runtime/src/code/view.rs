//! Where a formula is evaluated, whichever model stores the beliefs.

use crate::task::{Concrete, FunctionId, Group, Link, Logic, Site, Stance, Truth, VarId, Who};

/// A perspective, a picture or a possibility, as its [`Structure`] numbers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BeliefNode(pub u32);

impl BeliefNode {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A formula inside an epistemic operator.
pub(crate) type Inner<'f, 'a, T = Truth> = &'f dyn Fn(View<'a>) -> T;

/// What epistemic operators read: nodes that give each variable a value, and links between them.
pub(crate) trait Structure {
    fn at(&self, node: BeliefNode) -> View<'_>;

    fn value(&self, node: BeliefNode, var: VarId) -> f64;

    /// The node that `link` leads to. Only a link to a single node is entered so.
    fn enter(&self, node: BeliefNode, link: Link) -> View<'_>;

    /// `(sees observer var)`
    fn visibility(&self, node: BeliefNode, observer: Group, var: VarId) -> Truth;

    /// The minimum of `formula` over all that a non-empty chain of the group's members reaches.
    fn common<'a>(&'a self, node: BeliefNode, chains: Closure<'_>, formula: Inner<'_, 'a>)
    -> Truth;

    /// `(believes who formula)`. Where an observer has one perspective, the formula is evaluated there.
    fn believes<'a>(
        &'a self,
        node: BeliefNode,
        who: Who<'_>,
        _: Site,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        match who {
            Who::One(observer) => formula(self.enter(node, Link::belief(observer))),
            _ => self.at(node).within(Stance::Belief, who, formula),
        }
    }

    /// `(@jp link term)`, likewise.
    fn agreed<'a>(&'a self, node: BeliefNode, link: Link, term: Inner<'_, 'a, f64>) -> f64 {
        term(self.enter(node, link))
    }
}

/// Every non-empty chain of a group's members.
#[derive(Clone, Copy)]
pub(crate) struct Closure<'a> {
    pub stance: Stance,
    pub group: Group,
    /// All that the formula under the operator depends on.
    pub functions: &'a [FunctionId],
}

impl Closure<'_> {
    /// The link to each member.
    pub fn links(self) -> impl Iterator<Item = Link> + use<> {
        let Self { stance, group, .. } = self;
        group.members().map(move |agent| Link { stance, observer: Group::of(agent) })
    }
}

/// One node of a [`Structure`].
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    structure: &'a dyn Structure,
    pub node: BeliefNode,
    /// The values of the node if they are stored as one row, which is read without a call. Else it is empty.
    row: &'a [f64],
}

impl<'a> View<'a> {
    #[inline]
    pub fn new(structure: &'a dyn Structure, node: BeliefNode, row: &'a [f64]) -> Self {
        Self { structure, node, row }
    }

    /// This node with other `values` outside every epistemic operator.
    #[inline]
    pub fn revised(self, values: &'a [f64]) -> Self {
        Self { row: values, ..self }
    }

    /// The node at the end of `chain`.
    pub fn through(self, chain: &[Link]) -> Self {
        chain.iter().fold(self, |view, &link| view.enter_link(link))
    }
}

impl Concrete for View<'_> {
    const HAS_BELIEFS: bool = true;

    #[inline]
    fn read(self, var: VarId) -> f64 {
        match self.row.get(var.index()) {
            Some(&value) => value,
            None => self.structure.value(self.node, var),
        }
    }

    #[inline]
    fn enter_link(self, link: Link) -> Self {
        self.structure.enter(self.node, link)
    }

    #[inline]
    fn visibility(self, observer: Group, var: VarId) -> Truth {
        self.structure.visibility(self.node, observer, var)
    }

    fn common(
        self,
        stance: Stance,
        group: Group,
        functions: &[FunctionId],
        formula: &dyn Fn(Self) -> Truth,
    ) -> Truth {
        self.structure.common(self.node, Closure { stance, group, functions }, formula)
    }

    #[inline]
    fn believe(
        self,
        who: Who<'_>,
        site: impl FnOnce() -> Site,
        formula: impl Fn(Self) -> Truth,
    ) -> Truth {
        self.structure.believes(self.node, who, site(), &formula)
    }

    #[inline]
    fn agreed(self, link: Link, term: impl Fn(Self) -> f64) -> f64 {
        self.structure.agreed(self.node, link, &term)
    }

    #[inline]
    fn as_it_was(self) -> Self {
        self.structure.at(self.node)
    }
}

/// One state that is not stored as a row. On it every epistemic operator is unknown or none.
#[derive(Clone, Copy)]
pub(crate) struct Lookup<'a>(pub &'a dyn Fn(VarId) -> f64);

impl Concrete for Lookup<'_> {
    #[inline]
    fn read(self, var: VarId) -> f64 {
        self.0(var)
    }
}
