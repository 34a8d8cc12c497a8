//! Planning problems.

use std::fmt;
use std::sync::Arc;

use super::compiled::Compiled;
use super::error::{Error, check_own};
use super::explainer::Explainer;
use super::outcome::{BestPlans, Outcome};
use super::plan::Plan;
use super::run::Run;
use super::start::{Start, check_coefficients};
use super::state::{admit, check_state};
use crate::explain::{Explanation, Gaps};
use crate::search::{Search, Strategy, run_search};
use crate::task::{DeclaredGoal, Domain, Formula, Semantics, Signature, Time};
use crate::world::World;

/// A task with a place to start from and a goal.
///
/// The `problem()` function that `domain!` generates returns one, as it was declared. The
/// `with_*` methods change it, and what one of them sets holds whatever is called after it.
#[derive(Clone)]
#[must_use]
pub struct Problem<D, G = DeclaredGoal> {
    pub(super) start: Start<D>,
    pub(super) goal: G,
}

impl<D: Domain> Problem<D> {
    /// A variable that is none in `initial` starts at its rule's value.
    #[doc(hidden)]
    pub fn new(domain: D, signature: Signature, mut initial: Vec<f64>) -> Self {
        let world = World::new(domain, signature);
        for (var, value) in world.signature.ids().zip(&mut initial) {
            if value.is_nan() {
                *value = world.moved(var, *value, Time(0));
            }
        }
        Self { start: Start::new(Arc::new(world), initial, None), goal: DeclaredGoal }
    }
}

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// Finds a best plan: a shortest one, or under a metric a shortest of the cheapest.
    ///
    /// # Errors
    ///
    /// [`Error::Unsolvable`] if there is none, or as [`search`](Self::search). A task with no plan
    /// and endlessly many situations ends in [`Error::Stopped`] at the default memory limit.
    pub fn solve(&self) -> Result<Plan<D::Action>, Error> {
        self.search(&Search::new())?.into_plan()
    }

    /// Searches for a plan with the given settings. Every plan is replayed before it is returned.
    ///
    /// # Errors
    ///
    /// Only if the task cannot be evaluated, as with [`Error::CommonLimit`]. Having no plan and
    /// reaching a limit are outcomes.
    pub fn search(&self, search: &Search) -> Result<Outcome<D::Action>, Error> {
        Ok(self.find(search, 1)?.outcome)
    }

    /// Up to `count` different best plans, and all of them if there are no more.
    ///
    /// They are proved best, so [`Strategy::Fast`] searches as [`Strategy::Optimal`] here.
    ///
    /// # Errors
    ///
    /// As [`search`](Self::search).
    pub fn best_plans(&self, search: &Search, count: usize) -> Result<BestPlans<D::Action>, Error> {
        let strategy =
            if search.strategy == Strategy::Fast { Strategy::Optimal } else { search.strategy };
        let mut found = self.find(&search.clone().strategy(strategy), count)?;
        found.plans.truncate(count);
        Ok(found)
    }

    fn find(&self, search: &Search, wanted: usize) -> Result<BestPlans<D::Action>, Error> {
        let run = self.planned()?;
        let mut report = run_search((&run.world, &run.past), &self.goal, (search, wanted));
        if report.result.as_ref().is_ok_and(Vec::is_empty) {
            let state = run.past.last();
            report.advice = Gaps { world: &run.world, state }.advice(&self.goal).or(report.advice);
        }
        BestPlans::new(report)
    }

    /// The run that plans are made and judged on.
    fn planned(&self) -> Result<Run<D>, Error> {
        check_own(&self.start.world, "goal", self.goal.is_about(self.domain()))?;
        self.start.planned().map(|(world, past)| Run::new(world, past))
    }

    /// The ground actions that a search chooses from: all, less some that can never apply from
    /// the start on. [`Run::applicable`] gives those that apply at one time.
    #[must_use]
    pub fn actions(&self) -> Vec<D::Action> {
        self.planned().unwrap_or_else(|_| self.start()).actions()
    }

    /// Checks that every step of `plan` applies and that the goal holds at its end.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`], with the step and the condition that fail.
    pub fn validate(&self, plan: &[D::Action]) -> Result<(), Error> {
        let mut run = self.planned()?;
        plan.iter().try_for_each(|action| run.apply(action))?;
        run.present().require(&self.goal)
    }

    /// A run that has not moved from the start, to feed with actions or observed states.
    pub fn start(&self) -> Run<D> {
        Run::new(Arc::clone(&self.start.world), self.start.past.clone())
    }

    /// The run that `plan` makes in the real world. The goal is not looked at.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a step does not apply.
    pub fn after(&self, plan: &[D::Action]) -> Result<Run<D>, Error> {
        self.start.check()?;
        let mut run = self.start();
        plan.iter().try_for_each(|action| run.apply(action))?;
        Ok(run)
    }

    /// Who observed and believed what along `plan`, for each belief that the goal mentions.
    /// The plan need not be valid.
    ///
    /// # Errors
    ///
    /// Only if the task cannot be evaluated.
    pub fn explain(&self, plan: &[D::Action]) -> Result<Explanation, Error> {
        Ok(self.explainer(plan)?.explanation())
    }

    /// As [`explain`](Self::explain), but with a choice of beliefs and of the time.
    ///
    /// # Errors
    ///
    /// Only if the task cannot be evaluated.
    pub fn explainer(&self, plan: &[D::Action]) -> Result<Explainer<D>, Error> {
        let fired =
            self.start.initial.as_ref().map(|initial| initial.fired.clone()).unwrap_or_default();
        Explainer::new(self.planned()?, fired, &self.goal, plan)
    }

    /// The same problem with another goal.
    pub fn with_goal<H: Formula<D>>(self, goal: H) -> Problem<D, H> {
        Problem { start: self.start, goal }
    }

    /// The same problem under other semantics.
    pub fn with_semantics(mut self, semantics: Semantics) -> Self {
        self.start.choose_semantics(semantics);
        self
    }

    /// The problem of going on from the end of `run`, with all that its agents have seen. It takes
    /// over the run's rules and semantics, except those that are set on this problem.
    ///
    /// If `run` is of another task, whatever is then asked gives [`Error::OtherTask`].
    pub fn with_history(mut self, run: &Run<D>) -> Self {
        self.start.continue_from(&run.world, &run.past);
        self
    }

    /// Names a missing value that keeps every first step from applying, if there is one.
    #[doc(hidden)]
    #[must_use]
    pub fn stopping_value(&self) -> Option<String> {
        let cause =
            Gaps { world: &self.start.world, state: self.start.past.last() }.of_processes()?;
        self.start().applicable().is_ok_and(|actions| actions.is_empty()).then_some(cause)
    }

    /// The task's own code.
    #[doc(hidden)]
    #[must_use]
    pub fn domain(&self) -> &D {
        &self.start.world.domain
    }

    /// The task's tables.
    #[doc(hidden)]
    #[must_use]
    pub fn signature(&self) -> &Signature {
        &self.start.world.signature
    }
}

