//! Assertions about policies, for `cargo test`. On failure they print the policy as a tree.

use std::panic::Location;

use super::searching::PolicyOutcome;
use crate::api::error::Error;
use crate::api::problem::Problem;
use crate::api::progress::noting_progress;
use crate::policy::Policy;
use crate::task::{DEFAULT_TOLERANCE, Domain, Formula};

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// Asserts that a cheapest policy has this [`cost`](Policy::cost), to six decimals, and returns it.
    ///
    /// # Panics
    ///
    /// If it costs more or less, or none is found.
    #[track_caller]
    #[allow(clippy::must_use_candidate, reason = "the assertion is the point")]
    pub fn assert_cheapest_policy(&self, cost: f64) -> Policy {
        let policy = match self
            .search_policy(&noting_progress(Location::caller()))
            .and_then(PolicyOutcome::into_policy)
        {
            Ok(policy) => policy,
            Err(error) => panic!("expected a policy that costs {cost}, but {error}"),
        };
        let found = policy.cost.unwrap_or(f64::NAN);
        assert!(
            (found - cost).abs() < DEFAULT_TOLERANCE,
            "expected a cheapest policy to cost {cost}, but it costs {found}\n{}",
            self.tree(&policy)
        );
        policy
    }

    /// Asserts that it is proved that no policy exists.
    ///
    /// # Panics
    ///
    /// If there is one, or the search stops without a proof.
    #[track_caller]
    pub fn assert_no_policy(&self) {
        match self
            .search_policy(&noting_progress(Location::caller()))
            .and_then(PolicyOutcome::into_policy)
        {
            Err(Error::NoPolicy { .. }) => {}
            Ok(policy) => panic!("expected no policy, but there is one\n{}", self.tree(&policy)),
            Err(error) => panic!("expected a proof that no policy exists, but {error}"),
        }
    }

    /// Asserts that `policy` reaches the goal in every possibility.
    ///
    /// # Panics
    ///
    /// If not.
    #[track_caller]
    pub fn assert_valid_policy(&self, policy: &Policy) {
        assert!(
            self.validate_policy(policy).is_ok(),
            "expected a valid policy\n{}",
            self.tree(policy)
        );
    }

    fn tree(&self, policy: &Policy) -> String {
        self.explain_policy(policy).map_or_else(|error| error.to_string(), |tree| tree.to_string())
    }
}
