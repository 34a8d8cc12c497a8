//! Which parts of a frame make up its key, and in what order.

use std::ops::Range;

use super::frame::Frame;
use super::key::{Reader, put};
use crate::analysis::{Block, Orbit, Slice, Summaries, Summary};
use crate::{Observation, VarId};

/// Positions in a frame.
#[derive(Clone, Default)]
struct Section {
    cells: Vec<u32>,
    lists: Vec<u32>,
}

#[derive(Clone)]
pub(super) struct Layout {
    clocked: bool,
    fixed: Section,
    /// The sections of interchangeable objects. Sorting them merges symmetric nodes.
    orbits: Vec<Vec<Section>>,
    scratch: Vec<u8>,
    spans: Vec<Range<usize>>,
}

impl Layout {
    pub fn new(slice: &Slice, summaries: &Summaries, orbits: &[Orbit]) -> Self {
        let mut variables: Vec<bool> = slice.needs().iter().map(|need| need.is_stored()).collect();
        let mut trackers = vec![true; summaries.trackers.len()];
        for block in orbits.iter().flatten() {
            block.variables.iter().for_each(|var| variables[var.index()] = false);
            block.trackers.iter().for_each(|&tracker| trackers[tracker] = false);
        }
        let rest = Block {
            variables: (0..variables.len()).filter(|&v| variables[v]).map(VarId::new).collect(),
            trackers: (0..trackers.len()).filter(|&tracker| trackers[tracker]).collect(),
        };
        let section = |block| Section::new(block, summaries);
        Self {
            clocked: slice.clocked,
            fixed: section(&rest),
            orbits: orbits.iter().map(|orbit| orbit.iter().map(section).collect()).collect(),
            scratch: Vec::new(),
            spans: Vec::new(),
        }
    }

    pub fn is_symmetric(&self) -> bool {
        !self.orbits.is_empty()
    }

    /// Appends the key of `frame`. It is the same for symmetric frames if `canonical`.
    #[inline]
    pub fn write(&mut self, frame: &Frame, canonical: bool, key: &mut Vec<u8>) {
        if self.clocked {
            put(key, frame.time.as_f64());
        }
        self.fixed.write(frame, key);
        let Self { orbits, scratch, spans, .. } = self;
        for orbit in &*orbits {
            scratch.clear();
            spans.clear();
            for section in orbit {
                let start = scratch.len();
                section.write(frame, scratch);
                spans.push(start..scratch.len());
            }
            if canonical {
                // Sections are a few bytes long, too short for a call to `memcmp` to pay.
                spans.sort_unstable_by(|a, b| scratch[a.clone()].iter().cmp(&scratch[b.clone()]));
            }
            key.extend(spans.iter().flat_map(|span| &scratch[span.clone()]));
        }
    }

    /// Sets all that the key covers.
    #[inline]
    pub fn read(&self, key: &[u8], frame: &mut Frame) {
        let mut reader = Reader(key);
        if self.clocked {
            frame.time = reader.time();
        }
        self.fixed.read(&mut reader, frame);
        self.orbits.iter().flatten().for_each(|section| section.read(&mut reader, frame));
    }
}

impl Section {
    fn new(block: &Block, summaries: &Summaries) -> Self {
        let cells = block.variables.iter().map(|var| var.0).collect();
        let mut section = Self { cells, lists: Vec::new() };
        for &tracker in &block.trackers {
            match summaries.trackers[tracker].summary {
                Summary::Last { memory, cell, latest, .. } => {
                    let cells = [Some(memory), (cell != memory).then_some(cell), latest];
                    section.cells.extend(cells.into_iter().flatten().map(|cell| cell as u32));
                }
                Summary::List { list, .. } => section.lists.push(list as u32),
            }
        }
        section
    }

    #[inline]
    fn write(&self, frame: &Frame, key: &mut Vec<u8>) {
        for &cell in &self.cells {
            put(key, frame.row[cell as usize]);
        }
        for &list in &self.lists {
            let list = &frame.lists[list as usize];
            put(key, list.len() as f64);
            for seen in list {
                put(key, seen.time.as_f64());
                put(key, seen.value);
            }
        }
    }

    #[inline]
    fn read(&self, reader: &mut Reader<'_>, frame: &mut Frame) {
        for &cell in &self.cells {
            frame.row[cell as usize] = reader.value();
        }
        for &list in &self.lists {
            let list = &mut frame.lists[list as usize];
            list.clear();
            for _ in 0..reader.value() as usize {
                list.push(Observation { time: reader.time(), value: reader.value() });
            }
        }
    }
}
