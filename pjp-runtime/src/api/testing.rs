//! Assertions for `cargo test`. On failure they print the steps and the beliefs that matter. One that
//! has searched for 20 s says so.

use std::fmt::Write as _;
use std::panic::Location;

use super::error::Error;
use super::outcome::Outcome;
use super::plan::Plan;
use super::problem::Problem;
use super::progress::noting_progress;
use crate::search::Search;
use crate::task::{DEFAULT_TOLERANCE, Domain, Formula};

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// Asserts that a shortest plan has `steps` actions, and returns it.
    ///
    /// # Panics
    ///
    /// If it has more or fewer, or none is found.
    #[track_caller]
    #[allow(clippy::must_use_candidate, reason = "the assertion is the point")]
    pub fn assert_shortest(&self, steps: usize) -> Plan<D::Action> {
        let plan = self.expect_plan(
            &noting_progress(Location::caller()).ignore_metric(),
            &format!("of {steps} step(s)"),
        );
        assert!(
            plan.len() == steps,
            "expected a shortest plan of {steps} step(s), but it has {}\n{}",
            plan.len(),
            self.account(&plan)
        );
        plan
    }

    /// Asserts that a cheapest plan has this [`cost`](Plan::cost), to six decimals, and returns it.
    ///
    /// # Panics
    ///
    /// If it costs more or less, or none is found.
    #[track_caller]
    #[allow(clippy::must_use_candidate, reason = "the assertion is the point")]
    pub fn assert_cheapest(&self, cost: f64) -> Plan<D::Action> {
        let plan =
            self.expect_plan(&noting_progress(Location::caller()), &format!("that costs {cost}"));
        assert!(
            (plan.cost() - cost).abs() < DEFAULT_TOLERANCE,
            "expected a cheapest plan to cost {cost}, but it costs {}\n{}",
            plan.cost(),
            self.account(&plan)
        );
        plan
    }

    /// Asserts that it is proved that no plan exists.
    ///
    /// # Panics
    ///
    /// If there is a plan, or the search stops without a proof.
    #[track_caller]
    pub fn assert_unsolvable(&self) {
        match self.search(&noting_progress(Location::caller())).and_then(Outcome::into_plan) {
            Err(Error::Unsolvable) => {}
            Ok(plan) => panic!("expected no plan, but there is one\n{}", self.account(&plan)),
            Err(error) => panic!("expected a proof that no plan exists, but {error}"),
        }
    }

    /// Asserts that every step of `plan` applies and that it reaches the goal.
    ///
    /// # Panics
    ///
    /// If not.
    #[track_caller]
    pub fn assert_valid(&self, plan: &[D::Action]) {
        assert!(self.validate(plan).is_ok(), "expected a valid plan\n{}", self.account(plan));
    }

    /// Asserts that every step of `plan` applies and that `formula` is then true.
    ///
    /// # Panics
    ///
    /// If not.
    #[track_caller]
    pub fn assert_holds_after(&self, plan: &[D::Action], formula: impl Formula<D>) {
        let problem = Problem {
            domain: self.domain.clone(),
            start: self.start.clone(),
            filters: self.filters.clone(),
            goal: formula,
        };
        let holds = problem.validate(plan).is_ok();
        assert!(holds, "expected the formula to hold after the plan\n{}", problem.account(plan));
    }

    /// The plan that `search` finds. With none it panics, and says what was `wanted` and why there is none.
    #[track_caller]
    fn expect_plan(&self, search: &Search, wanted: &str) -> Plan<D::Action> {
        let outcome = self.search(search);
        let advice = outcome.as_ref().ok().and_then(|outcome| outcome.advice.clone());
        match outcome.and_then(Outcome::into_plan) {
            Ok(plan) => plan,
            Err(error) => {
                let advice = advice.filter(|_| matches!(error, Error::Unsolvable));
                let advice = advice.map(|advice| advice + "\n").unwrap_or_default();
                panic!("expected a plan {wanted}, but {error}\n{advice}{}", self.account(&[]))
            }
        }
    }

    fn account(&self, plan: &[D::Action]) -> String {
        let mut text = String::new();
        for (step, action) in (1..).zip(plan) {
            let _ = writeln!(text, "  {step}: ({action})");
        }
        let _ = match self.explain(plan) {
            Ok(explanation) => write!(text, "\n{explanation}"),
            Err(error) => write!(text, "\n{error}"),
        };
        text
    }
}
