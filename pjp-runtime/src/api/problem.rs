//! Planning problems.

use std::fmt;
use std::sync::Arc;

use super::account::{Account, Replayed};
use super::compiled::Compiled;
use super::error::{Error, check_own};
use super::explainer::Explainer;
use super::outcome::{BestPlans, Outcome};
use super::plan::Plan;
use super::run::Run;
use super::state::{admit, can_hold, check_coefficients, check_state};
use super::stories::search_with_advice;
use super::untyped_run::UntypedRun;
use crate::belief::{Planner, Start};
use crate::budget;
use crate::code::{Bound, CodeOf, Steps};
use crate::explain::Explanation;
use crate::search::{Filters, Limits, Request, Search, SearchBudget, Strategy};
use crate::task::{DeclaredGoal, Domain, Formula, Semantics, Signature, SymbolId, Value};

/// A task with a place to start from and a goal.
///
/// The `problem()` function that `domain!` generates returns one, as it was declared. The
/// `with_*` methods change it, and what one of them sets holds whatever is called after it.
#[derive(Clone)]
#[must_use]
pub struct Problem<D, G = DeclaredGoal> {
    pub(super) domain: D,
    pub(super) start: Start,
    pub(super) filters: Filters,
    pub(super) goal: G,
}

impl<D: Domain> Problem<D> {
    /// A variable that is none in `initial` starts at its rule's value.
    #[doc(hidden)]
    pub fn new(domain: D, signature: Signature, initial: Vec<f64>) -> Self {
        let start = Start::declared(Arc::new(CodeOf(domain.clone())), signature, initial);
        Self { domain, start, filters: Filters::default(), goal: DeclaredGoal }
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
        self.check(&[])?;
        let (goal, budget) = (&self.bound_goal(), SearchBudget::new(search));
        let request =
            Request { start: &self.start, filters: &self.filters, goal, wanted, on_better: None };
        let report =
            budget.run_to_the_end(search_with_advice(request, Limits::new(search, &budget)));
        BestPlans::new(report, &self.start.world)
    }

