//! Groups of agents.

use super::ids::AgentId;

/// Some agents. As an observer, it observes whatever any member does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Group {
    /// A bit for each member. Two words, since a `u128` would be padded.
    words: [u64; 2],
    /// The first eight members as they were listed, a byte each and from 1, unless that is the
    /// order of their declaration.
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
        let first = self.in_order().chain([agent]).zip(0..8);
        first.fold(0, |listed, (member, place)| listed | u64::from(member.0 + 1) << (8 * place))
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

    /// The members as they were listed. From the ninth on, in the order of their declaration.
    #[inline]
    pub(crate) fn in_order(self) -> impl Iterator<Item = AgentId> {
        let bytes = self.listed.to_le_bytes();
        let listed =
            bytes.into_iter().map_while(|byte| Some(AgentId(u32::from(byte.checked_sub(1)?))));
        listed.chain(self.members().filter(move |member| !bytes.contains(&(member.0 as u8 + 1))))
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
