//! Arguments.

use pjp_runtime::{SymbolId, TypeId};

/// An argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Object {
    Named(SymbolId),
    Bound {
        slot: usize,
        ty: TypeId,
    },
    /// A Rust value, by its position among the query's holes.
    Hole {
        hole: usize,
        ty: TypeId,
    },
}

impl Object {
    /// The object, if it is named outright.
    #[must_use]
    pub fn named(self) -> Option<SymbolId> {
        if let Self::Named(object) = self { Some(object) } else { None }
    }
}
