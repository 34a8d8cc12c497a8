//! Common belief and knowledge: a fixed point over chains of a group's members.

use super::At;
use crate::logic::Concrete;
use crate::number::{SLACK, same};
use crate::{Domain, FunctionId, Group, Stance, Step, Time, Truth};

/// The number of distinct perspectives within which a `common` operator must close.
pub const COMMON_LIMIT: usize = 4096;

impl<D: Domain> At<'_, D> {
    pub(super) fn over_closure(
        self,
        stance: Stance,
        group: Group,
        functions: &[FunctionId],
        formula: impl Fn(Self) -> Truth,
    ) -> Truth {
        let mut distinct: Vec<Vec<f64>> = Vec::new();
        let mut queue = std::collections::VecDeque::from([self]);
        let mut least = Truth::True;
        while let Some(outer) = queue.pop_front() {
            for agent in group.members() {
                let inner = outer.step_into(Step { stance, observer: Group::of(agent) });
                let contents = inner.contents(functions);
                if distinct.iter().any(|known| agree(known, &contents)) {
                    continue;
                }
                least = least.min(formula(inner));
                if least == Truth::False {
                    return least;
                }
                if distinct.len() == COMMON_LIMIT {
                    self.perspectives.cache.0.borrow_mut().unclosed = true;
                    return Truth::False;
                }
                distinct.push(contents);
                queue.push_back(inner);
            }
        }
        least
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
        variables.flat_map(column).collect()
    }
}

/// Equality up to the float error that refitting a curve to its own values brings.
fn agree(a: &[f64], b: &[f64]) -> bool {
    let close = |a: f64, b: f64| (a - b).abs() <= SLACK * a.abs().min(b.abs()).clamp(1.0, 1e6);
    a.iter().zip(b).all(|(&a, &b)| same(a, b) || close(a, b))
}
