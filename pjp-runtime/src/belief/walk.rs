//! Trying sequences of actions from one start, with none of the search's shortcuts.

use super::graph::{BeliefGraph, Engine, GraphReader, Moving, RealStep};
use super::history::Stepper;
use super::past::{History, Past};
use super::start::Roots;
use super::unanswered::Unanswered;
use crate::budget;
use crate::task::{Cost, Domain, Formula, Time};
use crate::transition::Transition;
use crate::world::World;

/// A sequence of steps that can be extended and cut back.
pub(crate) struct Walk<'a, D: Domain> {
    start: Time,
    kept: Kept<'a, D>,
}

enum Kept<'a, D: Domain> {
    History(Stepper<'a, D>, History),
    Graphs(Box<Graphs<'a, D>>),
}

/// The graph of possibilities after each step.
struct Graphs<'a, D> {
    world: &'a World<D>,
    engine: Engine,
    step: RealStep<'a, D>,
    all: Vec<BeliefGraph>,
    hopeful: bool,
    error: Option<Unanswered>,
}

/// What a walk's engine may remember of single pictures, in bytes.
const CACHED: usize = 32 << 20;

impl<'a, D: Domain> Walk<'a, D> {
    /// From the `roots`, or where there are none from the end of `past`.
    pub fn new(world: &'a World<D>, past: &'a Past, roots: Option<&Roots>) -> Self {
        let kept = if let Some(roots) = roots {
            let engine = roots.engine(world);
            let (step, all) = (
                RealStep::new(world, Transition::new(world), &engine),
                vec![roots.snapshot.graph.clone()],
            );
            Kept::Graphs(Box::new(Graphs {
                world,
                engine,
                step,
                all,
                hopeful: roots.hopeful,
                error: None,
            }))
        } else {
            let (stepper, history) = Stepper::continuing(world, past);
            Kept::History(stepper, history)
        };
        Self { start: past.now(), kept }
    }

    /// Starts again, from the root `node` alone.
    pub fn restart_at(&mut self, node: u32) {
        self.truncate(0);
        if let Kept::Graphs(graphs) = &mut self.kept {
            graphs.all[0].roots = vec![node];
        }
    }

    /// The number of steps taken.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.kept {
            Kept::History(_, history) => history.now().0 - self.start.0,
            Kept::Graphs(graphs) => graphs.all.len() - 1,
        }
    }

    /// Takes back all but the first `steps`.
    #[inline]
    pub fn truncate(&mut self, steps: usize) {
        match &mut self.kept {
            Kept::History(stepper, history) => stepper.truncate(history, self.start.0 + steps + 1),
            Kept::Graphs(graphs) => graphs.all.truncate(steps + 1),
        }
    }

    /// Prepares to [`extend`](Self::extend) from here.
    #[inline]
    pub fn prepare(&mut self) {
        match &mut self.kept {
            Kept::History(stepper, history) => stepper.start_from(history),
            Kept::Graphs(graphs) => {
                graphs.step.turn();
                graphs.engine.trim_caches(CACHED);
            }
        }
    }

    /// Takes a step from where it was prepared, if `action` applies.
    #[inline]
    pub fn extend(&mut self, action: &D::Action) -> bool {
        match &mut self.kept {
            Kept::History(stepper, history) => stepper.extend(history, action).is_ok(),
            Kept::Graphs(graphs) => graphs.extend(self.start, action),
        }
    }

    pub fn apply(&mut self, action: &D::Action) -> bool {
        self.prepare();
        self.extend(action)
    }

    #[inline]
    pub fn reaches(&mut self, goal: &impl Formula<D>) -> bool {
        match &mut self.kept {
            Kept::History(stepper, history) => stepper.reaches(history, goal),
            Kept::Graphs(graphs) => {
                let reaching = graphs.reaching(goal).len();
                if graphs.hopeful { reaching > 0 } else { reaching == graphs.last().roots.len() }
            }
        }
    }

    /// The `cost` here, where `goal` is reached: the greatest at any root, or if hopeful the least.
    pub fn cost(&self, cost: &Cost, goal: &impl Formula<D>) -> f64 {
        let now = Time(self.start.0 + self.len());
        match &self.kept {
            Kept::History(_, history) => cost.of(history.last(), now),
            Kept::Graphs(graphs) => {
                let mut draft = graphs.engine.pictures.blank();
                let costs = graphs.reaching(goal).into_iter().map(|root| {
                    graphs.engine.pictures.load(graphs.last().picture(root), now, &mut draft);
                    cost.of(&draft.values, now)
                });
                costs
                    .reduce(if graphs.hopeful { f64::min } else { f64::max })
                    .unwrap_or(f64::INFINITY)
            }
        }
    }

    /// Fails if any answer since the last call was a guess.
    #[inline]
    pub fn take_error(&mut self) -> Result<(), Unanswered> {
        match &mut self.kept {
            Kept::History(stepper, _) => stepper.take_error(),
            Kept::Graphs(graphs) => graphs.error.take().map_or(Ok(()), Err),
        }
    }

    /// Whether all of `plan` applies from here and reaches `goal`.
    pub fn is_plan<'p>(
        &mut self,
        plan: impl IntoIterator<Item = &'p D::Action>,
        goal: &impl Formula<D>,
    ) -> Result<bool, Unanswered> {
        for action in plan {
            budget::check(0)?;
            if !self.apply(action) {
                return self.take_error().map(|()| false);
            }
        }
        let is_plan = self.reaches(goal);
        self.take_error().map(|()| is_plan)
    }
}

impl<D: Domain> Graphs<'_, D> {
    fn last(&self) -> &BeliefGraph {
        &self.all[self.all.len() - 1]
    }

    fn extend(&mut self, start: Time, action: &D::Action) -> bool {
        let steps = self.all.len() - 1;
        let moving = Moving {
            engine: &mut self.engine,
            graph: &self.all[steps],
            now: Time(start.0 + steps),
        };
        let next = self.step.advance(moving, (action, self.hopeful), |_, _, _| {});
        let graphs = self.all.len() * self.last().bytes();
        match self.engine.check_limits(graphs).and(next) {
            Ok(next) => next.map(|next| self.all.push_mut(next).merge_roots()).is_some(),
            Err(error) => {
                self.error = Some(error);
                false
            }
        }
    }

    /// The roots at which `goal` holds.
    fn reaching(&self, goal: &impl Formula<D>) -> Vec<u32> {
        let reader = GraphReader::new(self.last(), self.world, &[]);
        let holds = |&root: &u32| {
            goal.parts(&self.world.domain, reader.at(&self.engine.pictures, root), |_, truth| {
                truth.is_true()
            })
        };
        self.last().roots.iter().copied().filter(holds).collect()
    }
}
