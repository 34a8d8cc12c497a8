//! How new a node is, among those that are as far from the goal.

use crate::search::limits::TUNING;

/// The facts and pairs of facts seen so far. A fact is a byte of a key, with its position. A collision
/// in the table only makes a node look older.
pub(crate) struct Novelty(Vec<u64>);

impl Novelty {
    pub const BYTES: usize = 1 << (TUNING.novelty_bits - 3);

    pub fn new() -> Self {
        Self(vec![0; Self::BYTES / 8])
    }

    /// 0 if a fact in which `key` differs from `parent` is new for its `class`, else 1 if a pair
    /// with such a fact is, else 2.
    pub fn rank(&mut self, class: u32, key: &[u8], parent: &[u8]) -> u8 {
        let fact = |position: usize| (position as u64 + 1) << 8 | u64::from(key[position]);
        let mut rank = 2;
        for changed in
            (0..key.len()).filter(|&p| parent.get(p) != Some(&key[p])).take(TUNING.novelty_changes)
        {
            if self.insert(class, fact(changed), 0) {
                rank = 0;
            }
            for other in (0..key.len()).step_by(key.len().div_ceil(TUNING.novelty_partners)) {
                if self.insert(class, fact(changed.min(other)), fact(changed.max(other))) {
                    rank = rank.min(1);
                }
            }
        }
        rank
    }

    #[inline]
    fn insert(&mut self, class: u32, first: u64, second: u64) -> bool {
        let packed = u64::from(class) << 52 ^ first << 26 ^ second;
        let bit = (packed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - TUNING.novelty_bits))
            as usize;
        let (word, mask) = (&mut self.0[bit / 64], 1 << (bit % 64));
        std::mem::replace(word, *word | mask) & mask == 0
    }
}
