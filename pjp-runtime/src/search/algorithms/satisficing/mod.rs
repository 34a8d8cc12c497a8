//! The searches that find or improve a plan, and prove nothing.

mod action_elimination;
mod beam;
mod hill_climbing;
mod lazy_greedy;
mod nodes;
mod plateau;
mod width;

pub(crate) use self::action_elimination::ActionElimination;
pub(crate) use self::beam::{Beam, BeamSettings};
pub(crate) use self::hill_climbing::{HillClimbing, Measure};
pub(crate) use self::lazy_greedy::LazyGreedy;
pub(crate) use self::nodes::Nodes;
pub(crate) use self::width::WidthSearch;