    pub(super) fn bound_goal(&self) -> Bound<'_, D, G> {
        Bound { domain: &self.domain, query: &self.goal }
    }

    /// Fails unless plans with these `actions` can be made and judged.
    pub(super) fn check(&self, actions: &[D::Action]) -> Result<(), Error> {
        check_own(&self.start.world, "goal", self.goal.is_about(&self.domain))?;
        check_own(
            &self.start.world,
            "action",
            actions.iter().all(|action| self.domain.owns(action)),
        )?;
        self.start.check()
    }

    /// The ground actions that a search chooses from: all, less some that can never apply from
    /// the start on. [`Run::applicable`] gives those that apply at one time.
    ///
    /// # Panics
    ///
    /// If they do not fit the memory that the system allows the process.
    #[must_use]
    pub fn actions(&self) -> Vec<D::Action> {
        budget::unlimited(|| self.try_actions()).unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`actions`](Self::actions), within the budgets of the thread.
    #[doc(hidden)]
    pub fn try_actions(&self) -> Result<Vec<D::Action>, Error> {
        Ok(self.start.actions(&self.filters)?.typed().to_vec())
    }

    /// Checks that every step of `plan` applies and that the goal holds at its end.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`], with the step and the condition that fail.
    pub fn validate(&self, plan: &[D::Action]) -> Result<(), Error> {
        self.check(plan)?;
        self.start.validate(&Steps::new(plan.chunks(1)), &self.bound_goal())
    }

    /// As [`validate`](Self::validate), with the cost of the plan where it is judged.
    #[doc(hidden)]
    pub fn validated_cost(&self, plan: &[D::Action]) -> Result<f64, Error> {
        self.validate(plan)?;
        let cost = self.start.cost(&Steps::new(plan.chunks(1)), &self.bound_goal());
        cost.map_err(|error| Error::unanswered(&self.start.world, error))
    }

    /// A run that has not moved from the start, to feed with actions or observed states.
    pub fn start(&self) -> Run<D> {
        self.run(UntypedRun::new(Arc::clone(&self.start.world), self.start.past.clone()))
    }

    pub(super) fn run(&self, untyped: UntypedRun) -> Run<D> {
        Run { domain: self.domain.clone(), untyped }
    }

    /// The run that `plan` makes in the real world. The goal is not looked at.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a step does not apply.
    pub fn after(&self, plan: &[D::Action]) -> Result<Run<D>, Error> {
        self.after_steps(plan.chunks(1))
    }

    /// As [`after`](Self::after), where each of the `steps` has any number of actions, as for
    /// [`Run::apply_together`].
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a step does not apply.
    pub fn after_steps(
        &self,
        steps: impl IntoIterator<Item: AsRef<[D::Action]>>,
    ) -> Result<Run<D>, Error> {
        self.start.check()?;
        let mut run = self.start();
        steps.into_iter().try_for_each(|step| run.apply_together(step.as_ref()))?;
        Ok(run)
    }

    /// Who observed and believed what along `plan`, for each belief that the goal mentions.
    /// The plan need not be valid.
    ///
    /// # Errors
    ///
    /// Only if the task cannot be evaluated.
    pub fn explain(&self, plan: &[D::Action]) -> Result<Explanation, Error> {
        self.explainer(plan)?.try_as_of(usize::MAX)
    }

    /// As [`explain`](Self::explain), but with a choice of beliefs and of the time.
    ///
    /// # Errors
    ///
    /// Only if the task cannot be evaluated.
    pub fn explainer(&self, plan: &[D::Action]) -> Result<Explainer<D>, Error> {
        self.explainer_of_steps(plan.chunks(1))
    }

    /// As [`explainer`](Self::explainer), where each of the `steps` has any number of actions.
    ///
    /// # Errors
    ///
    /// Only if the task cannot be evaluated.
    pub fn explainer_of_steps(
        &self,
        steps: impl IntoIterator<Item: AsRef<[D::Action]>>,
    ) -> Result<Explainer<D>, Error> {
        self.replay(steps, Replayed::AsPlan)
    }

    /// As [`explainer_of_steps`](Self::explainer_of_steps), where a step needs no motive.
    #[doc(hidden)]
    pub fn explainer_of_history(
        &self,
        steps: impl IntoIterator<Item: AsRef<[D::Action]>>,
    ) -> Result<Explainer<D>, Error> {
        self.replay(steps, Replayed::AsHistory)
    }

    fn replay(
        &self,
        steps: impl IntoIterator<Item: AsRef<[D::Action]>>,
        replayed: Replayed,
    ) -> Result<Explainer<D>, Error> {
        let steps: Vec<_> = steps.into_iter().collect();
        let steps = Steps::new(steps.iter().map(AsRef::as_ref));
        self.check(steps.actions.typed())?;
        let account = Account::new(&self.start, &steps, &self.bound_goal(), replayed)?;
        Ok(Explainer { domain: self.domain.clone(), account })
    }

    /// The same problem with another goal.
    pub fn with_goal<H: Formula<D>>(self, goal: H) -> Problem<D, H> {
        Problem { domain: self.domain, start: self.start, filters: self.filters, goal }
    }

    /// The same problem under other semantics.
    pub fn with_semantics(mut self, semantics: Semantics) -> Self {
        self.start.choose_semantics(semantics);
        self
    }

    /// The same problem, in which a search uses only the actions that `filter` accepts. A second filter
    /// narrows the first.
    ///
    /// A guard who plans with all actions lets the thief give himself up. Plans are still validated and
    /// run with any action.
    pub fn with_actions(
        mut self,
        filter: impl Fn(&D::Action) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.filters.add(filter);
        self
    }

    /// The same problem, in which beliefs may have up to `limit` different possibilities in place of
    /// 100,000. Past that, a question or a search gives [`Error::TooManyPossibilities`].
    pub fn with_possibility_limit(mut self, limit: usize) -> Self {
        self.start.choose_possibility_limit(limit);
        self
    }

    /// The problem of going on from the end of `run`, with all that its agents have seen. It takes
    /// over the run's rules and semantics, except those that are set on this problem.
    ///
    /// If `run` is of another task, whatever is then asked gives [`Error::OtherTask`].
    pub fn with_history(mut self, run: &Run<D>) -> Self {
        if self.domain.is_same(&run.domain) {
            self.domain.clone_from(&run.domain);
            self.start.continue_from(&run.untyped.world, &run.untyped.past);
        } else {
            self.start.refuse("run");
        }
        self
    }

    /// The task's own code.
    #[doc(hidden)]
    #[must_use]
    pub fn domain(&self) -> &D {
        &self.domain
    }

    /// The task's tables.
    #[doc(hidden)]
    #[must_use]
    pub fn signature(&self) -> &Signature {
        &self.start.world.signature
    }
}

