//! A state with the summaries of its beliefs.

use crate::task::{Observation, Time};

/// Observations, oldest first. One of none stands for the outer tracker's value at that time.
pub(crate) type List = Vec<Observation>;

pub(crate) struct Frame {
    pub row: Vec<f64>,
    pub lists: Vec<List>,
    pub time: Time,
    /// The positions of the row that were set since this was last emptied.
    pub touched: Vec<u32>,
    /// Whether a list changed since this was last reset.
    pub grown: bool,
}

impl Clone for Frame {
    fn clone(&self) -> Self {
        Self {
            row: self.row.clone(),
            lists: self.lists.clone(),
            touched: self.touched.clone(),
            ..*self
        }
    }

    /// The frame keeps its memory, which a derived `Clone` would not.
    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.row.clone_from(&other.row);
        self.lists.clone_from(&other.lists);
        self.touched.clone_from(&other.touched);
        (self.time, self.grown) = (other.time, other.grown);
    }
}

impl Frame {
    /// Marks every part as changed, so that a key is written whole.
    pub fn touch_everything(&mut self) {
        self.touched.clear();
        self.touched.extend(0..self.row.len() as u32);
        self.grown = true;
    }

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

    /// Sets one position of the row.
    #[inline]
    pub fn set(&mut self, position: usize, value: f64) {
        if self.row[position].to_bits() != value.to_bits() {
            self.row[position] = value;
            self.touched.push(position as u32);
        }
    }
}
