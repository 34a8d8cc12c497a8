//! The orders in which nodes are expanded.
//!
//! Each is a value with a `step`. `driver` runs them, and `stages` and `fast` give them their turns.

mod all_plans;
mod backward;
mod beam;
mod cheapest;
mod climb;
mod driver;
mod exact;
mod fast;
mod greedy;
mod guided;
mod nodes;
mod novelty;
mod plain;
mod plans;
mod plateau;
mod relaxation;
mod relaxed_plan;
mod spaces;
mod stages;
mod trace;
mod trim;

pub(crate) use self::all_plans::Enumerated;
pub(crate) use self::cheapest::Rounded;
pub(crate) use self::driver::finish;
pub(crate) use self::plain::Plain;
pub(crate) use self::plans::{Path, Plans};
pub(crate) use self::spaces::Spaces;
