//! Bringing the cases of a summary up to date.

use smallvec::SmallVec;

use super::frame::Frame;
use super::tracking::Tracking;
use crate::search::analysis::{Cases, Summary, Tracker, Unknown};
use crate::task::{Concrete, Domain, NONE, Observation, same};

impl<D: Domain> Tracking<'_, D> {
    /// Updates all cases but case 0, given the trackers that have just made their `first`
    /// observation. Says whether case 0 has been replaced by another.
    pub(super) fn update_cases(
        &self,
        frame: &mut Frame,
        tracker: &Tracker,
        cases: &Cases,
        first: &[usize],
    ) -> bool {
        let mut settled = false;
        for unknown in cases.unknowns.iter().filter(|unknown| first.contains(&unknown.tracker)) {
            self.settle(frame, tracker, cases, unknown);
            settled = true;
        }
        let is_open = |unknown: &&Unknown| frame.row[self.positions_of(unknown).0].is_nan();
        let open: SmallVec<[&Unknown; 4]> = cases.unknowns.iter().filter(is_open).collect();
        // What each open cell is under each digit.
        let cells = |unknown: &&Unknown| {
            let outer = &self.summaries.trackers[unknown.tracker];
            let sighted = outer.droppable && self.sighted(frame, outer);
            let cell = |&value: &f64| {
                if outer.droppable && self.drops(frame, outer, value, sighted) {
                    NONE
                } else {
                    value
                }
            };
            [NONE]
                .into_iter()
                .chain(unknown.values.iter().map(cell))
                .collect::<SmallVec<[f64; 16]>>()
        };
        let cells: SmallVec<[_; 4]> = open.iter().map(cells).collect();

        let mut digits: SmallVec<[usize; 4]> = open.iter().map(|_| 0).collect();
        let (mut case, mut sighted) = (0, None);
        // Counts through the digits, and ends with all of them, and so all the cells, as they were.
        'cases: loop {
            for (position, unknown) in open.iter().enumerate() {
                let wraps = digits[position] == unknown.values.len();
                case -= digits[position] * unknown.stride;
                digits[position] = if wraps { 0 } else { digits[position] + 1 };
                case += digits[position] * unknown.stride;
                let before = std::mem::replace(
                    &mut frame.row[self.positions_of(unknown).1],
                    cells[position][digits[position]],
                );
                if unknown.in_sight && !same(before, cells[position][digits[position]]) {
                    sighted = None;
                }
                if !wraps {
                    if *sighted.get_or_insert_with(|| self.sighted(frame, tracker)) {
                        self.observe_in_case(frame, tracker, cases.first + case - 1);
                    }
                    continue 'cases;
                }
            }
            return settled;
        }
    }

    /// The positions of the memory and of the cell of an unknown's tracker.
    #[inline]
    fn positions_of(&self, unknown: &Unknown) -> (usize, usize) {
        match self.summaries.trackers[unknown.tracker].summary {
            Summary::Last { memory, cell, .. } => (memory, cell),
            Summary::List { .. } => unreachable!("an unknown is one value"),
        }
    }

    /// Puts the cases in which `unknown` is what has been seen in the place of those in which it is
    /// never seen, and empties the others.
    fn settle(&self, frame: &mut Frame, tracker: &Tracker, cases: &Cases, unknown: &Unknown) {
        let seen = frame.row[self.positions_of(unknown).0];
        let digit = 1 + unknown
            .values
            .iter()
            .position(|&value| value == seen)
            .expect("a real value is in range");
        let own = |case: usize| case / unknown.stride % (unknown.values.len() + 1);
        for case in (0..cases.count).filter(|&case| own(case) == 0) {
            let place =
                |first: usize, case: usize| if case == 0 { first } else { cases.first + case - 1 };
            for other in 1..=unknown.values.len() {
                let from = cases.first + case + other * unknown.stride - 1;
                match tracker.summary {
                    Summary::Last { memory, .. } => {
                        if other == digit {
                            frame.set(place(memory, case), frame.row[from]);
                        }
                        frame.set(from, NONE);
                    }
                    Summary::List { list, .. } => {
                        let taken = std::mem::take(&mut frame.lists[from]);
                        if other == digit {
                            frame.lists[place(list, case)] = taken;
                        }
                        frame.grown = true;
                    }
                }
            }
        }
    }

    /// Notes a sighting in the case whose position or list is `place`.
    #[inline]
    fn observe_in_case(&self, frame: &mut Frame, tracker: &Tracker, place: usize) {
        let value = self.at(frame, tracker.parent).read(tracker.var);
        if value.is_nan() {
            return;
        }
        if let Summary::Last { .. } = tracker.summary {
            frame.set(place, value);
        } else {
            let list = &mut frame.lists[place];
            list.push(Observation { time: frame.time, value });
            let prediction = self.world.prediction(tracker.observer, tracker.var);
            list.drain(..prediction.window(list.len(), list.len()).next().unwrap_or(0));
            frame.grown = true;
        }
    }
}
