//! Who must look again when a position of a row has changed.

use smallvec::SmallVec;

/// Some of a list of readers, as a bit for each.
#[derive(Clone, Default)]
pub(crate) struct ReaderSet(SmallVec<[u64; 4]>);

impl ReaderSet {
    /// Those of `count` readers that are `included`.
    pub fn of(count: usize, included: impl Fn(usize) -> bool) -> Self {
        let mut words = SmallVec::from_elem(0, count.div_ceil(64));
        for reader in (0..count).filter(|&reader| included(reader)) {
            words[reader / 64] |= 1 << (reader % 64);
        }
        Self(words)
    }

    #[inline]
    pub fn contains(&self, reader: usize) -> bool {
        self.0[reader / 64] >> (reader % 64) & 1 == 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    /// The least reader from `first` on that is here or among the `others`.
    #[inline]
    pub fn next_with(&self, others: &Self, first: usize) -> Option<usize> {
        let (mut word, mut mask) = (first / 64, u64::MAX << (first % 64));
        loop {
            let bits = (self.0.get(word)? | others.0[word]) & mask;
            if bits != 0 {
                return Some(64 * word + bits.trailing_zeros() as usize);
            }
            (word, mask) = (word + 1, u64::MAX);
        }
    }

    /// The readers in ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.next_with(self, 0), |&last| self.next_with(self, last + 1))
    }
}

/// The readers in one word of a [`ReaderSet`].
#[derive(Clone, Copy)]
struct Word {
    position: u32,
    bits: u64,
}

/// For each position of a row, which of a list of readers depend on it.
#[derive(Default)]
pub(crate) struct Readers {
    /// For each position and one more, where its words start.
    starts: Vec<u32>,
    words: Vec<Word>,
    /// Those that depend on the time itself.
    always: ReaderSet,
}

impl Readers {
    /// `reads` has the positions of each reader, or `None` if it depends on the time.
    pub(super) fn new(width: usize, reads: &[Option<Vec<usize>>]) -> Self {
        let mut pairs = Vec::new();
        for (reader, positions) in reads.iter().enumerate() {
            pairs.extend(positions.iter().flatten().map(|&position| (position, reader)));
        }
        pairs.sort_unstable();
        let (mut starts, mut words) = (Vec::with_capacity(width + 1), Vec::new());
        for same in pairs.chunk_by(|a, b| (a.0, a.1 / 64) == (b.0, b.1 / 64)) {
            starts.resize(same[0].0 + 1, words.len() as u32);
            let bits = same.iter().fold(0, |bits, (_, reader)| bits | 1 << (reader % 64));
            words.push(Word { position: same[0].1 as u32 / 64, bits });
        }
        starts.resize(width + 1, words.len() as u32);
        Self { starts, words, always: ReaderSet::of(reads.len(), |reader| reads[reader].is_none()) }
    }

    #[inline]
    fn words(&self, position: usize) -> &[Word] {
        &self.words[self.starts[position] as usize..self.starts[position + 1] as usize]
    }

    /// Adds the readers of `position` to `set`.
    #[inline]
    pub fn add(&self, position: usize, set: &mut ReaderSet) {
        for word in self.words(position) {
            set.0[word.position as usize] |= word.bits;
        }
    }

    /// Those that a step from the row `before` to `after` concerns. The rows differ only where `touched`.
    #[inline]
    pub fn of_step(&self, before: &[f64], after: &[f64], touched: &[u32]) -> ReaderSet {
        let mut set = ReaderSet(SmallVec::from_slice(&self.always.0));
        for position in touched.iter().map(|&position| position as usize) {
            if before[position].to_bits() != after[position].to_bits() {
                self.add(position, &mut set);
            }
        }
        set
    }
}
