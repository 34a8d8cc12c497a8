//! Where a plan starts, and as whom.

mod as_agent;
mod origin;
mod present;
mod roots;
mod situation;

pub(crate) use self::origin::{Planner, Start};
pub(crate) use self::roots::Roots;
pub(crate) use self::situation::StartSituation;
