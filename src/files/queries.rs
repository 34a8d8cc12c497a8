//! Terms and formulas that were read at run time.

use pjp_runtime::Logic;
use pjp_runtime::generated::Scalar;
use pjp_syntax::model::{self, Sort};
use pjp_syntax::{Diagnostics, Node, Task};

use pjp_runtime::{Formula, Term, Truth, Value};

/// A term, or a formula as the term of its truth value, from [`Loaded::query`](super::Loaded::query).
///
/// It belongs to the task that read it, and using it with another panics.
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
        task.expect_same(self.task.model());
        task.term(&self.term, at)
    }

    fn output(&self, task: &Task, value: f64) -> Value {
        match self.sort {
            _ if value.is_nan() => Value::None,
            Sort::Number => Value::Number(value + 0.0),
            Sort::Truth => Value::Truth(Truth::from_value(value)),
            Sort::Symbol | Sort::Object(_) => {
                Value::Symbol(task.model().signature.symbols[value as usize].clone())
            }
        }
    }
}

/// A formula, from [`Loaded::goal`](super::Loaded::goal).
///
/// It belongs to the task that read it, and using it with another panics.
#[derive(Clone, Debug)]
pub struct Goal {
    task: Task,
    condition: model::Condition,
}

impl Goal {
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
        task.expect_same(self.task.model());
        task.condition(&self.condition, at, holds)
    }

    fn text(&self, _: &Task, part: usize) -> String {
        self.condition.text(part).to_owned()
    }
}
