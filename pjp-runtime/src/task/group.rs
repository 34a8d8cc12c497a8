//! Groups of agents.

use std::sync::{Mutex, PoisonError};

use super::ids::AgentId;

/// The highest byte of an order that does not fit a word.
const LONG: u64 = 0xff << 56;
/// Each such order, once. Keeping them here lets a group stay small and `Copy`.
static LONG_ORDERS: Mutex<Vec<Vec<AgentId>>> = Mutex::new(Vec::new());

/// Some agents. As an observer, it observes whatever any member does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    /// A bit for each member. Two words, since a `u128` would be padded.
    words: [u64; 2],
    /// 0 if the members were listed in the order of their declaration. Else up to eight of them, a
    /// byte each and from 1, or for more [`LONG`] and a position in [`LONG_ORDERS`].
    listed: u64,
}

impl Group {
    /// The number of agents that a task may have.
    pub const CAPACITY: usize = u128::BITS as usize;

    /// The group with one member.
    #[inline]
    #[must_use]
    pub fn of(agent: AgentId) -> Self {
        let bits = 1_u128 << agent.0;
        Self { words: [bits as u64, (bits >> 64) as u64], listed: 0 }
    }

    /// This group and, after its members, one more.
    #[inline]
    #[must_use]
    pub fn with(self, agent: AgentId) -> Self {
        let bits = self.bits() | 1 << agent.0;
        let listed = if self.listed == 0 && self.bits() >> agent.0 == 0 {
            0
        } else {
            self.listed_with(agent)
        };
        Self { words: [bits as u64, (bits >> 64) as u64], listed }
    }

    #[cold]
    fn listed_with(self, agent: AgentId) -> u64 {
        if self.contains(agent) {
            return self.listed;
        }
        let order: Vec<_> = self.in_order().chain([agent]).collect();
        if order.len() <= size_of::<u64>() {
            return order.iter().rfold(0, |listed, member| listed << 8 | u64::from(member.0 + 1));
        }
        let mut all = LONG_ORDERS.lock().unwrap_or_else(PoisonError::into_inner);
        let position = all.iter().position(|known| *known == order).unwrap_or_else(|| {
            all.push(order);
            all.len() - 1
        });
        LONG | position as u64
    }

    #[inline]
    fn bits(self) -> u128 {
        u128::from(self.words[1]) << 64 | u128::from(self.words[0])
    }

    /// Whether `agent` is a member.
    #[inline]
    #[must_use]
    pub fn contains(self, agent: AgentId) -> bool {
        self.bits() >> agent.0 & 1 == 1
    }

    /// Whether the two groups share a member.
    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        self.bits() & other.bits() != 0
    }

    /// The members that are not among the `others`, in the order in which they were listed.
    pub(crate) fn without(self, others: Self) -> Self {
        self.in_order().filter(|&member| !others.contains(member)).collect()
    }

    /// The member of a group of one.
    #[inline]
    #[must_use]
    pub fn single(self) -> Option<AgentId> {
        let (word, first) = match self.words {
            [word, 0] => (word, 0),
            [0, word] => (word, 64),
            _ => return None,
        };
        word.is_power_of_two().then(|| AgentId(first + word.trailing_zeros()))
    }

    /// The members, in the order of their declaration.
    #[inline]
    pub fn members(self) -> impl Iterator<Item = AgentId> {
        let mut rest = self.bits();
        std::iter::from_fn(move || {
            let member = (rest != 0).then(|| AgentId(rest.trailing_zeros()))?;
            rest &= rest - 1;
            Some(member)
        })
    }

    /// The members as they were listed.
    #[inline]
    pub(crate) fn in_order(self) -> impl Iterator<Item = AgentId> {
        let (short, long) = if self.listed & LONG == LONG {
            (0, self.long_order())
        } else {
            (self.listed, Vec::new())
        };
        let short = short
            .to_le_bytes()
            .into_iter()
            .map_while(|byte| Some(AgentId(u32::from(byte.checked_sub(1)?))));
        let declared = if self.listed == 0 { self } else { Self::default() };
        declared.members().chain(short).chain(long)
    }

    #[cold]
    fn long_order(self) -> Vec<AgentId> {
        LONG_ORDERS.lock().unwrap_or_else(PoisonError::into_inner)[(self.listed & !LONG) as usize]
            .clone()
    }
}

impl std::hash::Hash for Group {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.words[0] ^ self.words[1].rotate_left(32) ^ self.listed);
    }
}

impl FromIterator<AgentId> for Group {
    #[inline]
    fn from_iter<I: IntoIterator<Item = AgentId>>(members: I) -> Self {
        members.into_iter().fold(Self::default(), Self::with)
    }
}
