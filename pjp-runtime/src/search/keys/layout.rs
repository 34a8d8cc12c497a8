//! Which parts of a frame make up its key, and in what order.
//!
//! A key starts with one byte for each position whose values fit one. A successor copies that part
//! from its parent and patches what changed. The other positions and the lists follow.

use std::ops::Range;

use super::frame::Frame;
use crate::belief::{NOTHING, PENDING, Reader, SHORT, WAITING, put, put_count};
use crate::search::analysis::{Analysis, Need, Summaries};
use crate::search::symmetry::{Block, Colouring, KeyEntry, Renaming, Symmetries};
use crate::task::{NONE, Observation, Signature, Time, VarId};

/// A position of the row that takes one byte: its distance from `low`.
#[derive(Clone, Copy)]
struct Narrow {
    position: u32,
    low: f64,
}

/// What belongs to one interchangeable object, or to none.
#[derive(Clone, Default)]
struct Section {
    /// The part's bytes in the first part of a key.
    narrow: Range<usize>,
    wide: Vec<u32>,
    lists: Vec<u32>,
    /// The bytes of its lists in the key that was last read.
    inherited: Range<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Layout {
    clocked: bool,
    narrow: Vec<Narrow>,
    /// For each position of the row, its place in `narrow`, or one past any place.
    places: Vec<u32>,
    /// The places of the real variables among those.
    real: Vec<u32>,
    fixed: Section,
    /// The sections of interchangeable objects. Sorting them merges symmetric nodes.
    orbits: Vec<Vec<Section>>,
    renamings: Vec<Renaming>,
    is_symmetric: bool,
    /// The key that was last read.
    parent: Vec<u8>,
    /// While an orbit is sorted: each section's bytes, and where they are.
    scratch: Vec<u8>,
    order: Vec<Sorted>,
}

/// A section's bytes in the scratch space, after as many of them as fit a number.
#[derive(Clone)]
struct Sorted {
    prefix: u64,
    bytes: Range<usize>,
}

impl Layout {
    pub fn new(signature: &Signature, analysis: &Analysis, symmetries: &Symmetries) -> Self {
        let (summaries, orbits) = (&analysis.summaries, &symmetries.orbits);
        let mut variables: Vec<bool> = analysis.needs().iter().map(Need::is_stored).collect();
        let mut trackers = vec![true; summaries.trackers.len()];
        for block in orbits.iter().flatten() {
            block.variables.iter().for_each(|var| variables[var.index()] = false);
            block.trackers.iter().for_each(|&tracker| trackers[tracker.index()] = false);
        }
        let rest = Block {
            variables: (0..variables.len()).filter(|&v| variables[v]).map(VarId::new).collect(),
            trackers: summaries.ids().filter(|tracker| trackers[tracker.index()]).collect(),
        };
        let mut layout = Self {
            clocked: analysis.clocked,
            places: vec![u32::MAX; summaries.width],
            ..Self::default()
        };
        let mut section = |block| layout.section(block, signature, summaries);
        let fixed = section(&rest);
        let orbits = orbits.iter().map(|orbit| orbit.iter().map(&mut section).collect()).collect();
        let real = layout.places[..variables.len()]
            .iter()
            .copied()
            .filter(|&place| place != u32::MAX)
            .collect();
        let places = |entry| layout.places_of(entry, summaries);
        let renamings = symmetries
            .relations
            .iter()
            .filter_map(|relation| Renaming::new(relation, &places))
            .collect();
        Self {
            real,
            fixed,
            orbits,
            renamings,
            is_symmetric: !symmetries.is_empty(),
            parent: vec![0; layout.narrow.len()],
            ..layout
        }
    }

    /// Where `entry` stands in a key, if all of it is in the first part.
    fn places_of(&self, entry: KeyEntry, summaries: &Summaries) -> Option<Vec<usize>> {
        let place = |position: usize| {
            Some(self.places[position] as usize).filter(|&place| place < self.narrow.len())
        };
        match entry {
            KeyEntry::Variable(var) => Some(vec![place(var.index())?]),
            KeyEntry::Tracker(position) => {
                let tracker = &summaries.trackers[position.index()];
                tracker
                    .lists()
                    .next()
                    .is_none()
                    .then(|| tracker.positions().map(place).collect())?
            }
        }
    }

    fn section(&mut self, block: &Block, signature: &Signature, summaries: &Summaries) -> Section {
        let mut section = Section { narrow: self.narrow.len()..0, ..Section::default() };
        let mut cells: Vec<_> = block.variables.iter().map(|&var| (var.index(), var)).collect();
        for tracker in block.trackers.iter().map(|&tracker| &summaries.trackers[tracker.index()]) {
            cells.extend(tracker.positions().map(|position| (position, tracker.var)));
            section.lists.extend(tracker.lists().map(|list| list as u32));
        }
        // A summary of one value holds only what was once real, so it too is in range.
        for (position, var) in cells {
            let range = signature.range(var);
            let (low, high) = range.bounds();
            if range.is_real() || high - low >= SHORT.into() {
                section.wide.push(position as u32);
            } else {
                self.places[position] = self.narrow.len() as u32;
                self.narrow.push(Narrow { position: position as u32, low });
            }
        }
        section.narrow.end = self.narrow.len();
        section
    }

    /// A number that is mostly different for keys whose real variables differ.
    pub fn world(&self, key: &[u8]) -> u64 {
        self.real.iter().fold(0, |hash: u64, &place| {
            (hash ^ u64::from(key[place as usize]))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(23)
        })
    }

