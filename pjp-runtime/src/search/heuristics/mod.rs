//! Lower bounds on the steps left: from projections of the task onto small parts of it, and from how
//! fast numbers can move.

mod admissible;
mod gaps;
mod novelty;
mod patterns;
mod relaxation;
mod relaxed_plan;

pub(crate) use self::admissible::Heuristic;
pub(crate) use self::novelty::Novelty;
pub(crate) use self::patterns::{Databases, Scope};
pub(crate) use self::relaxation::Relaxation;
pub(crate) use self::relaxed_plan::RelaxedPlans;
