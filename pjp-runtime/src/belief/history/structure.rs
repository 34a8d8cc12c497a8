//! How formulas read the perspectives of a history, and follow the chains of `common`.

use std::cell::Ref;

use foldhash::HashSet;

use super::perspectives::At;
use crate::belief::chains::Chains;
use crate::belief::common::{agree, over_closure};

use crate::belief::tree::PictureTree;
use crate::belief::unanswered::Unanswered;
use crate::belief::views::ViewId;
use crate::code::{BeliefNode, Closure, Inner, Structure, View};
use crate::task::{FunctionId, Group, Link, Time, Truth, VarId};

impl At<'_> {
    /// `common`, where chains count as one if their whole histories agree on the functions of `closure`.
    fn common_by_history<'a>(
        &'a self,
        node: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Result<Truth, Unanswered> {
        let mut distinct: Vec<Vec<f64>> = Vec::new();
        let is_new = |node| {
            let contents = self.of(node).contents(closure.functions);
            let new = !distinct.iter().any(|known| agree(known, &contents));
            self.perspectives.cache.check_limits(distinct.len() * size_of_val(&*contents))?;
            if new {
                distinct.push(contents);
            }
            Ok(new)
        };
        over_closure(self.at(node), closure, is_new, formula)
    }

    /// `common`, where chains count as one if they reach the same node of a graph. That graph must
    /// have every link that `formula` takes, which shows only once it has been evaluated.
    fn common_by_tree<'a>(
        &'a self,
        start: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Result<Truth, Unanswered> {
        let views = || Ref::map(self.perspectives.cache.0.borrow(), |tables| &tables.views);
        for link in closure.links() {
            self.enter(start, link);
        }
        loop {
            let links = views().links();
            let (count, chains) = (links.len(), Chains::All(links));
            if count == 0 {
                return Ok(Truth::True);
            }
            let graph = self.perspectives.with_tree(&chains, self.time, PictureTree::clone)?;
            let mut reached = HashSet::default();
            let node = |view| {
                views()
                    .chain(view)
                    .into_iter()
                    .try_fold(0, |node, link| graph.follow(&chains, node, link))
            };
            let is_new = |view: BeliefNode| {
                self.perspectives.cache.check_limits(0).map(|()| reached.insert(node(view.into())))
            };
            let truth = over_closure(self.at(start), closure, is_new, formula)?;
            if truth == Truth::False || views().links().len() == count {
                return Ok(truth);
            }
        }
    }

    /// Every cell of `functions` in this perspective, with infinity for what is left out.
    fn contents(self, functions: &[FunctionId]) -> Vec<f64> {
        let all = self.perspectives;
        let variables = functions.iter().flat_map(|&f| all.world.signature.variables_of(f));
        let column = |var| {
            (0..=all.now.0).map(Time).map(move |time| match all.cell(self.view, var, time) {
                cell if cell.is_nan() && all.leaves_out(self.view, var, time) => f64::INFINITY,
                cell => cell,
            })
        };
        let allowance = all.cache.0.borrow().views.allowance(self.view);
        variables.flat_map(column).chain([allowance.code() as f64]).collect()
    }
}

impl Structure for At<'_> {
    #[inline]
    fn at(&self, node: BeliefNode) -> View<'_> {
        let is_real = ViewId::from(node) == ViewId::REALITY;
        View::new(self, node, if is_real { self.perspectives.history.row(self.time) } else { &[] })
    }

    fn value(&self, node: BeliefNode, var: VarId) -> f64 {
        self.of(node).read(var)
    }

    fn enter(&self, node: BeliefNode, link: Link) -> View<'_> {
        View::new(self, self.of(node).enter_link(link).view.into(), &[])
    }

    fn visibility(&self, node: BeliefNode, observer: Group, var: VarId) -> Truth {
        if self.perspectives.leaves_out(node.into(), var, self.time) {
            return Truth::Unknown;
        }
        self.perspectives.visibility(node.into(), observer, var, self.time)
    }

    fn common<'a>(
        &'a self,
        node: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        let truth = if self.perspectives.world.semantics.properties().joint {
            self.common_by_tree(node, closure, formula)
        } else {
            self.common_by_history(node, closure, formula)
        };
        truth.unwrap_or_else(|error| {
            self.perspectives.cache.0.borrow_mut().error = Some(error);
            Truth::False
        })
    }
}
