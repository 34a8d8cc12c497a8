//! A state with the summaries of its beliefs.

use crate::task::{Observation, Time};

/// Says that every tracker is to be updated, even one with no inputs.
pub(super) const EVERYTHING: u64 = u64::MAX;

/// Observations, oldest first. One of none stands for the outer tracker's value at that time.
pub(super) type List = Vec<Observation>;

#[derive(Clone)]
pub(super) struct Frame {
    pub row: Vec<f64>,
    pub lists: Vec<List>,
    pub time: Time,
    /// The positions of the row that were set since this was last emptied.
    pub touched: Vec<u32>,
    /// Whether a list changed since this was last reset.
    pub grown: bool,
}

impl Frame {
    /// Sets all but the first `kept` touched positions back to those of `row`, and the lists to
    /// `lists`.
    #[inline]
    pub fn rewind(&mut self, kept: usize, row: &[f64], lists: &Vec<List>) {
        for &position in &self.touched[kept..] {
            self.row[position as usize] = row[position as usize];
        }
        self.touched.truncate(kept);
        if std::mem::take(&mut self.grown) {
            self.lists.clone_from(lists);
        }
    }
    /// Sets one position of the row, and says whether that changed it.
    #[inline]
    pub fn set(&mut self, position: usize, value: f64) -> bool {
        let changed = self.row[position].to_bits() != value.to_bits();
        if changed {
            self.row[position] = value;
            self.touched.push(position as u32);
        }
        changed
    }
}
