//! The searches that prove a plan best, or that there is none.

mod a_star;
mod all_plans;
mod backward;
mod cost_a_star;
mod lazy_a_star;
mod stages;

#[cfg(test)]
pub(crate) use self::a_star::AStar;
#[cfg(test)]
pub(crate) use self::all_plans::AllPlans;
pub(crate) use self::all_plans::Enumerated;
#[cfg(test)]
pub(crate) use self::backward::Backward;
pub(crate) use self::cost_a_star::{CostAStar, Rounded, Settings};
pub(crate) use self::stages::Preprocessed;
