//! Which variables, beliefs and actions a best plan can need.

mod closure;
mod couplings;
mod independence;
mod needs;
mod objective;
mod safety;
mod sights;

pub(crate) use self::closure::{Demands, Relevance};
pub(crate) use self::couplings::Couplings;
pub(crate) use self::independence::leave_out_independent;
pub(crate) use self::needs::{Need, Pictured};
pub(crate) use self::objective::Objective;
