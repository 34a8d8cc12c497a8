//! Planning problems.

use std::fmt;
use std::sync::Arc;

use super::error::Error;
use super::explainer::Explainer;
use super::outcome::{BestPlans, Outcome};
use super::plan::Plan;
use super::run::Run;
use super::state::{Initial, admit, check_state};
use super::typed::Compiled;
use crate::belief::Past;
use crate::explain::Explanation;
use crate::search::{Search, run_search};
use crate::task::{DeclaredGoal, Domain, Formula, NONE, Semantics, Signature, Time, same};
use crate::world::World;

/// A task with a place to start from and a goal.
///
/// The `problem()` function that `domain!` generates returns one, as it was declared. The
/// `with_*` methods change it.
#[derive(Clone)]
#[must_use]
pub struct Problem<D, G = DeclaredGoal> {
    pub(crate) world: Arc<World<D>>,
    pub(crate) past: Past,
    /// What the past started from, unless it is a run's.
    pub(super) initial: Option<Initial>,
    pub(crate) goal: G,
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
        let (initial, past) = Initial::settle(&world, initial);
        Self { world: Arc::new(world), past, initial: Some(initial), goal: DeclaredGoal }
    }
}

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// Finds a shortest plan.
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
        check_state(&self.world.signature, self.past.last())?;
        Ok(BestPlans::new(run_search((&self.world, &self.past), &self.goal, (search, 1)))?.outcome)
    }

    /// Checks that every step of `plan` applies and that the goal holds at its end.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`], with the step and the condition that fail.
    pub fn validate(&self, plan: &[D::Action]) -> Result<(), Error> {
        self.after(plan)?.present().require(&self.goal)
    }

    /// A run that has not moved from the start, to feed with actions or observed states.
    pub fn start(&self) -> Run<D> {
        Run::new(Arc::clone(&self.world), self.past.clone())
    }

    /// The run that `plan` makes. The goal is not looked at.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a step does not apply.
    pub fn after(&self, plan: &[D::Action]) -> Result<Run<D>, Error> {
        check_state(&self.world.signature, self.past.last())?;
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
        let fired = self.initial.as_ref().map(|initial| initial.fired.clone()).unwrap_or_default();
        Explainer::new(self.after(&[])?, fired, &self.goal, plan)
    }

    /// The same problem with another goal.
    pub fn with_goal<H: Formula<D>>(self, goal: H) -> Problem<D, H> {
        Problem { world: self.world, past: self.past, initial: self.initial, goal }
    }

    /// The same problem under other semantics.
    pub fn with_semantics(mut self, semantics: Semantics) -> Self {
        Arc::make_mut(&mut self.world).semantics = semantics;
        self.past = self.past.without_index();
        self
    }

    /// The problem of going on from the end of `run`, with all that its agents have seen. It takes
    /// over the run's rules and semantics.
    pub fn with_history(self, run: &Run<D>) -> Self {
        Self { world: Arc::clone(&run.world), past: run.past.clone(), initial: None, ..self }
    }

    /// The task's own code.
    #[doc(hidden)]
    #[must_use]
    pub fn domain(&self) -> &D {
        &self.world.domain
    }
}

impl<D: Compiled, G: Formula<D>> Problem<D, G> {
    /// The state at time 0, as it was given: before any event has fired on it.
    #[must_use]
    pub fn initial_state(&self) -> D::State {
        D::unpack(self.initial.as_ref().map_or(self.past.row(Time(0)), |initial| &initial.state))
    }

    /// The same problem, starting at time 0 in `state`. Events fire on it, as on `:init`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a variable cannot hold its value.
    pub fn with_initial_state(self, state: &D::State) -> Result<Self, Error> {
        let (initial, past) = Initial::settle(&self.world, admit(&self.world, state)?);
        check_state(&self.world.signature, past.last())?;
        Ok(Self { past, initial: Some(initial), ..self })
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
        let var = D::variable(variable);
        let world = Arc::make_mut(&mut self.world);
        let mut rule = world.signature.rule(var).clone();
        let expected = rule.coefficients.len();
        if coefficients.len() != expected || !coefficients.iter().all(|c| c.is_finite()) {
            return Err(Error::Coefficients { variable: world.signature.name(var), expected });
        }
        let at_start = self.past.len() == 1 && rule.kind.is_closed_form();
        let mut state =
            self.initial.as_ref().map_or(self.past.last(), |initial| &initial.state).to_vec();
        let follows = at_start && same(state[var.index()], world.moved(var, NONE, Time(0)));

        rule.coefficients.copy_from_slice(coefficients);
        world.signature.variables[var.index()].rule = world.signature.rules.len() as u32;
        world.signature.rules.push(rule);
        if follows {
            state[var.index()] = world.moved(var, NONE, Time(0));
            let (initial, past) = Initial::settle(world, state);
            (self.initial, self.past) = (Some(initial), past);
        }
        check_state(&world.signature, self.past.last())?;
        Ok(self)
    }
}

impl<D, G> fmt::Debug for Problem<D, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("semantics", &self.world.semantics)
            .field("start", &self.past.now())
            .finish_non_exhaustive()
    }
}
