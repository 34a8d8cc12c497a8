//! Indices, each with its own type.

use std::fmt;

macro_rules! index {
    ($($(#[$doc:meta])* $visibility:vis $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub u32);

        impl $name {
            /// The index of position `index`.
            #[inline]
            #[must_use]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position that this index names.
            #[inline]
            #[must_use]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index! {
    /// An agent. Agents are the first symbols, so an agent and its symbol share a number.
    pub AgentId;
    /// An object or a symbolic value.
    pub SymbolId;
    /// A type of objects.
    pub TypeId;
    /// A function or a predicate.
    pub FunctionId;
    /// A state variable: a function applied to objects.
    pub VarId;
    /// One of the ground actions that a search chooses from.
    pub(crate) MoveId;
    /// One of the beliefs that the nodes of a search keep a summary of.
    pub(crate) TrackerId;
    /// A place of a graph of possibilities, which stands for the chains that lead there.
    pub(crate) PlaceId;
}

impl PlaceId {
    /// The place of the empty chain.
    pub const ROOT: Self = Self(0);
}

impl MoveId {
    /// The first `count` moves.
    #[inline]
    pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..count).map(Self::new)
    }
}

impl From<SymbolId> for u32 {
    #[inline]
    fn from(symbol: SymbolId) -> Self {
        symbol.0
    }
}

/// A ground process or event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Happening {
    /// Its position in `Signature::schemas`.
    pub schema: u32,
    /// Its position among the schema's combinations of arguments, last argument fastest.
    pub instance: u32,
}

/// An index into a history. Time starts at 0 and each action adds 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Time(pub usize);

impl Time {
    /// The time as a number to calculate with.
    #[inline]
    #[must_use]
    pub fn as_f64(self) -> f64 {
        self.0 as f64
    }
}

impl From<usize> for Time {
    fn from(steps: usize) -> Self {
        Self(steps)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