    pub fn colourings(&mut self) -> Vec<&mut Colouring> {
        self.renamings.iter_mut().map(|renaming| &mut renaming.colouring).collect()
    }

    pub fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    /// Where in a key a position of the row stands and how `value` is written, if in one byte.
    #[inline]
    pub fn byte(&self, position: usize, value: f64) -> Option<(usize, u8)> {
        let place = self.places[position] as usize;
        let narrow = self.narrow.get(place)?;
        let byte = match value {
            PENDING => WAITING,
            _ if value.is_nan() => NOTHING,
            _ => (value - narrow.low) as u8,
        };
        Some((place, byte))
    }

    /// Appends the key of `frame`, which differs from the one last read only where it is
    /// marked as touched or grown. The key is the same for symmetric frames if `canonical`.
    #[inline]
    pub fn write(&mut self, frame: &Frame, canonical: bool, key: &mut Vec<u8>) {
        let start = key.len();
        key.extend_from_slice(&self.parent[..self.narrow.len()]);
        let bytes = &mut key[start..];
        for &position in &frame.touched {
            if let Some((place, byte)) = self.byte(position as usize, frame.row[position as usize])
            {
                bytes[place] = byte;
            }
        }
        for renaming in self.renamings.iter_mut().filter(|_| canonical) {
            renaming.apply(bytes);
        }
        if self.clocked {
            put_count(key, frame.time.0);
        }
        if !(self.fixed.wide.is_empty() && self.fixed.lists.is_empty()) {
            self.fixed.write(frame, &self.parent, key);
        }
        if self.orbits.is_empty() {
            return;
        }
        if canonical {
            self.write_sorted(frame, start, key);
        } else {
            self.orbits
                .iter()
                .flatten()
                .for_each(|section| section.write(frame, &self.parent, key));
        }
    }

    /// Finishes the key from `start` with the sections of each orbit in ascending order.
    fn write_sorted(&mut self, frame: &Frame, start: usize, key: &mut Vec<u8>) {
        let Self { orbits, scratch, order, parent, .. } = self;
        for orbit in &*orbits {
            scratch.clear();
            order.clear();
            for section in orbit {
                let first = scratch.len();
                // Sections are a few bytes long, too short for a call to `memcpy` to pay.
                section.narrow.clone().for_each(|place| scratch.push(key[start + place]));
                section.write(frame, parent, scratch);
                let prefix =
                    scratch[first..].iter().take(8).fold(0, |all, &b| all << 8 | u64::from(b));
                order.push(Sorted { prefix, bytes: first..scratch.len() });
            }
            let rest = |sorted: &Sorted| scratch[sorted.bytes.clone()].get(8..).unwrap_or_default();
            order.sort_unstable_by(|a, b| {
                (a.prefix, a.bytes.len())
                    .cmp(&(b.prefix, b.bytes.len()))
                    .then_with(|| rest(a).iter().cmp(rest(b)))
            });
            for (section, sorted) in orbit.iter().zip(&*order) {
                let (narrow, others) = scratch[sorted.bytes.clone()].split_at(section.narrow.len());
                section
                    .narrow
                    .clone()
                    .zip(narrow)
                    .for_each(|(place, &byte)| key[start + place] = byte);
                if !others.is_empty() {
                    key.extend_from_slice(others);
                }
            }
        }
    }

    /// Sets all that the key covers, and gives the bytes that follow that.
    #[inline]
    pub fn read<'k>(&mut self, key: &'k [u8], frame: &mut Frame) -> Reader<'k> {
        let (bytes, rest) = key.split_at(self.narrow.len());
        key.clone_into(&mut self.parent);
        for (narrow, &byte) in self.narrow.iter().zip(bytes) {
            frame.row[narrow.position as usize] = narrow.low + DISTANCES[usize::from(byte)];
        }
        let mut reader = Reader(rest);
        if self.clocked {
            frame.time = Time(reader.count());
        }
        self.fixed.read(&mut reader, key.len(), frame);
        for section in self.orbits.iter_mut().flatten() {
            section.read(&mut reader, key.len(), frame);
        }
        reader
    }
}

/// What each byte of the first part adds to its position's least value. A table has no branch to
/// mispredict.
static DISTANCES: [f64; 256] = {
    let mut distances = [0.0; 256];
    let mut byte = 0;
    while byte < SHORT {
        distances[byte as usize] = byte as f64;
        byte += 1;
    }
    distances[WAITING as usize] = PENDING;
    distances[NOTHING as usize] = NONE;
    distances
};

impl Section {
    /// Appends all but the narrow positions.
    #[inline]
    fn write(&self, frame: &Frame, parent: &[u8], key: &mut Vec<u8>) {
        for &position in &self.wide {
            put(key, frame.row[position as usize]);
        }
        if !frame.grown && !self.lists.is_empty() {
            return key.extend_from_slice(&parent[self.inherited.clone()]);
        }
        for &list in &self.lists {
            let list = &frame.lists[list as usize];
            put_count(key, list.len());
            for seen in list {
                put_count(key, seen.time.0);
                put(key, seen.value);
            }
        }
    }

    /// Reads the same, from a key of this `length`.
    #[inline]
    fn read(&mut self, reader: &mut Reader<'_>, length: usize, frame: &mut Frame) {
        for &position in &self.wide {
            frame.row[position as usize] = reader.value();
        }
        self.inherited.start = length - reader.0.len();
        for &list in &self.lists {
            let list = &mut frame.lists[list as usize];
            list.clear();
            for _ in 0..reader.count() {
                list.push(Observation { time: Time(reader.count()), value: reader.value() });
            }
        }
        self.inherited.end = length - reader.0.len();
    }
}
