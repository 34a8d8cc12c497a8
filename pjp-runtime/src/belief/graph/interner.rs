//! Keeping each sequence of words once.

use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;
use hashbrown::HashTable;

/// Distinct sequences, numbered in the order in which they came.
#[derive(Clone)]
pub(crate) struct Interner<T> {
    words: Vec<T>,
    /// Where each sequence starts, and where the last ends.
    starts: Vec<usize>,
    hashes: Vec<u64>,
    table: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { words: Vec::new(), starts: vec![0], hashes: Vec::new(), table: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub fn intern(&mut self, sequence: &[T]) -> u32 {
        let Self { words, starts, hashes, table } = self;
        let hash = FixedState::default().hash_one(sequence);
        let is_it = |&id: &u32| {
            hashes[id as usize] == hash
                && words[starts[id as usize]..starts[id as usize + 1]] == *sequence
        };
        let id = *table
            .entry(hash, is_it, |&id| hashes[id as usize])
            .or_insert(hashes.len() as u32)
            .get();
        if id as usize == hashes.len() {
            words.extend_from_slice(sequence);
            starts.push(words.len());
            hashes.push(hash);
        }
        id
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        &self.words[self.starts[id as usize]..self.starts[id as usize + 1]]
    }

    /// So many words of a sequence from this `offset` on, all of which it must have.
    #[inline]
    pub fn part(&self, id: u32, offset: usize, length: usize) -> &[T] {
        let start = self.starts[id as usize] + offset;
        &self.words[start..start + length]
    }

    /// A hash of the sequence, which does not depend on its number.
    #[inline]
    pub fn hash(&self, id: u32) -> u64 {
        self.hashes[id as usize]
    }

    /// Moves into the memory of `old`, and so has room for about as much as that held.
    pub fn take_memory(&mut self, old: Self) {
        let own = std::mem::replace(self, old);
        self.clear();
        for id in 0..own.len() {
            self.intern(own.get(id as u32));
        }
    }

    /// Forgets all sequences, and gives back the memory that they did not need.
    fn clear(&mut self) {
        fn truncate<W>(list: &mut Vec<W>, length: usize) {
            list.shrink_to(list.len().next_power_of_two());
            list.truncate(length);
        }
        self.table.clear();
        self.table.shrink_to(self.hashes.len(), |&id| self.hashes[id as usize]);
        truncate(&mut self.words, 0);
        truncate(&mut self.starts, 1);
        truncate(&mut self.hashes, 0);
    }

    pub fn len(&self) -> usize {
        self.hashes.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.words)
            + size_of_val(&*self.starts)
            + size_of_val(&*self.hashes)
            + self.table.allocation_size()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_keep_their_numbers_in_the_memory_of_others() {
        let (mut own, mut old) = (Interner::default(), Interner::default());
        for length in 0..100 {
            old.intern(&vec![7; length]);
        }
        let ids = [own.intern(&[1, 2]), own.intern(&[7])];
        own.take_memory(old);
        assert_eq!(ids.map(|id| own.get(id)), [&[1, 2][..], &[7]]);
        assert_eq!([own.intern(&[7]), own.intern(&[7, 7])], [1, 2]);
    }
}
