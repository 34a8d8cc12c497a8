//! How far a node is from the goal.
//!
//! Pattern databases and gaps give a lower bound, which `admissible` reads. The relaxed plan and novelty only
//! order the nodes of `fast`.

mod admissible;
mod gaps;
mod layers;
mod novelty;
mod patterns;
mod relaxation;
mod relaxed_plan;

pub(crate) use self::admissible::Heuristic;
pub(crate) use self::layers::Layers;
pub(crate) use self::novelty::Novelty;
pub(crate) use self::patterns::{Databases, Scope};
pub(crate) use self::relaxation::{KeyBytes, Relaxation};
pub(crate) use self::relaxed_plan::RelaxedPlans;