impl<D: Compiled, G: Formula<D>> Problem<D, G> {
    /// The state at time 0, as it was given: before any event has fired on it.
    #[must_use]
    pub fn initial_state(&self) -> D::State {
        let Start { past, initial, .. } = &self.start;
        self.domain().unpack(initial.as_ref().map_or(past.row(Time(0)), |initial| &initial.state))
    }

    /// The same problem as `agent` takes it to be.
    ///
    /// Plans are then found, validated and explained on the agent's perspective of the history, as
    /// if that were the real one. A variable has no value there if the agent has no belief about
    /// it, or one outside its range. [`start`](Self::start) and [`after`](Self::after) stay in the
    /// real world, where the plan may fail.
    pub fn as_agent(mut self, agent: D::Agent) -> Self {
        self.start.agent = self.domain().agent(agent);
        if self.start.agent.is_none() {
            self.start.refuse("agent");
        }
        self
    }

    /// The same problem, starting at time 0 in `state`. Events fire on it, as on `:init`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold its value.
    pub fn with_initial_state(self, state: &D::State) -> Result<Self, Error> {
        let state = admit(&self.start.world, state)?;
        let start = Start::new(self.start.world, state, self.start.agent);
        check_state(&start.world.signature, start.past.last())?;
        Ok(Self { start, ..self })
    }

    /// The same problem with other numbers in the first bracket of one variable's rule.
    ///
    /// If the problem starts at time 0 with the variable at its rule's value, that value follows.
    ///
    /// # Errors
    ///
    /// [`Error::Coefficients`] unless there are as many as before and all are finite, and
    /// [`Error::OutOfRange`] if the new initial value is.
    pub fn with_coefficients(
        mut self,
        variable: D::Variable,
        coefficients: &[f64],
    ) -> Result<Self, Error> {
        let signature = &self.start.world.signature;
        let var = self
            .domain()
            .variable(variable)
            .ok_or_else(|| Error::other_task("variable", signature))?;
        check_coefficients(signature, var, coefficients)?;
        self.start.choose_coefficients(var, coefficients);
        check_state(&self.start.world.signature, self.start.past.last())?;
        Ok(self)
    }
}

impl<D, G> fmt::Debug for Problem<D, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Start { world, past, agent, .. } = &self.start;
        f.debug_struct("Problem")
            .field("task", &world.signature.name)
            .field("semantics", &world.semantics)
            .field("start", &past.now().0)
            .field("as_agent", &agent.map(|agent| &world.signature.symbols[agent.index()]))
            .finish_non_exhaustive()
    }
}

/// A task that can make its own problem: one that `domain!` compiled.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    note = "for a task that is read at run time, deserialise a `pjp::SavedRun` and call `Problem::restore`"
)]
pub trait Declared: Domain {
    /// The problem as it was declared.
    fn problem() -> Problem<Self>;
}
