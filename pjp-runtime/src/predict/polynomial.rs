//! Polynomials through, or near, observations.

use smallvec::{SmallVec, smallvec};

use super::least_squares;
use crate::task::Observation;

/// A polynomial in Newton's form, which keeps large times from cancelling each other out.
pub(super) struct Polynomial {
    /// From the constant up: a coefficient, and the time whose distance multiplies the rest.
    terms: SmallVec<[(f64, f64); 3]>,
}

impl Polynomial {
    #[inline]
    pub fn at(&self, t: f64) -> f64 {
        self.terms
            .iter()
            .rev()
            .fold(0.0, |rest, (coefficient, node)| coefficient + (t - node) * rest)
    }

    /// The polynomial in the distance from `centre` with these `coefficients`, from the constant up.
    pub fn around(centre: f64, coefficients: impl Iterator<Item = f64>) -> Self {
        Self { terms: coefficients.map(|coefficient| (coefficient, centre)).collect() }
    }

    /// How far `seen` lies from the curve.
    pub fn miss(&self, seen: &Observation) -> f64 {
        (self.at(seen.time.as_f64()) - seen.value).abs()
    }

    /// The polynomial of least degree through `points`. It is exact on small integers.
    pub fn through(points: &[Observation]) -> Self {
        let mut terms: SmallVec<[_; 3]> =
            points.iter().map(|point| (point.value, point.time.as_f64())).collect();
        for order in 1..terms.len() {
            for k in (order..terms.len()).rev() {
                terms[k].0 = (terms[k].0 - terms[k - 1].0) / (terms[k].1 - terms[k - order].1);
            }
        }
        Self { terms }
    }

    /// The least-squares line.
    pub fn line(points: &[Observation]) -> Option<Self> {
        if points.len() < 2 {
            return None;
        }
        // Points that lie on a line with no error at all get that line, free of rounding.
        let first = Self::through(&points[..2]);
        if points.iter().all(|point| first.miss(point) == 0.0) {
            return Some(first);
        }
        let (centre, spread) = centre_and_spread(points);
        let mean = points.iter().map(|point| point.value).sum::<f64>() / points.len() as f64;
        let rise: f64 = points.iter().map(|p| (p.time.as_f64() - centre) * (p.value - mean)).sum();
        Some(Self { terms: smallvec![(mean, centre), (rise / spread, centre)] })
    }

    /// The least-squares polynomial whose `known` coefficients, highest power first, stay fixed.
    pub fn fit(points: &[Observation], degree: usize, known: &[Option<f64>]) -> Option<Self> {
        let known = |power: usize| known.get(degree - power).copied().flatten();
        let free: Vec<usize> = (0..=degree).filter(|&power| known(power).is_none()).collect();
        if points.len() < free.len() {
            return None;
        }
        // Known coefficients are those of powers of t itself, so only a free fit may be centred.
        let centre = if free.len() > degree { centre_and_spread(points).0 } else { 0.0 };
        let mut fitted =
            Self::around(centre, (0..=degree).map(|power| known(power).unwrap_or(0.0)));
        let column = |&power: &usize| {
            points.iter().map(|point| (point.time.as_f64() - centre).powf(power as f64)).collect()
        };
        let rest = points.iter().map(|point| point.value - fitted.at(point.time.as_f64()));
        let weights = least_squares::solve(free.iter().map(column).collect(), rest.collect())?;
        for (power, weight) in free.into_iter().zip(weights) {
            fitted.terms[power].0 = weight;
        }
        Some(fitted)
    }
}

/// The mean time of `points`, and the sum of their squared distances from it.
pub(super) fn centre_and_spread(points: &[Observation]) -> (f64, f64) {
    let times = points.iter().map(|point| point.time.as_f64());
    let centre = times.clone().sum::<f64>() / points.len() as f64;
    (centre, times.map(|t| (t - centre).powi(2)).sum())
}