impl<D: Compiled, G: Formula<D>> Problem<D, G> {
    /// The state at time 0, as it was given: before any event has fired on it. If the history has been
    /// forgotten, the first state that is left.
    #[must_use]
    pub fn initial_state(&self) -> D::State {
        let Start { past, initial, .. } = &self.start;
        self.domain()
            .unpack(initial.as_ref().map_or(past.row(past.first()), |initial| &initial.state))
    }

    /// The same problem as `agent` takes it to be.
    ///
    /// Plans are then found, validated and explained on the agent's perspective of the history, as
    /// if that were the real one. A variable has no value there if the agent has no belief about
    /// it, or one outside its range. [`start`](Self::start) and [`after`](Self::after) stay in the
    /// real world, where the plan may fail.
    ///
    /// Where the agent is unsure, a plan must work in each of its possibilities, and costs what it does in
    /// the dearest.
    ///
    /// A second call replaces the first. For one perspective within another, use [`as_chain`](Self::as_chain).
    pub fn as_agent(self, agent: D::Agent) -> Self {
        self.as_chain([agent])
    }

    /// As [`as_agent`](Self::as_agent), but a plan need work in only one of the agent's possibilities, and
    /// costs what it does in the cheapest.
    ///
    /// A guard who takes the first step of such a plan, and plans again, sweeps the floor.
    pub fn as_hopeful_agent(self, agent: D::Agent) -> Self {
        self.as_hopeful_chain([agent])
    }

    /// As [`as_agent`](Self::as_agent), on what the first of `chain` thinks that the second believes, and so on.
    /// `as_chain([Robot, Ann])` finds what the robot expects Ann to plan. An empty chain is the real world.
    pub fn as_chain(self, chain: impl IntoIterator<Item = D::Agent>) -> Self {
        self.planned_by(chain, false)
    }

    /// As [`as_hopeful_agent`](Self::as_hopeful_agent), for a chain as in [`as_chain`](Self::as_chain).
    pub fn as_hopeful_chain(self, chain: impl IntoIterator<Item = D::Agent>) -> Self {
        self.planned_by(chain, true)
    }

    fn planned_by(mut self, chain: impl IntoIterator<Item = D::Agent>, is_hopeful: bool) -> Self {
        match chain.into_iter().map(|agent| self.domain.agent(agent)).collect::<Option<Vec<_>>>() {
            Some(chain) => {
                self.start.planner = Planner { is_hopeful: is_hopeful && !chain.is_empty(), chain }
            }
            None => self.start.refuse("agent"),
        }
        self
    }

    /// The same problem, starting at time 0 in `state`. Events fire on it, as on `:init`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold its value.
    pub fn with_initial_state(self, state: &D::State) -> Result<Self, Error> {
        let state = admit(&self.domain, self.signature(), state)?;
        let start = self.start.restarted(state);
        check_state(&start.world.signature, start.past.last())?;
        Ok(Self { start, ..self })
    }

    /// The same problem, in which the last of `chain` expects `value` for `variable` at time 0, as the
    /// agents before it see things. It replaces the task's prior, and [`Value::None`] takes that away.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if the variable cannot hold the value, and [`Error::Name`] for no agent.
    pub fn with_prior(
        mut self,
        chain: impl IntoIterator<Item = D::Agent>,
        variable: D::Variable,
        value: impl Into<Value>,
    ) -> Result<Self, Error> {
        let (domain, signature, value) = (self.domain(), self.signature(), value.into());
        let var =
            domain.variable(variable).ok_or_else(|| Error::other_task("variable", signature))?;
        let chain = chain.into_iter().map(|agent| domain.agent(agent)).collect::<Option<Vec<_>>>();
        let mut chain = chain.ok_or_else(|| Error::other_task("agent", signature))?;
        chain.dedup();
        if chain.is_empty() || signature.is_unlisted(var) {
            return Err(Error::name(
                "a prior needs an agent who holds it, and a variable that is stored".into(),
            ));
        }
        let stored = signature.stored(var, &value, |name| {
            signature.symbols.iter().position(|own| own == name).map(SymbolId::new)
        });
        let stored = stored
            .filter(|&stored| stored.is_nan() || can_hold(signature, var, stored))
            .ok_or_else(|| Error::out_of_range(signature, var, value))?;
        self.start.choose_prior(&chain, var, stored);
        Ok(self)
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
        let Start { world, past, planner, .. } = &self.start;
        f.debug_struct("Problem")
            .field("task", &world.signature.name)
            .field("semantics", &world.semantics)
            .field("start", &past.now().0)
            .field(
                "as_agent",
                &(!planner.is_world())
                    .then(|| world.signature.agent_names(planner.chain.iter().copied()).join(" ")),
            )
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
