//! Sets of states, each as the values that all its states share and a table of the others.
//!
//! A row lists only the values that are not the least of their range. Where one of many facts holds, rows are short, and ruling
//! some out leaves the others as they are.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::belief::Interner;

/// A value, by its distance from the least of its range.
pub(super) type Code = u16;

/// Stands where the states of a set differ.
pub(super) const OPEN: Code = Code::MAX;

/// A slot in the upper half, and its code in the lower.
type Cell = u32;

/// Ends each row. With it, two rows keep their order when both lose a cell that they share.
const END: Cell = Cell::MAX;

/// A table is the number of its slots, each of those in ascending order, and the numbers of its different rows in ascending order of
/// their cells. No slot has the same value in all rows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TableId(pub u32);

/// A set of states. Equal sets are equal values.
#[derive(Clone, PartialEq)]
pub(super) struct States {
    /// For each slot the value that all share, or [`OPEN`].
    pub shared: Vec<Code>,
    pub table: TableId,
}

/// Some rows of a table: the values that they share, and a table of the rest.
struct Piece {
    shared: Vec<(Code, Code)>,
    table: TableId,
}

#[derive(Default)]
pub(super) struct Tables {
    rows: Interner<Cell>,
    all: Interner<u32>,
    /// For a table and some of its slots, its pieces.
    splits: HashMap<(TableId, Vec<u32>), Arc<[Piece]>>,
    split_bytes: usize,
}

/// The cells of the row with these slots and codes.
fn row(values: impl Iterator<Item = (usize, Code)>) -> impl Iterator<Item = Cell> {
    values
        .filter(|own| own.1 != 0)
        .map(|(slot, code)| (slot as Cell) << Code::BITS | Cell::from(code))
        .chain([END])
}

/// The slots and codes of a row.
fn values(row: &[Cell]) -> impl Iterator<Item = (usize, Code)> {
    row[..row.len() - 1].iter().map(|&cell| ((cell >> Code::BITS) as usize, cell as Code))
}

