//! Preserving, Recursive and Reconstructive Consistency.

use std::fmt;

use crate::task::{DEFAULT_TOLERANCE, Observation, Prediction, Predictor, Range, Time};

const LONGEST: usize = 6;
const VALUES: [f64; 3] = [1.0, 2.0, 4.0];

/// A property of a predictive retrieval function.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Consistency<'a> {
    /// At the time of an observation, it gives the observed value.
    Preserving,
    /// Adding some of its own predictions to the observations changes no prediction.
    Recursive,
    /// It predicts no value that the agent would have seen, for an agent who sees the variable
    /// exactly when this function of the time and the value is true.
    Reconstructive(&'a dyn Fn(Time, f64) -> bool),
}

impl Consistency<'_> {
    fn name(self) -> &'static str {
        match self {
            Self::Preserving => "Preserving",
            Self::Recursive => "Recursive",
            Self::Reconstructive(_) => "Reconstructive",
        }
    }
}

impl fmt::Debug for Consistency<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A case in which a predictor lacks a [`Consistency`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PredictorViolation {
    /// What the agent observed.
    pub observations: Vec<Observation>,
    /// For Recursive Consistency, the predictions that were added to the observations.
    pub added: Vec<Observation>,
    /// The time at which it goes wrong.
    pub time: Time,
    /// What it should have given. `None` where any value that goes unseen would do.
    pub expected: Option<f64>,
    /// What it gave.
    pub found: Option<f64>,
    property: &'static str,
}

/// Checks `predictor`, with these `known` coefficients, on every sequence of up to six times with
/// the values 1, 2 and 4 or a gap. Where it answers `None`, `static` answers, as in a task.
///
/// # Errors
///
/// The counterexample with the fewest times.
pub fn check_predictor(
    predictor: &impl Predictor,
    known: &[Option<f64>],
    consistency: Consistency<'_>,
) -> Result<(), PredictorViolation> {
    let predict = |observations: &[Observation], time| {
        let fallback = || Prediction::default().value(observations, &Range::UNBOUNDED, time);
        let value = predictor.predict(observations, known, time).filter(|value| value.is_finite());
        Some(value.unwrap_or_else(fallback)).filter(|value| !value.is_nan())
    };
    for length in 1..=LONGEST {
        let choices = VALUES.len() + 1;
        for code in 0..choices.pow(length as u32) {
            let choice = |time: usize| (code / choices.pow(time as u32) % choices).checked_sub(1);
            let sequence: Vec<_> =
                (0..length).map(|time| choice(time).map(|c| VALUES[c])).collect();
            check(&sequence, &predict, consistency)?;
        }
    }
    Ok(())
}

fn check(
    sequence: &[Option<f64>],
    predict: &dyn Fn(&[Observation], Time) -> Option<f64>,
    consistency: Consistency<'_>,
) -> Result<(), PredictorViolation> {
    let times = || (0..sequence.len()).map(Time);
    let observed = |value: &dyn Fn(Time) -> Option<f64>| -> Vec<Observation> {
        times().filter_map(|time| Some(Observation { time, value: value(time)? })).collect()
    };
    let observations = observed(&|time| sequence[time.0]);
    let predicted: Vec<_> = times().map(|time| predict(&observations, time)).collect();
    let violation = |added, time, expected, found| {
        let (observations, property) = (observations.clone(), consistency.name());
        Err(PredictorViolation { observations, added, time, expected, found, property })
    };
    match consistency {
        Consistency::Preserving => {
            let missed = |seen: &&Observation| differ(Some(seen.value), predicted[seen.time.0]);
            if let Some(seen) = observations.iter().find(missed) {
                return violation(Vec::new(), seen.time, Some(seen.value), predicted[seen.time.0]);
            }
        }
        Consistency::Recursive => {
            let gaps = times().filter(|t| sequence[t.0].is_none()).fold(0, |set, t| set | 1 << t.0);
            for chosen in (1..=gaps).filter(|chosen: &u32| chosen & !gaps == 0) {
                let extra = |time: Time| predicted[time.0].filter(|_| chosen >> time.0 & 1 == 1);
                let fuller = observed(&|time| sequence[time.0].or(extra(time)));
                for time in times().filter(|&time| gaps >> time.0 & 1 == 1 && extra(time).is_none())
                {
                    let again = predict(&fuller, time);
                    if differ(again, predicted[time.0]) {
                        return violation(observed(&extra), time, predicted[time.0], again);
                    }
                }
            }
        }
        Consistency::Reconstructive(sees) => {
            // The premise: some sequence of values gives the agent exactly these observations.
            let possible = times().all(|time| match sequence[time.0] {
                Some(value) => sees(time, value),
                None => VALUES.iter().any(|&value| !sees(time, value)),
            });
            for time in times().filter(|time| possible && sequence[time.0].is_none()) {
                if predicted[time.0].is_some_and(|value| sees(time, value)) {
                    return violation(Vec::new(), time, None, predicted[time.0]);
                }
            }
        }
    }
    Ok(())
}

fn differ(a: Option<f64>, b: Option<f64>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => (a - b).abs() >= DEFAULT_TOLERANCE * a.abs().max(1.0),
        _ => a.is_some() != b.is_some(),
    }
}

impl fmt::Display for PredictorViolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |points: &[Observation]| {
            let points: Vec<_> =
                points.iter().map(|p| format!("{} at {}", p.value, p.time)).collect();
            format!("[{}]", points.join(", "))
        };
        write!(f, "{} Consistency fails: from {}", self.property, list(&self.observations))?;
        if !self.added.is_empty() {
            write!(f, " and its own predictions {}", list(&self.added))?;
        }
        let found = self.found.map_or_else(|| "none".to_owned(), |value| value.to_string());
        write!(f, " it predicts {found} at {}, ", self.time)?;
        match self.expected {
            Some(expected) => write!(f, "not {expected}"),
            None if self.added.is_empty() => f.write_str("which the agent would have seen"),
            None => f.write_str("not none"),
        }
    }
}

impl std::error::Error for PredictorViolation {}
