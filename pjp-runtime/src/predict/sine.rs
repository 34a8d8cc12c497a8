//! The global least-squares fit of `a sin(b t + c)`.
//!
//! For a fixed frequency the best amplitude and phase have a closed form, which leaves a search
//! in one dimension.

use std::cell::RefCell;
use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use crate::task::Observation;

/// Fits whose squared errors differ by less than this share of the signal are equally good.
const TIE: f64 = 1e-10;
/// A wave this many times higher than all that was seen is a line in disguise.
const RUNAWAY: f64 = 1e4;

/// How many fits a thread remembers.
const REMEMBERED: usize = 16;

thread_local! {
    /// The latest fits, newest first. One takes hundreds of trials, and neighbouring nodes of a
    /// search ask for the same.
    static LATEST: RefCell<Vec<Remembered>> = const { RefCell::new(Vec::new()) };
}

struct Remembered {
    points: Vec<Observation>,
    known: [Option<f64>; 3],
    fit: Option<Sine>,
}

#[derive(Clone, Copy)]
pub(super) struct Sine {
    amplitude: f64,
    frequency: f64,
    phase: f64,
}

impl Sine {
    pub fn at(self, t: f64) -> f64 {
        self.amplitude * (self.frequency * t + self.phase).sin()
    }

    /// `None` if the error keeps falling as the frequency nears 0, so that no fit is the best.
    pub fn fit(points: &[Observation], known: [Option<f64>; 3]) -> Option<Self> {
        let recall = |latest: &RefCell<Vec<Remembered>>| {
            let mut latest = latest.borrow_mut();
            let position = latest.iter().position(|own| own.known == known && own.points == points);
            let own = position.map_or_else(
                || Remembered { points: points.to_vec(), known, fit: Self::search(points, known) },
                |position| latest.remove(position),
            );
            latest.truncate(REMEMBERED - 1);
            latest.insert_mut(0, own).fit
        };
        // While a thread ends, it has no memory.
        LATEST.try_with(recall).unwrap_or_else(|_| Self::search(points, known))
    }

    fn search(points: &[Observation], known: [Option<f64>; 3]) -> Option<Self> {
        let (amplitude, frequency, phase) = match known {
            [Some(amplitude), Some(frequency), Some(phase)] => {
                return Some(Self { amplitude, frequency, phase });
            }
            known => known.into(),
        };
        let signal: f64 = points.iter().map(|point| point.value.powi(2)).sum();
        let tie = TIE * signal.max(amplitude.unwrap_or(0.0).powi(2));
        let best_at = |frequency| match (amplitude, phase) {
            (None, None) => Mix::fit(points, frequency).wave(),
            (None, Some(phase)) => Self { amplitude: 1.0, frequency, phase }.scaled(points),
            (Some(amplitude), Some(phase)) => Self { amplitude, frequency, phase },
            (Some(amplitude), None) => {
                let with = |phase| Self { amplitude, frequency, phase };
                let error = |phase| with(phase).error(points);
                with(first_minimum(error, (0.0, TAU), 24, tie, f64::INFINITY))
            }
        };
        if let Some(frequency) = frequency {
            return Some(best_at(frequency));
        }

        // A known phase anchors the wave at time 0, which makes the error ripple faster.
        let origin = if phase.is_some() { 0 } else { points.first()?.time.0 };
        let span = (points.last()?.time.0 - origin).max(1);
        let lowest = 1e-4 / span as f64;
        // With many points the fit is well conditioned, and a poor valley cannot hide a good fit.
        let margin = if points.len() > 16 { signal / 4.0 } else { f64::INFINITY };
        let error = |frequency| match (amplitude, phase) {
            (None, None) => Mix::fit(points, frequency).error,
            _ => best_at(frequency).error(points),
        };
        let best = best_at(first_minimum(error, (lowest, PI), (16 * span).max(256), tie, margin));
        let runaway = amplitude.is_none() && best.amplitude.abs() > RUNAWAY * signal.sqrt();
        (best.frequency > 2.0 * lowest && !runaway).then_some(best)
    }

    /// This wave of amplitude 1 with the best amplitude.
    fn scaled(self, points: &[Observation]) -> Self {
        let pairs = points.iter().map(|point| (self.at(point.time.as_f64()), point.value));
        Self { amplitude: best_factor(pairs), ..self }
    }

    fn error(self, points: &[Observation]) -> f64 {
        points.iter().map(|point| (self.at(point.time.as_f64()) - point.value).powi(2)).sum()
    }
}