impl Tables {
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.all.bytes() + self.split_bytes
    }

    /// The slots of `table`, and its rows.
    fn get(&self, table: TableId) -> (&[u32], &[u32]) {
        let words = self.all.get(table.0);
        words[1..].split_at(words[0] as usize)
    }

    /// The slots in which the states of a set with this `table` differ.
    pub fn open(&self, table: TableId) -> impl Iterator<Item = usize> {
        self.get(table).0.iter().map(|&slot| slot as usize)
    }

    pub fn len(&self, table: TableId) -> usize {
        self.get(table).1.len()
    }

    /// The state at this `position` of a set.
    pub fn state(&self, States { shared, table }: &States, position: usize) -> Vec<Code> {
        let mut state: Vec<_> =
            shared.iter().map(|&code| if code == OPEN { 0 } else { code }).collect();
        values(self.rows.get(self.get(*table).1[position]))
            .for_each(|(slot, code)| state[slot] = code);
        state
    }

    /// The position of `state` in a set, if it is there.
    pub fn position(&self, States { shared, table }: &States, state: &[Code]) -> Option<usize> {
        if !shared.iter().zip(state).all(|(&own, &code)| own == OPEN || own == code) {
            return None;
        }
        let wanted: SmallVec<[_; 16]> =
            row(self.open(*table).map(|slot| (slot, state[slot]))).collect();
        self.get(*table).1.binary_search_by(|&id| self.rows.get(id).cmp(&wanted)).ok()
    }

    /// The set of these whole `states`, of which there is at least one.
    pub fn of(&mut self, states: impl Iterator<Item = Vec<Code>>) -> States {
        let (mut width, mut rows) = (0, Vec::new());
        for state in states {
            width = state.len();
            rows.push(self.rows.intern(&row(state.into_iter().enumerate()).collect::<Vec<_>>()));
        }
        self.gather(vec![OPEN; width], rows)
    }

    /// The set of the states of all these `parts`, of which there is at least one.
    pub fn union(&mut self, mut parts: Vec<States>) -> States {
        parts.dedup();
        if parts.len() == 1 {
            return parts.swap_remove(0);
        }
        let mut shared = parts[0].shared.clone();
        for part in &parts {
            shared
                .iter_mut()
                .zip(&part.shared)
                .for_each(|(all, &own)| *all = if *all == own { own } else { OPEN });
        }
        let (mut rows, mut cells) = (Vec::new(), Vec::new());
        for part in &parts {
            let settled = part
                .shared
                .iter()
                .copied()
                .enumerate()
                .filter(|&(slot, code)| shared[slot] == OPEN && code != OPEN);
            let settled: Vec<_> = row(settled).filter(|&cell| cell != END).collect();
            for position in 0..self.len(part.table) {
                cells.clear();
                cells
                    .extend(self.rows.get(self.get(part.table).1[position]).iter().chain(&settled));
                cells.sort_unstable();
                rows.push(self.rows.intern(&cells));
            }
        }
        self.gather(shared, rows)
    }

    /// The set with these `shared` values, and these `rows` for the open slots.
    fn gather(&mut self, shared: Vec<Code>, mut rows: Vec<u32>) -> States {
        rows.sort_by(|&a, &b| self.rows.get(a).cmp(self.rows.get(b)));
        rows.dedup();
        let slots: Vec<_> =
            (0..).zip(&shared).filter(|own| *own.1 == OPEN).map(|own| own.0).collect();
        self.piece(&slots, &rows).within(shared)
    }

    /// The parts of `whole` whose states agree in every slot that `is_read`.
    pub fn split(&mut self, whole: &States, is_read: impl Fn(usize) -> bool) -> Vec<States> {
        let read: Vec<_> = self
            .get(whole.table)
            .0
            .iter()
            .copied()
            .filter(|&slot| is_read(slot as usize))
            .collect();
        if read.is_empty() {
            return vec![whole.clone()];
        }
        let key = (whole.table, read);
        let pieces = self.splits.get(&key).cloned().unwrap_or_else(|| {
            let (slots, rows) = self.get(whole.table);
            let seen = |id: u32| {
                self.rows
                    .get(id)
                    .iter()
                    .copied()
                    .filter(|&cell| cell != END && is_read((cell >> Code::BITS) as usize))
            };
            let (slots, mut rows): (_, Vec<(SmallVec<[_; 4]>, _)>) =
                (slots.to_vec(), rows.iter().map(|&id| (seen(id).collect(), id)).collect());
            // A stable sort leaves the rows of each piece in ascending order.
            rows.sort_by(|a, b| a.0.cmp(&b.0));
            let piece = |alike: &[(_, u32)]| {
                self.piece(&slots, &alike.iter().map(|own| own.1).collect::<Vec<_>>())
            };
            let pieces: Arc<[_]> = rows.chunk_by(|a, b| a.0 == b.0).map(piece).collect();
            let size = |piece: &Piece| size_of::<Piece>() + size_of_val(&*piece.shared);
            self.split_bytes += 4 * size_of_val(&key)
                + size_of_val(&*key.1)
                + pieces.iter().map(size).sum::<usize>();
            self.splits.insert(key, Arc::clone(&pieces));
            pieces
        });
        pieces.iter().map(|piece| piece.within(whole.shared.clone())).collect()
    }

    /// The piece with these different `rows`, which are in ascending order and have values only in these `slots`.
    fn piece(&mut self, slots: &[u32], rows: &[u32]) -> Piece {
        // For each slot: the code in the first row, in how many rows it has that, and whether it has a cell in any.
        let mut tallies = vec![(0, 0, false); slots.last().map_or(0, |&last| last as usize + 1)];
        values(self.rows.get(rows[0])).for_each(|(slot, code)| tallies[slot].0 = code);
        for (slot, code) in rows.iter().flat_map(|&id| values(self.rows.get(id))) {
            let (first, count, _) = tallies[slot];
            tallies[slot] = (first, count + usize::from(code == first), true);
        }
        let is_open = |slot: u32| {
            tallies
                .get(slot as usize)
                .is_none_or(|&(_, count, has_cell)| has_cell && count < rows.len())
        };
        let (open, constant): (Vec<_>, Vec<_>) = slots.iter().partition(|&&slot| is_open(slot));
        let shared: Vec<_> =
            constant.into_iter().map(|slot| (slot as Code, tallies[slot as usize].0)).collect();
        let mut words = [&[open.len() as u32], &open[..], rows].concat();
        if shared.iter().any(|own| own.1 != 0) {
            let mut cells = Vec::new();
            for id in &mut words[1 + open.len()..] {
                cells.clear();
                cells
                    .extend(self.rows.get(*id).iter().filter(|&&cell| is_open(cell >> Code::BITS)));
                *id = self.rows.intern(&cells);
            }
        }
        Piece { shared, table: TableId(self.all.intern(&words)) }
    }
}

impl Piece {
    /// Its states, where the rows that it was made of went with these `shared` values.
    fn within(&self, mut shared: Vec<Code>) -> States {
        self.shared.iter().for_each(|&(slot, code)| shared[usize::from(slot)] = code);
        States { shared, table: self.table }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_split_parts_the_states_by_what_is_read_and_their_union_is_the_whole() {
        for seed in 0..300 {
            let (mut random, mut tables) = (fastrand::Rng::with_seed(seed), Tables::default());
            let mut states: Vec<Vec<_>> = (0..random.usize(1..9))
                .map(|_| (0..4).map(|slot| random.u16(..=slot)).collect())
                .collect();
            let (whole, read) = (tables.of(states.iter().cloned()), random.u8(..16));
            states.sort_by_cached_key(|state| {
                row(state.iter().copied().enumerate()).collect::<Vec<_>>()
            });
            states.dedup();
            let listed = |tables: &Tables, set: &States| {
                (0..tables.len(set.table))
                    .map(|position| tables.state(set, position))
                    .collect::<Vec<_>>()
            };
            assert_eq!(listed(&tables, &whole), states);
            assert!(
                (0..)
                    .zip(&states)
                    .all(|(position, state)| tables.position(&whole, state) == Some(position))
            );

            let parts = tables.split(&whole, |slot| read >> slot & 1 == 1);
            for part in &parts {
                let agrees = |state: &&Vec<Code>| {
                    (0..4).all(|slot| read >> slot & 1 == 0 || state[slot] == part.shared[slot])
                };
                assert_eq!(
                    listed(&tables, part),
                    states.iter().filter(agrees).cloned().collect::<Vec<_>>()
                );
            }
            assert!(tables.union(parts) == whole, "seed {seed}");
        }
    }
}
