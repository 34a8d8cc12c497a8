//! Indices, each with its own type.

use std::fmt;

macro_rules! index {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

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
    AgentId;
    /// An object or a symbolic value.
    SymbolId;
    /// A type of objects.
    TypeId;
    /// A function or a predicate.
    FunctionId;
    /// A state variable: a function applied to objects.
    VarId;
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

/// A set of agents. As an observer, it observes whatever any member does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Group(u128);

impl Group {
    /// The number of agents that a task may have.
    pub const CAPACITY: usize = u128::BITS as usize;

    /// The group with one member.
    #[inline]
    #[must_use]
    pub const fn of(agent: AgentId) -> Self {
        Self(1 << agent.0)
    }

    /// This group and one more member.
    #[inline]
    #[must_use]
    pub const fn with(self, agent: AgentId) -> Self {
        Self(self.0 | 1 << agent.0)
    }

    /// The member of a group of one.
    #[inline]
    #[must_use]
    pub fn single(self) -> Option<AgentId> {
        self.0.is_power_of_two().then(|| AgentId(self.0.trailing_zeros()))
    }

    /// The members, in the order of their declaration.
    #[inline]
    pub fn members(self) -> impl Iterator<Item = AgentId> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let member = (rest != 0).then(|| AgentId(rest.trailing_zeros()))?;
            rest &= rest - 1;
            Some(member)
        })
    }
}

impl FromIterator<AgentId> for Group {
    #[inline]
    fn from_iter<I: IntoIterator<Item = AgentId>>(members: I) -> Self {
        members.into_iter().fold(Self::default(), Self::with)
    }
}
