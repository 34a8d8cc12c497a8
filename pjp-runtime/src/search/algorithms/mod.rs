//! The orders in which nodes are expanded.

mod beam;
mod exact;
mod greedy;
mod novelty;
pub(super) mod plain;
pub(super) mod reduced;
mod trim;
