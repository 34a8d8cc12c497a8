//! Objects that can trade places: finding them, and renaming them so that symmetric nodes merge.
//!
//! Two symmetric nodes may still get different keys, which costs time. But a renamed node is always symmetric to
//! the original, so no others ever merge. A plan is recovered by following the keys again from the true start,
//! with the same renamings.

mod colouring;
mod exchange;
mod graph_renaming;
mod in_graphs;
mod in_keys;
mod key_renaming;
mod symmetries;

pub(crate) use self::colouring::Colouring;
pub(crate) use self::graph_renaming::GraphRenaming;
#[cfg(test)]
pub(crate) use self::in_keys::Symmetry;
pub(crate) use self::in_keys::{Block, KeyEntry};
pub(crate) use self::key_renaming::Renaming;
pub(crate) use self::symmetries::Symmetries;
