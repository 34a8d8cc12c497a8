//! The orders in which nodes are expanded.

mod all_plans;
mod beam;
mod cheapest;
mod exact;
mod greedy;
mod guided;
mod novelty;
pub(super) mod plain;
mod plans;
mod relaxed_plan;
mod satisfice;
mod stages;
mod task;
mod trace;

pub(crate) use self::all_plans::Enumerated;
pub(crate) use self::cheapest::Rounded;
pub(crate) use self::plans::Plans;
pub(crate) use self::task::Searchable;
