//! The orders in which nodes are expanded.
//!
//! Each is a value with a `step`. `driver` runs them, and `optimal::stages` and `portfolio` give them their
//! turns. The stages are a future, which is pending when its slice is over.

mod bfs;
mod driver;
mod optimal;
mod plans;
mod portfolio;
mod satisficing;
mod task;
mod trace;

pub(crate) use self::bfs::{Bfs, Monomorphised};
#[cfg(test)]
pub(crate) use self::driver::Algorithm;
pub(crate) use self::driver::finish;
#[cfg(test)]
pub(crate) use self::optimal::{AStar, AllPlans, Backward, CostAStar, Settings};
pub(crate) use self::optimal::{Enumerated, Rounded};
pub(crate) use self::plans::Path;
#[cfg(test)]
pub(crate) use self::satisficing::{
    ActionElimination, Beam, BeamSettings, HillClimbing, LazyGreedy, Measure, Nodes, WidthSearch,
};
pub(crate) use self::task::SearchTask;
