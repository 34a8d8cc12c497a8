//! Finding a task or a plan among Markdown's code fences and the prose around them.

mod block;
mod fences;
#[cfg(feature = "plans")]
mod plan;
mod task;

pub(crate) use self::task::task;
#[cfg(feature = "plans")]
pub(crate) use self::{block::joined, fences::Fences, plan::plan};
