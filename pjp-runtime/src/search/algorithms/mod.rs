//! The orders in which nodes are expanded.

mod all_plans;
mod beam;
mod cheapest;
mod exact;
mod greedy;
mod novelty;
pub(super) mod plain;
mod replay;
mod satisfice;
mod stages;
mod trim;

pub(crate) use self::all_plans::Enumerated;
pub(crate) use self::cheapest::Rounded;
pub(crate) use self::stages::Stages;
