//! The searches that prove a plan best, or that there is none.

mod a_star;
mod all_plans;
mod backward;
mod cost_a_star;
mod stages;

pub(crate) use self::all_plans::Enumerated;
pub(crate) use self::cost_a_star::{CostAStar, Rounded, Settings};
pub(crate) use self::stages::Preprocessed;