/// The best wave of one frequency, as `sine · sin(b t − turn) + cosine · cos(b t − turn)`.
///
/// The search tries hundreds of these, so each takes only one sine and cosine for each point.
struct Mix {
    frequency: f64,
    /// The sine and cosine of the turn, by which the two terms are orthogonal over the observed times.
    turn: (f64, f64),
    sine: f64,
    cosine: f64,
    error: f64,
}

impl Mix {
    fn fit(points: &[Observation], frequency: f64) -> Self {
        let mut terms: SmallVec<[(f64, f64); 8]> =
            points.iter().map(|point| (frequency * point.time.as_f64()).sin_cos()).collect();
        let doubled = terms.iter().map(|(sin, cos)| (2.0 * sin * cos, cos * cos - sin * sin));
        let turn = half_angle(doubled.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1)));
        for (sin, cos) in &mut terms {
            (*sin, *cos) = (*sin * turn.1 - *cos * turn.0, *cos * turn.1 + *sin * turn.0);
        }
        let pairs = || terms.iter().zip(points.iter().map(|point| point.value));
        let sine = best_factor(pairs().map(|(term, value)| (term.0, value)));
        let cosine = best_factor(pairs().map(|(term, value)| (term.1, value)));
        let misses = pairs().map(|(term, value)| sine * term.0 + cosine * term.1 - value);
        Self { frequency, turn, sine, cosine, error: misses.map(|miss| miss * miss).sum() }
    }

    fn wave(&self) -> Sine {
        let &Self { frequency, turn, sine, cosine, .. } = self;
        let phase = cosine.atan2(sine) - turn.0.atan2(turn.1);
        Sine { amplitude: sine.hypot(cosine), frequency, phase }
    }
}

/// The sine and cosine of half the angle of the vector `(y, x)`, give or take π.
fn half_angle((y, x): (f64, f64)) -> (f64, f64) {
    let radius = (x * x + y * y).sqrt();
    // The two are parallel, and each is taken where nothing cancels in it.
    let (sin, cos) = if x >= 0.0 { (y, radius + x) } else { (radius - x, y) };
    let length = (sin * sin + cos * cos).sqrt();
    if length > 0.0 { (sin / length, cos / length) } else { (0.0, 1.0) }
}

/// The factor that brings the first of each pair nearest to the second, or 0 if every first one vanishes.
fn best_factor(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (along, length) = pairs.fold((0.0, 0.0), |(along, length), (own, other)| {
        (along + own * other, length + own * own)
    });
    if length > 1e-16 { along / length } else { 0.0 }
}

/// The first place in `low..=high` where `error` is within `tie` of its minimum.
///
/// Samples a grid, then descends into each valley that is within `margin` of the best sample.
fn first_minimum(
    error: impl Fn(f64) -> f64,
    (low, high): (f64, f64),
    steps: usize,
    tie: f64,
    margin: f64,
) -> f64 {
    let place = |step: usize| low + (high - low) * step as f64 / steps as f64;
    let samples: Vec<f64> = (0..=steps).map(|step| error(place(step))).collect();
    let ceiling = samples.iter().copied().fold(f64::INFINITY, f64::min) + margin;
    let mut candidates = vec![(low, samples[0])];
    for (step, &sample) in samples.iter().enumerate() {
        let (left, right) = (step.saturating_sub(1), steps.min(step + 1));
        if sample <= samples[left] && sample <= samples[right] && sample <= ceiling {
            let bottom = descend(&error, place(left), place(right));
            candidates.push(if bottom.1 < sample { bottom } else { (place(step), sample) });
        }
    }
    let least = candidates.iter().map(|candidate| candidate.1).fold(f64::INFINITY, f64::min);
    candidates.iter().find(|candidate| candidate.1 <= least + tie).map_or(low, |best| best.0)
}

/// Golden-section search for the bottom of one valley, and the error there.
fn descend(error: impl Fn(f64) -> f64, mut near: f64, mut far: f64) -> (f64, f64) {
    const SECTION: f64 = 0.381_966_011_250_105;
    let mut best = near + SECTION * (far - near);
    let mut least = error(best);
    for _ in 0..56 {
        let probe = best + SECTION * (far - best);
        let there = error(probe);
        if there < least {
            (near, best, least) = (best, probe, there);
        } else {
            (near, far) = (probe, near);
        }
    }
    (best, least)
}
