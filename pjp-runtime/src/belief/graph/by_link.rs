//! Caches with an entry for each link.

use std::hash::Hash;

use foldhash::HashMap;

use super::pictures::PictureId;

/// The entries of so many links lie together. A step asks about all links of a picture in turn, and a large
/// cache takes most of its time waiting for memory.
const TOGETHER: usize = 8;

/// What is known for each key and the number of a link.
pub(super) struct ByLink<K, V>(HashMap<(K, u32), [Option<V>; TOGETHER]>);

impl<K, V> Default for ByLink<K, V> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Eq + Hash, V: Copy> ByLink<K, V> {
    #[inline]
    pub fn get(&self, key: K, link: u32) -> Option<V> {
        self.0.get(&(key, link / TOGETHER as u32))?[link as usize % TOGETHER]
    }

    pub fn insert(&mut self, key: K, link: u32, value: V) {
        let entries = self.0.entry((key, link / TOGETHER as u32)).or_insert([None; TOGETHER]);
        entries[link as usize % TOGETHER] = Some(value);
    }

    pub fn emptied(self) -> Self {
        Self(emptied(self.0))
    }

    pub fn bytes(&self) -> usize {
        table_bytes(&self.0)
    }
}

/// A number for some of the things that are themselves numbered without gaps, such as pictures and sets.
#[derive(Clone, Default)]
pub(super) struct ByNumber(Vec<u32>);

impl ByNumber {
    #[inline]
    pub fn get(&self, position: usize) -> Option<u32> {
        self.0.get(position)?.checked_sub(1)
    }

    #[inline]
    pub fn insert(&mut self, position: usize, value: u32) {
        if self.0.len() <= position {
            self.0.resize((position + 1).next_power_of_two(), 0);
        }
        self.0[position] = value + 1;
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

/// What is known for each picture and the number of a link.
#[derive(Default)]
pub(super) struct ByPicture {
    columns: Vec<ByNumber>,
    bytes: usize,
}

impl ByPicture {
    #[inline]
    pub fn get(&self, picture: PictureId, link: u32) -> Option<u32> {
        self.columns.get(link as usize)?.get(picture.index())
    }

    #[inline]
    pub fn insert(&mut self, picture: PictureId, link: u32, value: u32) {
        if self.columns.len() <= link as usize {
            self.columns.resize_with(link as usize + 1, ByNumber::default);
        }
        let column = &mut self.columns[link as usize];
        self.bytes -= column.bytes();
        column.insert(picture.index(), value);
        self.bytes += column.bytes();
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

/// `table` with no entries, and with room for as many as it had.
pub(super) fn emptied<K: Eq + Hash, V>(mut table: HashMap<K, V>) -> HashMap<K, V> {
    let entries = table.len();
    table.clear();
    table.shrink_to(entries);
    table
}

/// The bytes of a hash table, with half as many again for the old table that it keeps while it grows.
pub(crate) fn table_bytes<K, V>(table: &HashMap<K, V>) -> usize {
    let slots = table.capacity() + table.capacity() / 7;
    slots * (size_of::<(K, V)>() + 1) * 3 / 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_that_lie_together_and_apart_keep_their_own_entries() {
        let mut cache = ByLink::default();
        for link in [1, 2, 9] {
            cache.insert('a', link, link);
        }
        let found = [0, 1, 2, 9, 10].map(|link| cache.get('a', link));
        assert_eq!(found, [None, Some(1), Some(2), Some(9), None]);
        assert_eq!(cache.get('b', 1), None);
    }
}
