//! Reading a lower bound on the steps left straight from a key.

use super::gaps::Gap;
use super::patterns::{DEAD, Database, Databases, ORDERS};
use crate::search::keys::Layout;
use crate::search::limits::TUNING;
use crate::task::{NONE, Signature, VarId};

/// What a byte that no state of the projection has adds to an index. It is past any table.
const UNSEEN: u32 = 1 << 24;

/// A byte of a key, with what each of its values gives to an index.
struct Digit {
    place: usize,
    weights: [u32; 256],
}

impl Digit {
    #[inline]
    fn of(&self, key: &[u8]) -> u32 {
        self.weights[usize::from(key[self.place])]
    }
}

/// A database as a dense table.
struct Table {
    /// What the outsiders last saw. The union of these is the lowest bits of the index.
    memories: Vec<Digit>,
    /// The cells, whose sum is the rest of it.
    digits: Vec<Digit>,
    shares: Vec<[u8; ORDERS]>,
}

/// A [`Gap`], whose digits add up to a position in its steps.
struct GapTable {
    digits: Vec<Digit>,
    steps: Vec<u8>,
}

impl GapTable {
    fn new(Gap { terms, steps }: Gap, signature: &Signature, layout: &Layout) -> Option<Self> {
        let digit = |&(var, is_subtracted): &(VarId, bool)| {
            let ((low, high), (place, _)) =
                (signature.range(var).bounds(), layout.byte(var.index(), NONE)?);
            let weight = |byte: usize| if is_subtracted { (high - low) as usize - byte.min((high - low) as usize) } else { byte } as u32;
            Some(Digit { place, weights: std::array::from_fn(weight) })
        };
        Some(Self { digits: terms.iter().map(digit).collect::<Option<_>>()?, steps })
    }

    #[inline]
    fn of(&self, key: &[u8]) -> u8 {
        self.steps
            .get(self.digits.iter().map(|digit| digit.of(key)).sum::<u32>() as usize)
            .copied()
            .unwrap_or(0)
    }
}

/// A lower bound on the steps from a node to the goal. With no tables it is 0.
#[derive(Default)]
pub(crate) struct Heuristic {
    tables: Vec<Table>,
    gaps: Vec<GapTable>,
    /// How many steps too many the tables count, if their costs were shifted.
    excess: Option<Digit>,
}

impl Heuristic {
    pub fn new(
        Databases { all, potential }: &Databases,
        gaps: Vec<Gap>,
        signature: &Signature,
        layout: &Layout,
    ) -> Self {
        let tables: Vec<_> = all.iter().filter_map(|one| Table::new(one, layout)).collect();
        let excess = potential.as_ref().filter(|_| !tables.is_empty()).map(|fact| {
            match layout.byte(fact.var.index(), fact.value) {
                Some((place, byte)) => {
                    Digit { place, weights: std::array::from_fn(|own| (own == byte.into()).into()) }
                }
                // Where the fact cannot be read from one byte, it is taken to hold.
                None => Digit { place: 0, weights: [1; 256] },
            }
        });
        Self {
            tables,
            gaps: gaps
                .into_iter()
                .filter_map(|gap| GapTable::new(gap, signature, layout))
                .collect(),
            excess,
        }
    }

    pub fn has_patterns(&self) -> bool {
        !self.tables.is_empty()
    }

    pub fn is_shifted(&self) -> bool {
        self.excess.is_some()
    }

    pub fn has_outsiders(&self) -> bool {
        self.tables.iter().any(|table| !table.memories.is_empty())
    }

    pub fn has_gaps(&self) -> bool {
        !self.gaps.is_empty()
    }

    pub fn is_blind(&self) -> bool {
        self.tables.is_empty() && self.gaps.is_empty()
    }

    /// `None` if the goal cannot be reached.
    #[inline]
    pub fn estimate(&self, key: &[u8]) -> Option<u32> {
        let mut sums = [0_u8; ORDERS];
        for table in &self.tables {
            let seen = table.memories.iter().fold(0, |all, memory| all | memory.of(key));
            let index = table.digits.iter().fold(seen, |sum, digit| sum + digit.of(key));
            // Sorting a node's symmetric parts can give a state that the projection never met.
            let Some(shares) = table.shares.get(index as usize) else { continue };
            if shares[0] == DEAD {
                return None;
            }
            sums = std::array::from_fn(|order| sums[order].saturating_add(shares[order]));
        }
        let excess = self.excess.as_ref().map_or(0, |digit| digit.of(key));
        let by_gaps = self.gaps.iter().map(|gap| gap.of(key)).max().unwrap_or(0);
        sums.into_iter().max().map(|sum| u32::from(sum).saturating_sub(excess).max(by_gaps.into()))
    }

    pub fn bytes(&self) -> usize {
        let bytes = |Table { memories, digits, shares }: &Table| {
            (memories.len() + digits.len()) * size_of::<Digit>() + size_of_val(&**shares)
        };
        self.tables.iter().map(bytes).sum()
    }
}

impl Table {
    fn new(database: &Database, layout: &Layout) -> Option<Self> {
        let (mut memories, mut stride) = (Vec::new(), 1);
        for outsiders in &database.outsiders {
            for memory in outsiders.memories() {
                let (place, nothing) = layout.byte(memory, NONE)?;
                let mut weights = [UNSEEN; 256];
                weights[usize::from(nothing)] = 0;
                for &(value, bit) in &outsiders.values {
                    weights[usize::from(layout.byte(memory, value)?.1)] = bit.into();
                }
                memories.push(Digit { place, weights });
            }
            stride <<= outsiders.values.len();
        }

        let mut digits = Vec::new();
        let mut indices: Vec<u32> = database.entries.iter().map(|own| own.seen.into()).collect();
        for (position, &cell) in database.cells.iter().enumerate() {
            let (mut weights, mut next, mut place) = ([UNSEEN; 256], 0, 0);
            for (entry, index) in database.entries.iter().zip(&mut indices) {
                let byte;
                (place, byte) = layout.byte(cell, entry.values[position])?;
                if weights[usize::from(byte)] == UNSEEN {
                    weights[usize::from(byte)] = next;
                    next += stride;
                }
                *index += weights[usize::from(byte)];
            }
            stride = Some(next).filter(|&entries| entries as usize <= TUNING.table_entries)?;
            digits.push(Digit { place, weights });
        }
        let (mut shares, mut is_met) =
            (vec![[0; ORDERS]; stride as usize], vec![false; stride as usize]);
        for (index, entry) in indices.into_iter().map(|index| index as usize).zip(&database.entries)
        {
            let least = if std::mem::replace(&mut is_met[index], true) {
                shares[index]
            } else {
                entry.shares
            };
            shares[index] = std::array::from_fn(|order| least[order].min(entry.shares[order]));
        }
        Some(Self { memories, digits, shares })
    }
}
