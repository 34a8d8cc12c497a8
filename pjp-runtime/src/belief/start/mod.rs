//! Where a plan starts, and as whom.

mod as_agent;
mod roots;
mod setting;

pub(crate) use self::roots::Roots;
pub(crate) use self::setting::{Outset, Setting, list_actions};
