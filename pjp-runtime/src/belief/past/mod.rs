//! A history, with what has been worked out about it.

mod graph_cache;
mod history;
mod import;
mod index;
mod shared;
mod sightings;
mod tree_cache;
mod window;

pub(crate) use self::history::History;
pub(crate) use self::index::{Locked, Variation};
pub(crate) use self::shared::{Context, Earlier, Past};
pub(crate) use self::tree_cache::TreeCache;
