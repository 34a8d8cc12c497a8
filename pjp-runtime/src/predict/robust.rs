//! Telling the observations on a line from the outliers.

use super::polynomial::{Polynomial, centre_and_spread};
use crate::task::{Observation, PredictorKind, SLACK};

/// `ransac` tries every pair among this many observations, spread evenly over all of them.
const SAMPLE: usize = 32;

/// The observations that `kind` draws its line through. Other predictors trust them all.
pub(super) fn inliers(
    kind: PredictorKind,
    observations: &[Observation],
    precision: f64,
) -> Vec<Observation> {
    match kind {
        _ if observations.len() < 3 => observations.to_vec(),
        PredictorKind::DominantLine => dominant(observations),
        PredictorKind::Ransac => consensus(observations, precision),
        PredictorKind::ThreeSigma => within_three_sigma(observations, precision),
        _ => observations.to_vec(),
    }
}

/// The largest set of collinear observations. On a tie, the one with the latest pair.
fn dominant(observations: &[Observation]) -> Vec<Observation> {
    // A line is found from its last point, as a run of equal slopes to earlier ones.
    let mut best: Vec<usize> = Vec::new();
    let mut slopes = Vec::new();
    for (last, to) in observations.iter().enumerate().rev() {
        if last < best.len() {
            break;
        }
        let slope = |from: &Observation| (to.value - from.value) / (to.time.0 - from.time.0) as f64;
        slopes.clear();
        slopes.extend(observations[..last].iter().map(slope).zip(0..));
        slopes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let lines = slopes.chunk_by(|a, b| b.0 - a.0 <= SLACK * a.0.abs().max(1.0));
        let line = lines.max_by_key(|line| (line.len(), line.iter().map(|point| point.1).max()));
        if let Some(line) = line.filter(|line| line.len() >= best.len()) {
            best = line.iter().map(|point| point.1).chain([last]).collect();
        }
    }
    best.sort_unstable();
    best.into_iter().map(|position| observations[position]).collect()
}

/// The observations near the line, through a pair of them, that a majority lies closest to.
fn consensus(observations: &[Observation], precision: f64) -> Vec<Observation> {
    let count = observations.len();
    let sample: Vec<_> = observations.iter().rev().step_by(count.div_ceil(SAMPLE)).collect();
    let mut misses = Vec::with_capacity(count);
    let mut best = (f64::INFINITY, Polynomial::through(&observations[count - 2..]));
    for (position, &later) in sample.iter().enumerate() {
        for &earlier in &sample[position + 1..] {
            let line = Polynomial::through(&[*earlier, *later]);
            misses.clear();
            misses.extend(observations.iter().map(|seen| line.miss(seen)));
            let median = *misses.select_nth_unstable_by(count / 2, f64::total_cmp).1;
            if median < best.0 - SLACK {
                best = (median, line);
            }
        }
    }
    // 1.4826 times the median miss estimates the standard deviation of normal noise.
    let threshold = (2.5 * 1.4826 * best.0).max(precision);
    observations.iter().filter(|seen| best.1.miss(seen) <= threshold).copied().collect()
}

/// Removes the worst observation while it is over three standard errors from the others' line.
fn within_three_sigma(observations: &[Observation], precision: f64) -> Vec<Observation> {
    let mut kept = observations.to_vec();
    // The others need a third point to have a spread at all.
    while let Some(line) = Polynomial::line(&kept).filter(|_| kept.len() > 3) {
        let count = kept.len() as f64;
        let (centre, spread) = centre_and_spread(&kept);
        let error: f64 = kept.iter().map(|seen| line.miss(seen).powi(2)).sum();
        let slack =
            |seen: &Observation| 1.0 - 1.0 / count - (seen.time.as_f64() - centre).powi(2) / spread;
        // What leaving an observation out takes off the squared error.
        let gains = kept.iter().map(|seen| line.miss(seen).powi(2) / slack(seen)).enumerate();
        let Some((worst, gain)) = gains.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        let variance = (error - gain).max(0.0) / (count - 3.0);
        if gain > 9.0 * variance && line.miss(&kept[worst]) / slack(&kept[worst]) > precision {
            kept.remove(worst);
        } else {
            break;
        }
    }
    kept
}
