//! The belief model that keeps every state, and works beliefs out from those.

mod model;
mod perspectives;

pub(crate) use self::model::{HistoryCaches, HistoryModel, TrailKey};
pub(crate) use self::perspectives::{At, Cache, Perspectives};
