//! Sequences of states.

use crate::task::{Time, VarId};

/// The states s0..sn, stored row by row. It is never empty.
#[derive(Clone, Debug)]
pub(crate) struct History {
    values: Vec<f64>,
    width: usize,
    len: usize,
}

impl History {
    pub fn new(initial: Vec<f64>) -> Self {
        Self { width: initial.len(), values: initial, len: 1 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn now(&self) -> Time {
        Time(self.len - 1)
    }

    #[inline]
    pub fn get(&self, time: Time, var: VarId) -> f64 {
        self.values[time.0 * self.width + var.index()]
    }

    #[inline]
    pub fn row(&self, time: Time) -> &[f64] {
        &self.values[time.0 * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.len).map(|time| self.row(Time(time)))
    }

    #[inline]
    pub fn last(&self) -> &[f64] {
        self.row(self.now())
    }

    #[inline]
    pub fn last_mut(&mut self) -> &mut [f64] {
        &mut self.values[(self.len - 1) * self.width..]
    }

    #[inline]
    pub fn push(&mut self, row: &[f64]) {
        self.values.extend_from_slice(row);
        self.len += 1;
    }

    #[inline]
    pub fn pop(&mut self) {
        self.truncate(self.len - 1);
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = len;
        self.values.truncate(len * self.width);
    }
}
