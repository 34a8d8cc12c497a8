//! The states of a projection.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::speakers::ValueSet;
use crate::search::analysis::Bits;

/// A state of a projection, or a part of one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// The values of the pattern's cells, variables first.
    pub values: SmallVec<[Bits; 12]>,
    /// What the outsiders may have seen last.
    pub seen: ValueSet,
}

impl State {
    pub fn of(row: &[f64], cells: &[usize], seen: ValueSet) -> Self {
        let mut values = SmallVec::from_elem(Bits::of(0.0), cells.len());
        values.iter_mut().zip(cells).for_each(|(bits, &cell)| *bits = Bits::of(row[cell]));
        Self { values, seen }
    }

    pub fn load(&self, row: &mut [f64], cells: &[usize]) {
        cells.iter().zip(&self.values).for_each(|(&cell, bits)| row[cell] = bits.get());
    }
}

/// Distinct states, numbered in the order in which they came.
#[derive(Default)]
pub(super) struct States {
    pub all: Vec<State>,
    numbers: HashMap<State, u32>,
}

impl States {
    /// The number of `state`, and whether it is new.
    pub fn number(&mut self, state: &State) -> (u32, bool) {
        if let Some(&number) = self.numbers.get(state) {
            return (number, false);
        }
        let number = self.all.len() as u32;
        self.numbers.insert(state.clone(), number);
        self.all.push(state.clone());
        (number, true)
    }

    /// The number of `state`. Real outsiders forget, so it comes with every subset of what they saw.
    pub fn with_subsets(&mut self, state: &State) -> u32 {
        let (number, is_new) = self.number(state);
        for seen in (0..state.seen).filter(|subset| is_new && subset & !state.seen == 0) {
            self.number(&State { values: state.values.clone(), seen });
        }
        number
    }
}
