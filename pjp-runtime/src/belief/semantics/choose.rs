//! From a [`Semantics`] to its file.

use super::properties::{Properties, Sighting};
use super::{jp, pjp};
use crate::belief::outer::{Column, IndexedOuter, Outer, Subject};
use crate::task::{Domain, Semantics, Time};

impl Semantics {
    #[inline]
    pub(crate) fn properties(self) -> Properties {
        match self {
            Self::Pjp => pjp::PROPERTIES,
            Self::Jp => jp::PROPERTIES,
        }
    }

    /// The one value that is kept after a step, given the `memory` before it.
    #[inline]
    pub(crate) fn remember(self, memory: f64, sighting: Sighting) -> f64 {
        match self {
            Self::Pjp => pjp::remember(memory, sighting),
            Self::Jp => jp::remember(memory, sighting),
        }
    }

    /// Whether the belief `value` is dropped if it would have been seen. The variable is `actual`
    /// in the outer perspective.
    #[inline]
    pub(crate) fn is_unconfirmed(self, value: f64, actual: f64, sighted: bool) -> bool {
        match self {
            Self::Pjp => pjp::is_unconfirmed(sighted),
            Self::Jp => jp::is_unconfirmed(value, actual),
        }
    }
}

impl<D: Domain> Subject<'_, D> {
    /// The beliefs at all times.
    pub(in crate::belief) fn column(self, outer: &impl Outer) -> Column {
        match self.world.semantics {
            Semantics::Pjp => pjp::column(self, outer),
            Semantics::Jp => jp::column(outer),
        }
    }

    /// The belief at the last time, if that is cheaper than the whole column.
    #[inline]
    pub(in crate::belief) fn last_cell(self, outer: &impl Outer) -> Option<f64> {
        match self.world.semantics {
            Semantics::Pjp => Some(pjp::last_cell(self, outer)),
            Semantics::Jp => None,
        }
    }

    /// The belief at `time` from a few cells of the outer perspective, if a few decide it.
    #[inline]
    pub(in crate::belief) fn indexed_cell(
        self,
        outer: &impl IndexedOuter,
        time: Time,
    ) -> Option<f64> {
        match self.world.semantics {
            Semantics::Pjp => pjp::indexed_cell(self, outer, time),
            Semantics::Jp => Some(jp::indexed_cell(outer, time)),
        }
    }
}
