//! Checking a start, and replaying a plan from it.

use std::sync::Arc;

use super::error::{Error, check_usable};
use super::state::check_state;
use super::untyped_run::UntypedRun;
use crate::belief::{Chains, Start, StartSituation, Unanswered};
use crate::code::{Actions, AnyFormula, Steps};
use crate::explain::{Failure, Mentions};
use crate::search::Filters;
use crate::task::{Link, Stance};

impl Start {
    /// Fails if nothing can be run from here.
    pub(super) fn check(&self) -> Result<(), Error> {
        check_usable(&self.world)?;
        if let Some(event) = self.initial.as_ref().and_then(|initial| initial.unlocated) {
            let failure = Failure::of_argument(&self.world, event);
            return Err(Error::Invalid(Box::new(Failure { step: Some(0), ..failure })));
        }
        check_state(&self.world.signature, self.past.last())
    }

    /// Checks that every step of `plan` applies and that `goal` holds at its end.
    pub(super) fn validate(&self, plan: &Steps, goal: &dyn AnyFormula) -> Result<(), Error> {
        let UntypedRun { world, past, .. } = self.judging_run(plan, goal, false)?;
        let past = past.continued(&world);
        let mut run = UntypedRun::new(world, past);
        plan.iter().try_for_each(|step| run.apply_motivated(&step).map(drop))?;
        run.require(goal)
    }

    /// The cost of `plan`, which reaches `goal`: the greatest in any possibility, or if it is hopeful the least.
    pub(super) fn cost(&self, plan: &Steps, goal: &dyn AnyFormula) -> Result<f64, Unanswered> {
        let situation = self.plan_situation(&self.plan_chains(&plan.actions, goal)?)?;
        let Some(cost) = situation.world.signature.metric.cost_from(situation.past.last()) else {
            return Ok(plan.iter().count() as f64);
        };
        let mut walk = situation.walk(None)?;
        walk.is_plan(plan.iter(), goal)?;
        walk.cost(cost, goal)
    }

    /// The run on which `plan` is judged. It answers for any chain of agents, and of the goal's groups, if
    /// `is_explained` and that is within the limit.
    pub(super) fn judging_run(
        &self,
        plan: &Steps,
        goal: &dyn AnyFormula,
        is_explained: bool,
    ) -> Result<UntypedRun, Error> {
        if self.planner.is_world() {
            return Ok(UntypedRun::new(Arc::clone(&self.world), self.past.clone()));
        }
        let chains = self.plan_chains(&plan.actions, goal).map_err(Error::stopped)?;
        let whole = if is_explained {
            self.plan_situation(&chains.closed(&self.explained_links(goal))).ok()
        } else {
            None
        };
        let run = whole.map_or_else(|| self.plan_situation(&chains), Ok).and_then(|situation| {
            let past = situation.decisive(plan, goal)?;
            Ok(UntypedRun::new(situation.world, past))
        });
        run.map_err(|error| Error::unanswered(&self.world, error))
    }

    /// Both stances of each agent, and of each group that `goal` mentions.
    fn explained_links(&self, goal: &dyn AnyFormula) -> Vec<Link> {
        let mentions = Mentions::default();
        goal.list_all(mentions.root());
        let mentioned = mentions.take().into_iter().flat_map(|mention| mention.chain);
        let both =
            |link| [Stance::Belief, Stance::Observation].map(|stance| Link { stance, ..link });
        self.world.signature.believers().chain(mentioned).flat_map(both).collect()
    }

    /// The ground actions that a search chooses from. Where the planner's beliefs cannot be worked out, they
    /// are those of the real world.
    pub(super) fn actions(&self, filters: &Filters) -> Result<Actions, Error> {
        let believed = self.check().ok().and_then(|()| self.situation(&Chains::default()).ok());
        let real = || StartSituation {
            world: Arc::clone(&self.world),
            past: self.past.clone(),
            roots: None,
        };
        believed
            .unwrap_or_else(real)
            .actions(&|action| filters.accept(action))
            .map_err(Error::stopped)
    }
}
