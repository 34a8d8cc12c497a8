//! Sequences of states, with the actions between them.

use crate::belief::graph::InitialBeliefs;
use crate::task::{Time, VarId};

/// The states from some first time up to now, stored row by row. It is never empty.
#[derive(Clone)]
pub(crate) struct History {
    values: Vec<f64>,
    width: usize,
    /// The time of the first row, and the time after the last.
    first: usize,
    len: usize,
    /// The words of the steps that were noted, and for each its time and where its words end.
    words: Vec<u32>,
    actions: Vec<(Time, usize)>,
    /// What was believed at the first time, if what came before is forgotten.
    pub origin: Option<InitialBeliefs>,
}

impl History {
    pub fn new(initial: Vec<f64>) -> Self {
        Self::starting(Time(0), initial)
    }

    /// A history whose first `state` is that of a later `time`.
    pub fn starting(Time(first): Time, state: Vec<f64>) -> Self {
        Self {
            width: state.len(),
            values: state,
            first,
            len: first + 1,
            words: Vec::new(),
            actions: Vec::new(),
            origin: None,
        }
    }

    /// The number of states since time 0, those that it no longer has included.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn first(&self) -> Time {
        Time(self.first)
    }

    #[inline]
    pub fn now(&self) -> Time {
        Time(self.len - 1)
    }

    /// The times that it has.
    pub fn times(&self) -> impl DoubleEndedIterator<Item = Time> + use<> {
        (self.first..self.len).map(Time)
    }

    #[inline]
    pub fn get(&self, time: Time, var: VarId) -> f64 {
        self.values[(time.0 - self.first) * self.width + var.index()]
    }

    #[inline]
    pub fn row(&self, time: Time) -> &[f64] {
        &self.values[(time.0 - self.first) * self.width..][..self.width]
    }

    #[inline]
    pub fn last(&self) -> &[f64] {
        &self.values[self.values.len() - self.width..]
    }

    #[inline]
    pub fn last_mut(&mut self) -> &mut [f64] {
        let start = self.values.len() - self.width;
        &mut self.values[start..]
    }

    #[inline]
    pub fn push(&mut self, row: &[f64]) {
        self.values.extend_from_slice(row);
        self.len += 1;
    }

    /// Takes back the states from `len` on, for which no action may have been noted.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = len;
        self.values.truncate((len - self.first) * self.width);
    }

    /// Notes the actions that led to the last state. `encode` appends their words.
    #[inline]
    pub fn note_step(&mut self, encode: impl FnOnce(&mut Vec<u32>)) {
        encode(&mut self.words);
        self.actions.push((self.now(), self.words.len()));
    }

    /// The words of the actions that led to `time`, one after another.
    #[inline]
    pub fn step(&self, time: Time) -> &[u32] {
        self.noted(time).unwrap_or_default()
    }

    #[inline]
    fn noted(&self, time: Time) -> Option<&[u32]> {
        // Where each step since has an action, no search is needed.
        let guess = self.actions.len().saturating_sub(self.len - time.0);
        let position = if self.actions.get(guess)?.0 == time {
            guess
        } else {
            self.actions.binary_search_by_key(&time, |action| action.0).ok()?
        };
        let start = position.checked_sub(1).map_or(0, |before| self.actions[before].1);
        Some(&self.words[start..self.actions[position].1])
    }

    /// The history's part from `first` on.
    pub fn since(&self, first: Time) -> Self {
        let mut part = Self::starting(first, self.row(first).to_vec());
        for time in (first.0 + 1..self.len).map(Time) {
            part.push(self.row(time));
            part.note_step(|words| words.extend(self.step(time)));
        }
        part
    }
}
