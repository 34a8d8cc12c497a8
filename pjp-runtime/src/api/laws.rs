//! Checking the laws of observation on a problem.

use super::problem::Problem;
use crate::laws::{VisibilityViolation, find_violation};
use crate::task::{AgentId, Domain, Formula};

/// Checks the `:visibility` of a task, Rust conditions included, on a seeded sample of states.
///
/// A task's observation is always a part of the state, so contraction cannot fail here.
///
/// # Errors
///
/// A counterexample, with only the variables that the condition reads.
pub fn check_visibility<D: Domain>(
    problem: &Problem<D, impl Formula<D>>,
) -> Result<(), Box<VisibilityViolation>> {
    let (domain, signature) = (problem.domain(), &problem.start.world.signature);
    let pairs =
        signature.ids().flat_map(|var| (0..signature.agents).map(move |a| (AgentId::new(a), var)));
    let samples = (2_000_000 / (signature.variables.len() * signature.agents + 1)).clamp(8, 2048);
    let found = find_violation(domain, signature, problem.start.past.last(), pairs, samples);
    found.map_or(Ok(()), |violation| Err(Box::new(violation)))
}
