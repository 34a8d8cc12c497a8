//! Bringing the cases of a summary up to date.

use smallvec::SmallVec;

use super::tracking::Tracking;
use crate::search::analysis::{Cases, Summaries, Summary, Tracker, Unknown};
use crate::search::keys::Frame;
use crate::task::{NONE, Observation, TrackerId, same};

/// An unknown that has not been observed yet.
struct Open<'a> {
    unknown: &'a Unknown,
    /// The position of its cell, and what that is under each digit.
    cell: usize,
    values: SmallVec<[f64; 16]>,
    digit: usize,
}

impl Tracking<'_> {
    /// Updates all cases but case 0, given the trackers that have just made their `first`
    /// observation.
    pub(super) fn update_cases(
        &self,
        frame: &mut Frame,
        tracker: &Tracker,
        cases: &Cases,
        first: &[TrackerId],
    ) {
        for unknown in cases.unknowns.iter().filter(|unknown| first.contains(&unknown.tracker)) {
            self.summaries.settle(frame, tracker, cases, unknown);
        }

        let mut open = SmallVec::<[Open<'_>; 4]>::new();
        for unknown in &cases.unknowns {
            let (memory, cell) = self.summaries.positions_of(unknown);
            if !frame.row[memory].is_nan() {
                continue;
            }
            let outer = &self.summaries.trackers[unknown.tracker.index()];
            let mut values = SmallVec::from_slice(&[NONE]);
            values.extend_from_slice(&unknown.values);
            if outer.droppable {
                let sighted = self.sighted(frame, outer);
                for value in &mut values[1..] {
                    if self.drops(frame, outer, *value, sighted) {
                        *value = NONE;
                    }
                }
            }
            open.push(Open { unknown, cell, values, digit: 0 });
        }

        let (mut case, mut sighted) = (0, None);
        // Counts through the digits, and ends with all of them, and so all the cells, as they were.
        'cases: loop {
            for Open { unknown, cell, values, digit } in &mut open {
                let wraps = *digit == unknown.values.len();
                case -= *digit * unknown.stride;
                *digit = if wraps { 0 } else { *digit + 1 };
                case += *digit * unknown.stride;
                let before = std::mem::replace(&mut frame.row[*cell], values[*digit]);
                if unknown.in_sight && !same(before, values[*digit]) {
                    sighted = None;
                }
                if !wraps {
                    if *sighted.get_or_insert_with(|| self.sighted(frame, tracker)) {
                        self.observe_in_case(frame, tracker, cases.first + case - 1);
                    }
                    continue 'cases;
                }
            }
            return;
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
            let prediction = self.world.signature.prediction(tracker.observer, tracker.var);
            list.drain(..prediction.window(list.len(), list.len()).next().unwrap_or(0));
            frame.grown = true;
        }
    }
}

impl Summaries {
    /// The positions of the memory and of the cell of an unknown's tracker.
    #[inline]
    fn positions_of(&self, unknown: &Unknown) -> (usize, usize) {
        match self.trackers[unknown.tracker.index()].summary {
            Summary::Last { memory, cell, .. } => (memory, cell),
            Summary::List { .. } => unreachable!("an unknown is one value"),
        }
    }

    /// Puts the cases in which `unknown` is what has been seen in the place of those in which it is
    /// never seen, and empties the others.
    fn settle(&self, frame: &mut Frame, tracker: &Tracker, cases: &Cases, unknown: &Unknown) {
        let seen = frame.row[self.positions_of(unknown).0];
        // Only hearsay can see a value out of range, in a step that is then refused.
        let Some(position) = unknown.values.iter().position(|&value| value == seen) else { return };
        let digit = 1 + position;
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
}
