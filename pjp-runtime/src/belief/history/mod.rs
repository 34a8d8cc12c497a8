//! The belief model that keeps every state, and works beliefs out from those.

mod cache;
mod model;
mod perspectives;
mod structure;

pub(crate) use self::cache::Cache;
pub(crate) use self::model::{HistoryCaches, HistoryModel, TrailKey};
pub(crate) use self::perspectives::{At, Perspectives};
