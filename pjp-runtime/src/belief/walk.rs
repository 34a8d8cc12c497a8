//! Trying sequences of actions from one start, with none of the search's shortcuts.

use super::graph::{GraphModel, GraphStart};
use super::history::HistoryModel;
use super::model::{BeliefModel, StepInput};
use super::past::Past;
use super::unanswered::Unanswered;
use crate::budget;
use crate::code::{Action, AnyFormula, View};
use crate::task::{Concrete, Cost, NONE, Time};
use crate::transition::Transition;
use crate::world::World;

/// A sequence of steps that can be extended and cut back.
pub(crate) struct Walk<'a> {
    world: &'a World,
    start: Time,
    /// Whether a goal need hold at only one root.
    hopeful: bool,
    /// The number of steps taken.
    len: usize,
    stack: AnyStack<'a>,
}

enum AnyStack<'a> {
    History(Box<Stack<HistoryModel<'a>>>),
    Graph(Box<Stack<GraphModel<'a>>>),
}

/// A model, with the situation after each step. Those past the walk's length are kept for their memory.
struct Stack<M: BeliefModel> {
    model: M,
    situations: Vec<M::Situation>,
}

/// Evaluates `$body` with `$stack` as the stack of `$walk`, whichever model that has.
macro_rules! on_stack {
    ($walk:expr, $stack:ident => $body:expr) => {
        match &mut $walk.stack {
            AnyStack::History($stack) => $body,
            AnyStack::Graph($stack) => $body,
        }
    };
}

impl<'a> Walk<'a> {
    /// From the `graph`, or where there is none from the end of `past`. With a `root`, from that alone.
    pub fn new(
        world: &'a World,
        past: &'a Past,
        graph: Option<GraphStart<'a>>,
        root: Option<usize>,
    ) -> Result<Self, Unanswered> {
        let transition = Transition::new(world);
        let stack = match graph {
            Some(start) => AnyStack::Graph(Box::new(Stack {
                model: GraphModel::new(transition, start, None),
                situations: Vec::new(),
            })),
            None => AnyStack::History(Box::new(Stack {
                model: HistoryModel::new(transition, past, None),
                situations: Vec::new(),
            })),
        };
        let mut walk = Self {
            world,
            start: past.now(),
            hopeful: graph.is_some_and(|graph| graph.hopeful),
            len: 0,
            stack,
        };
        walk.restart(root)?;
        Ok(walk)
    }

    /// Starts again. With a `root`, from that alone.
    pub fn restart(&mut self, root: Option<usize>) -> Result<(), Unanswered> {
        self.len = 0;
        on_stack!(self, stack => stack.situations = vec![stack.model.start(root)?]);
        Ok(())
    }

    /// The number of steps taken.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Takes back all but the first `steps`.
    #[inline]
    pub fn truncate(&mut self, steps: usize) {
        self.len = steps;
    }

    /// Prepares to [`extend`](Self::extend) from here.
    pub fn prepare(&mut self) -> Result<(), Unanswered> {
        on_stack!(self, stack => {
            if stack.situations.len() == self.len + 1 {
                stack.situations.extend_from_within(self.len..);
            }
            stack.model.prepare(&stack.situations[self.len])
        })
    }

    /// Takes a step from where the walk was prepared, if its `actions` apply.
    pub fn extend(&mut self, actions: &[&Action]) -> Result<bool, Unanswered> {
        let code = &*self.world.code;
        self.extend_if(actions, |at| actions.iter().all(|&action| code.allows(action, at)))
    }

    /// As [`extend`](Self::extend), given the `precondition` of the `actions`.
    #[inline]
    pub fn extend_if(
        &mut self,
        actions: &[&Action],
        precondition: impl Fn(View<'_>) -> bool,
    ) -> Result<bool, Unanswered> {
        let input = StepInput { actions, precondition, cost: None };
        let applied = on_stack!(self, stack => {
            let (earlier, later) = stack.situations.split_at_mut(self.len + 1);
            stack.model.step(&earlier[self.len], input, &mut later[0])?
        });
        self.len += usize::from(applied.is_some());
        Ok(applied.is_some())
    }

    pub fn apply(&mut self, action: &Action) -> Result<bool, Unanswered> {
        self.prepare()?;
        self.extend(&[action])
    }

    #[inline]
    fn view(&mut self, ask: impl FnMut(View<'_>)) -> Result<(), Unanswered> {
        on_stack!(self, stack => stack.model.view(&stack.situations[self.len], ask))
    }

    /// Whether `goal` holds at every root, or if the walk is hopeful at one.
    #[inline]
    pub fn reaches(&mut self, goal: impl Fn(View<'_>) -> bool) -> Result<bool, Unanswered> {
        let (hopeful, mut is_decided) = (self.hopeful, false);
        self.view(|at| is_decided = is_decided || goal(at) == hopeful)?;
        Ok(is_decided == hopeful)
    }

    /// The `cost` here, where `goal` is reached: the greatest at any root, or if hopeful the least.
    pub fn cost(&mut self, cost: &Cost, goal: &dyn AnyFormula) -> Result<f64, Unanswered> {
        let (now, signature) = (Time(self.start.0 + self.len), &self.world.signature);
        let (mut costs, mut state) = (Vec::new(), vec![NONE; signature.variables.len()]);
        self.view(|at| {
            if goal.holds(at) {
                cost.accumulators.iter().for_each(|&(var, _)| state[var.index()] = at.read(var));
                costs.push(cost.of(&state, now));
            }
        })?;
        Ok(costs
            .into_iter()
            .reduce(if self.hopeful { f64::min } else { f64::max })
            .unwrap_or(f64::INFINITY))
    }

    /// Whether all of `plan` applies from here and reaches `goal`.
    pub fn is_plan<'p>(
        &mut self,
        plan: impl IntoIterator<Item = impl AsRef<[&'p Action]>>,
        goal: &dyn AnyFormula,
    ) -> Result<bool, Unanswered> {
        for step in plan {
            budget::check(0)?;
            self.prepare()?;
            if !self.extend(step.as_ref())? {
                return Ok(false);
            }
        }
        self.reaches(|at| goal.holds(at))
    }
}
