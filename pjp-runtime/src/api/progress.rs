//! Telling whoever waits for an assertion that its search is still going.

use std::io::Write as _;
use std::panic::Location;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::search::{Search, Statistics};

/// After this many seconds a person wonders whether a test hangs. Each later note comes after twice as long.
const FIRST_NOTE: u64 = 20;

/// The notes about the search of one assertion.
struct Notes {
    assertion: &'static Location<'static>,
    /// The seconds after which the next is due.
    due: AtomicU64,
}

impl Notes {
    fn new(assertion: &'static Location<'static>) -> Self {
        Self { assertion, due: AtomicU64::new(FIRST_NOTE) }
    }

    /// What to say of a search with these `statistics`, if it is time to say something.
    fn next(&self, statistics: &Statistics) -> Option<String> {
        let seconds = statistics.elapsed.as_secs();
        if seconds < self.due.load(Relaxed) {
            return None;
        }
        self.due.store(2 * seconds, Relaxed);
        let ruled_out = match statistics.lower_bound.checked_sub(1) {
            _ if statistics.cost_bound > 0.0 => {
                format!("no plan costs less than {}", statistics.cost_bound)
            }
            Some(steps) => format!("no plan has {steps} or fewer steps"),
            None => "nothing is ruled out yet".to_owned(),
        };
        Some(format!(
            "note: the assertion at {} has searched for {seconds} s, and {ruled_out} ({} nodes, {} MiB)\n\
             help: with no plan it may go on until memory runs out; `search(&Search::new().time_limit(..))` takes a limit\n",
            self.assertion,
            statistics.generated,
            statistics.memory >> 20
        ))
    }
}

/// The settings for the search of the `assertion` at this place, which says so if it takes long.
pub(super) fn noting_progress(assertion: &'static Location<'static>) -> Search {
    let notes = Notes::new(assertion);
    Search::new().on_progress(move |statistics| {
        if let Some(note) = notes.next(statistics) {
            // The test harness captures `eprint!` until the test ends, and not this.
            _ = std::io::stderr().write_all(note.as_bytes());
        }
    })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_note_comes_after_twenty_seconds_and_then_ever_more_seldom() {
        let notes = Notes::new(Location::caller());
        let after = |seconds| {
            notes.next(&Statistics {
                elapsed: Duration::from_secs(seconds),
                lower_bound: 42,
                ..Statistics::default()
            })
        };
        let all = [19, 20, 39, 40, 79].map(after);
        assert_eq!(all.each_ref().map(Option::is_some), [false, true, false, true, false]);
        let first = all[1].as_deref().unwrap_or_default();
        assert!(
            first.contains("progress.rs")
                && first.contains("20 s, and no plan has 41 or fewer steps"),
            "{first}"
        );
    }
}
