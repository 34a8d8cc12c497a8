//! Who must look again when a position of a row has changed.
//!
//! Most tasks have at most 64 readers, so the first word of every set is kept apart.

/// Some of a list of readers, as a bit for each.
#[derive(Clone, Default)]
pub(crate) struct ReaderSet {
    first: u64,
    later: Vec<u64>,
}

impl ReaderSet {
    /// The readers, of `count`, that are `included`.
    pub fn of(count: usize, included: impl Fn(usize) -> bool) -> Self {
        let word = |word: usize| {
            (64 * word..count.min(64 * word + 64))
                .rfold(0, |bits, reader| bits << 1 | u64::from(included(reader)))
        };
        Self { first: word(0), later: (1..count.div_ceil(64)).map(word).collect() }
    }

    #[inline]
    pub fn words(&self) -> usize {
        1 + self.later.len()
    }

    /// The bits of the readers from 64 times `position` on.
    #[inline]
    pub fn word(&self, position: usize) -> u64 {
        position.checked_sub(1).map_or(self.first, |later| self.later[later])
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.later.iter().fold(self.first.count_ones(), |count, word| count + word.count_ones())
            as usize
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.first == 0 && self.later.iter().all(|&word| word == 0)
    }

    /// Visits the readers in ascending order.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for position in 0..self.words() {
            let mut bits = self.word(position);
            while bits != 0 {
                visit(64 * position + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

/// The readers in one of the later words of a [`ReaderSet`].
#[derive(Clone, Copy)]
struct Word {
    position: u32,
    bits: u64,
}

/// For each position of a row, which of a list of readers depend on it.
#[derive(Default)]
pub(crate) struct Readers {
    first: Vec<u64>,
    /// If there are later words: for each position and one more, where its own start.
    starts: Vec<u32>,
    later: Vec<Word>,
    /// The readers that depend on the time itself.
    always: ReaderSet,
}

impl Readers {
    /// `reads` has the positions of each reader, or `None` if it depends on the time.
    pub(super) fn new(width: usize, reads: &[Option<Vec<usize>>]) -> Self {
        let (mut first, mut pairs) = (vec![0; width], Vec::new());
        for (reader, positions) in reads.iter().enumerate() {
            for &position in positions.iter().flatten() {
                if reader < 64 {
                    first[position] |= 1 << reader;
                } else {
                    pairs.push((position, reader - 64));
                }
            }
        }
        pairs.sort_unstable();
        let (mut starts, mut later) = (Vec::new(), Vec::new());
        for same in pairs.chunk_by(|a, b| (a.0, a.1 / 64) == (b.0, b.1 / 64)) {
            starts.resize(same[0].0 + 1, later.len() as u32);
            let bits = same.iter().fold(0, |bits, (_, reader)| bits | 1 << (reader % 64));
            later.push(Word { position: same[0].1 as u32 / 64, bits });
        }
        starts.resize(if later.is_empty() { 0 } else { width + 1 }, later.len() as u32);
        Self {
            first,
            starts,
            later,
            always: ReaderSet::of(reads.len(), |reader| reads[reader].is_none()),
        }
    }

    /// Adds the readers of `position` to `set`.
    #[inline]
    pub fn add(&self, position: usize, set: &mut ReaderSet) {
        set.first |= self.first[position];
        if let Some(&[start, end]) = self.starts.get(position..position + 2) {
            for word in &self.later[start as usize..end as usize] {
                set.later[word.position as usize] |= word.bits;
            }
        }
    }

    /// The readers that a step from the row `before` to `after` concerns. The rows differ only where `touched`.
    #[inline(always)]
    #[allow(
        clippy::inline_always,
        reason = "a set that is returned from a call must go through memory"
    )]
    pub fn of_step(&self, before: &[f64], after: &[f64], touched: &[u32]) -> ReaderSet {
        let later =
            if self.always.later.is_empty() { Vec::new() } else { self.always.later.clone() };
        let mut set = ReaderSet { first: self.always.first, later };
        for position in touched.iter().map(|&position| position as usize) {
            if before[position].to_bits() != after[position].to_bits() {
                self.add(position, &mut set);
            }
        }
        set
    }
}
