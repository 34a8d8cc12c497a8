//! Reading a lower bound on the steps left straight from a key.

use super::layout::Layout;
use crate::search::bound::{DEAD, Database, ORDERS};

/// The most entries of one table.
const MAX_ENTRIES: usize = 1 << 18;
/// What a byte that no state of the projection has adds to an index. It is past any table.
const UNSEEN: u32 = 1 << 24;

/// A database as a dense table.
struct Table {
    /// Each byte of a key that it looks at, with what each value of that byte adds to the index.
    digits: Vec<(usize, [u32; 256])>,
    shares: Vec<[u8; ORDERS]>,
}

/// A lower bound on the steps from a node to the goal. With no tables it is 0.
#[derive(Default)]
pub(crate) struct Estimator(Vec<Table>);

impl Estimator {
    pub(super) fn new(databases: &[Database], layout: &Layout) -> Self {
        Self(databases.iter().filter_map(|database| Table::new(database, layout)).collect())
    }

    pub fn is_blind(&self) -> bool {
        self.0.is_empty()
    }

    /// `None` if the goal cannot be reached.
    #[inline]
    pub fn estimate(&self, key: &[u8]) -> Option<u32> {
        let mut sums = [0_u8; ORDERS];
        for table in &self.0 {
            let index: u32 =
                table.digits.iter().map(|(place, digit)| digit[usize::from(key[*place])]).sum();
            // Sorting a node's symmetric parts can give a state that the projection never met.
            let Some(shares) = table.shares.get(index as usize) else { continue };
            if shares[0] == DEAD {
                return None;
            }
            sums = std::array::from_fn(|order| sums[order].saturating_add(shares[order]));
        }
        sums.into_iter().max().map(u32::from)
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|table| size_of_val(&*table.digits) + size_of_val(&*table.shares)).sum()
    }
}

impl Table {
    fn new(database: &Database, layout: &Layout) -> Option<Self> {
        let mut digits = Vec::new();
        let mut indices = vec![0; database.entries.len()];
        let mut stride = 1;
        for (position, &cell) in database.cells.iter().enumerate() {
            let (mut digit, mut next, mut place) = ([UNSEEN; 256], 0, 0);
            for ((values, _), index) in database.entries.iter().zip(&mut indices) {
                let byte;
                (place, byte) = layout.byte(cell, values[position])?;
                if digit[usize::from(byte)] == UNSEEN {
                    digit[usize::from(byte)] = next;
                    next += stride;
                }
                *index += digit[usize::from(byte)] as usize;
            }
            stride = Some(next).filter(|&entries| entries as usize <= MAX_ENTRIES)?;
            digits.push((place, digit));
        }
        let mut shares = vec![[0; ORDERS]; stride as usize];
        indices
            .into_iter()
            .zip(&database.entries)
            .for_each(|(index, entry)| shares[index] = entry.1);
        Some(Self { digits, shares })
    }
}
