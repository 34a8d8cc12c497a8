//! Predictions that are dear, and that many nodes of a search have in common.

use foldhash::HashMap;

use crate::belief::Locked;
use crate::search::limits::TUNING;
use crate::task::{Observation, PredictorKind, Time};

/// All that a prediction depends on.
#[derive(PartialEq, Eq, Hash)]
struct Question {
    tracker: usize,
    time: Time,
    observations: Vec<(Time, u64)>,
}

#[derive(Default)]
pub(super) struct Forecasts(Locked<HashMap<Question, f64>>);

impl Forecasts {
    /// Whether a fit of this `kind` to so many `observations` takes much longer than a lookup.
    #[inline]
    pub fn pay_for(kind: PredictorKind, observations: usize) -> bool {
        use PredictorKind::{Auto, DominantLine, Ransac, Sine, ThreeSigma};
        observations > 2 && matches!(kind, Sine | Auto | DominantLine | Ransac | ThreeSigma)
    }

    /// What `tracker` makes of its `observations` for `time`. `predict` works that out.
    pub fn get(
        &self,
        tracker: usize,
        observations: &[Observation],
        time: Time,
        predict: &dyn Fn() -> f64,
    ) -> f64 {
        let question = Question {
            tracker,
            time,
            observations: observations
                .iter()
                .map(|seen| (seen.time, seen.value.to_bits()))
                .collect(),
        };
        let known = self.0.lock().get(&question).copied();
        known.unwrap_or_else(|| {
            let (value, mut all) = (predict(), self.0.lock());
            if all.len() == TUNING.forecasts {
                all.clear();
            }
            all.insert(question, value);
            value
        })
    }
}
