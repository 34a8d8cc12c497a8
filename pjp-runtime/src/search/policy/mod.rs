//! Finding policies. A node is a *set* of an agent's possibilities, and a move leads from it to one for each branch.
//!
//! `graph_sets` stores the sets of any task, and `factored` those of a task in which a possibility is just a state. `cheapest`
//! is the exact search. `repair` is `fast`: it takes a plan for one member from `hopeful`, and goes on from each other branch.

mod advice;
mod assemble;
mod cheapest;
mod factored;
mod graph_sets;
mod hopeful;
mod moves;
mod repair;
mod run;
mod sets;
mod start;
mod tables;

pub(crate) use self::run::{PolicyReport, PolicyRequest, run_policy_search};
pub(crate) use self::start::policy_start;
