//! From a [`Semantics`] to its file.

use super::forward::{self, Scratch};
use super::outer::{Column, IndexedOuter, Outer, Subject};
use super::properties::{Properties, Sighting};
use super::{jp, pjp};
use crate::belief::forward::{Picture, Scene};
use crate::task::{Link, Semantics, Signature, Stance, Time, VarId};

impl Semantics {
    #[inline]
    pub(crate) fn properties(self) -> Properties {
        match self {
            Self::Pjp => pjp::PROPERTIES,
            Self::Jp => jp::PROPERTIES,
            Self::Forward => forward::PROPERTIES,
        }
    }

    /// The one value that is kept after a step, given the `memory` before it. Under a joint
    /// semantics this is only the last value seen.
    #[inline]
    pub(crate) fn remember(self, memory: f64, sighting: Sighting) -> f64 {
        match self {
            Self::Pjp => pjp::remember(memory, sighting),
            Self::Jp => jp::remember(memory, sighting),
            Self::Forward => {
                if sighting.sighted {
                    sighting.seen
                } else {
                    memory
                }
            }
        }
    }

    /// Whether the belief `value` is dropped if it would have been seen. The variable is `actual`
    /// in the outer perspective.
    #[inline]
    pub(crate) fn is_unconfirmed(self, value: f64, actual: f64, sighted: bool) -> bool {
        match self {
            Self::Pjp => pjp::is_unconfirmed(sighted),
            Self::Jp => jp::is_unconfirmed(value, actual),
            Self::Forward => only_pictures(),
        }
    }

    /// Whether pictures give exactly the beliefs about `variables`, along chains of these `links`.
    pub(crate) fn fits_pictures(
        self,
        signature: &Signature,
        links: &[Link],
        mut variables: impl Iterator<Item = VarId>,
    ) -> bool {
        match self {
            Self::Pjp => {
                links.iter().all(|link| link.stance == Stance::Belief)
                    && variables.all(|var| pjp::fits_a_picture(signature, var))
            }
            Self::Jp | Self::Forward => true,
        }
    }
}

impl Scene<'_> {
    /// Brings the observer's `picture` of the time before up to this scene.
    #[inline]
    pub(crate) fn advance(&self, picture: &mut Picture, scratch: &mut Scratch) {
        match self.world.semantics {
            Semantics::Pjp => pjp::advance(self, picture),
            Semantics::Jp => jp::advance(self, picture),
            Semantics::Forward => forward::advance(self, picture, scratch),
        }
    }
}

impl Subject<'_> {
    /// The beliefs at all times.
    pub(crate) fn column(self, outer: &impl Outer) -> Column {
        match self.world.semantics {
            Semantics::Pjp => pjp::column(self, outer),
            Semantics::Jp => jp::column(outer),
            Semantics::Forward => only_pictures(),
        }
    }

    /// The belief at the last time, if that is cheaper than the whole column.
    #[inline]
    pub(crate) fn last_cell(self, outer: &impl Outer) -> Option<f64> {
        match self.world.semantics {
            Semantics::Pjp => Some(pjp::last_cell(self, outer)),
            Semantics::Jp | Semantics::Forward => None,
        }
    }

    /// The belief at `time` from a few cells of the outer perspective, if a few decide it.
    #[inline]
    pub(crate) fn indexed_cell(self, outer: &impl IndexedOuter, time: Time) -> Option<f64> {
        match self.world.semantics {
            Semantics::Pjp => pjp::indexed_cell(self, outer, time),
            Semantics::Jp => Some(jp::indexed_cell(outer, time)),
            Semantics::Forward => None,
        }
    }
}

fn only_pictures() -> ! {
    unreachable!("a joint semantics is never asked about one variable alone")
}
