//! Terms and formulas that were read at run time.

use pjp_runtime::{Domain, Formula, Logic, Term, Value};
use pjp_syntax::model::{self, Sort};
use pjp_syntax::{Diagnostics, Node, Task};

/// A term, or a formula as the term of its truth value, from [`Loaded::query`](super::Loaded::query).
///
/// It belongs to the task that read it, and another refuses it.
#[derive(Clone, Debug)]
pub struct Query {
    task: Task,
    term: model::Term,
    sort: Sort,
}

impl Query {
    pub(super) fn check(task: &Task, node: &Node, diagnostics: &mut Diagnostics) -> Option<Self> {
        let (term, sort) = pjp_syntax::check_term(task.model(), node, false, diagnostics)?.body;
        Some(Self { task: task.clone(), term, sort })
    }
}

impl Term<Task> for Query {
    type Output = Value;

    fn evaluate<L: Logic>(&self, task: &Task, at: L) -> L::Value {
        task.term(&self.term, at)
    }

    fn is_about(&self, task: &Task) -> bool {
        self.task.is_same(task)
    }

    fn output(&self, task: &Task, value: f64) -> Value {
        task.model().value(self.sort, value)
    }
}

/// A formula, from [`Loaded::goal`](super::Loaded::goal).
///
/// It belongs to the task that read it, and another refuses it.
#[derive(Clone, Debug)]
pub struct Goal {
    task: Task,
    condition: model::Condition,
}

impl Goal {
    pub(super) fn declared(task: &Task) -> Self {
        Self { task: task.clone(), condition: task.model().goal.clone() }
    }
    pub(super) fn check(task: &Task, node: &Node, diagnostics: &mut Diagnostics) -> Option<Self> {
        let condition = pjp_syntax::check_formula(task.model(), node, false, diagnostics)?.body;
        Some(Self { task: task.clone(), condition })
    }
}

impl Formula<Task> for Goal {
    fn parts<L: Logic>(
        &self,
        task: &Task,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        task.condition(&self.condition, at, holds)
    }

    fn task(&self) -> Option<Task> {
        Some(self.task.clone())
    }

    fn text(&self, _: &Task, part: usize) -> String {
        self.condition.text(part).to_owned()
    }
}
