//! Running sums for least squares, so that a long list of observations takes constant room and time.
//!
//! The sums are the triangular factor of a QR decomposition, which rotations update (Gentleman 1973).
//! They stand at the start of a list as entries that all have one time, which no observations do. So
//! whatever stores, compares or saves lists needs to know nothing of them.

use smallvec::SmallVec;

use super::polynomial::Polynomial;
use crate::task::{Observation, Prediction, PredictorKind, Time};

/// So many observations are kept as they are, and then all but [`KEPT`] are summed. Up to there a
/// fit is the same to the last bit as that of the whole list.
const LISTED: usize = 24;
/// The most that a predictor of fixed memory reads, should a saved list be given to one.
const KEPT: usize = 3;

/// The observations so far, for the coefficients that are not known.
struct Sums<'a> {
    prediction: &'a Prediction,
    degree: usize,
    /// The power of each unknown coefficient.
    free: SmallVec<[usize; 4]>,
    /// The time that powers are taken from. Known coefficients are those of powers of t itself.
    centre: f64,
    /// For each unknown a row of the factor, and then its part of the values.
    rows: SmallVec<[f64; 20]>,
}

/// The sums at the start of `list`, and the observations after them.
#[inline]
pub(super) fn split(list: &[Observation]) -> (&[Observation], &[Observation]) {
    let count = match list {
        [first, second, ..] if first.time == second.time => {
            list.partition_point(|seen| seen.time == first.time)
        }
        _ => 0,
    };
    list.split_at(count)
}

impl<'a> Sums<'a> {
    /// Those of `stored` and of the later `observations`, if `prediction` is by least squares.
    fn of(
        prediction: &'a Prediction,
        stored: &[Observation],
        observations: &[Observation],
    ) -> Option<Self> {
        let degree = match prediction.kind {
            PredictorKind::Regression => 1,
            PredictorKind::Polynomial(degree) => degree,
            _ => return None,
        };
        let free: SmallVec<_> =
            (0..=degree).filter(|power| prediction.known(degree - power).is_none()).collect();
        let mut sums = Self {
            prediction,
            degree,
            rows: SmallVec::from_elem(0.0, free.len() * (free.len() + 1)),
            free,
            centre: 0.0,
        };
        let is_centred = sums.free.len() > degree;
        if let Some(first) = stored.first().filter(|_| stored.len() == sums.rows.len()) {
            sums.rows = stored.iter().map(|entry| entry.value).collect();
            sums.centre = if is_centred { first.time.as_f64() } else { 0.0 };
        }
        if is_centred {
            sums.move_centre(observations.last()?.time);
        }
        for seen in observations {
            sums.add(*seen);
        }
        Some(sums)
    }

    /// Rewrites each row in powers of the distance from `time`, by repeated synthetic division.
    fn move_centre(&mut self, time: Time) {
        let shift = std::mem::replace(&mut self.centre, time.as_f64()) - time.as_f64();
        for row in self.rows.chunks_mut(self.degree + 2) {
            for lowest in 1..=self.degree {
                (lowest..=self.degree).rev().for_each(|power| row[power] += shift * row[power - 1]);
            }
        }
    }

    fn known(&self) -> Polynomial {
        Polynomial::around(
            self.centre,
            (0..=self.degree)
                .map(|power| self.prediction.known(self.degree - power).unwrap_or(0.0)),
        )
    }

    fn add(&mut self, Observation { time, value }: Observation) {
        let powers = self
            .free
            .iter()
            .map(|&power| (time.as_f64() - self.centre).powi(i32::from(power as u8)));
        let rest = if self.free.len() > self.degree {
            value
        } else {
            value - self.known().at(time.as_f64())
        };
        let mut new: SmallVec<[f64; 5]> = powers.chain([rest]).collect();
        for (pivot, row) in self.rows.chunks_mut(new.len()).enumerate() {
            let length = (row[pivot] * row[pivot] + new[pivot] * new[pivot]).sqrt();
            if length > 0.0 {
                let (cos, sin) = (row[pivot] / length, new[pivot] / length);
                for (kept, added) in row[pivot..].iter_mut().zip(&mut new[pivot..]) {
                    (*kept, *added) = (cos * *kept + sin * *added, cos * *added - sin * *kept);
                }
            }
        }
    }

    fn solve(&self) -> Polynomial {
        let count = self.free.len();
        let mut weights: SmallVec<[f64; 4]> = SmallVec::from_elem(0.0, count);
        for (pivot, row) in self.rows.chunks(count + 1).enumerate().rev() {
            let explained: f64 =
                row[pivot + 1..count].iter().zip(&weights[pivot + 1..]).map(|(a, b)| a * b).sum();
            weights[pivot] = (row[count] - explained) / row[pivot];
        }
        let mut weights = weights.into_iter();
        let coefficient = |power: usize| {
            self.prediction.known(self.degree - power).or_else(|| weights.next()).unwrap_or(0.0)
        };
        Polynomial::around(self.centre, (0..=self.degree).map(coefficient))
    }
}

impl Prediction {
    /// The least-squares fit of the `stored` sums and the later `observations`.
    pub(super) fn fit_sums(
        &self,
        stored: &[Observation],
        observations: &[Observation],
    ) -> Option<Polynomial> {
        Some(Sums::of(self, stored, observations)?.solve())
    }

    /// Replaces most of a long `list` by its sums, if those decide this prediction.
    #[inline]
    pub(super) fn sum_up(&self, list: &mut SmallVec<[Observation; 3]>) {
        let (stored, observations) = split(list);
        if observations.len() > LISTED {
            let summed = &observations[..observations.len() - KEPT];
            let Some(sums) = Sums::of(self, stored, summed) else { return };
            let (time, kept) = (summed[summed.len() - 1].time, list.len() - KEPT);
            *list = sums
                .rows
                .iter()
                .map(|&value| Observation { time, value })
                .chain(list[kept..].iter().copied())
                .collect();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::task::Range;

    #[test]
    fn sums_predict_as_all_observations_do_and_stay_short() {
        let kinds = [
            (PredictorKind::Regression, vec![]),
            (PredictorKind::Polynomial(0), vec![]),
            (PredictorKind::Polynomial(3), vec![]),
            (PredictorKind::Polynomial(2), vec![Some(0.001), None, None]),
        ];
        for (kind, known) in kinds {
            let prediction = Prediction { kind, known, simulates: false };
            let (mut all, mut kept) = (Vec::new(), SmallVec::new());
            for step in 0..3000_usize {
                let time = Time(1000 + 2 * step + step % 2);
                let seen = Observation {
                    time,
                    value: 0.001 * time.as_f64().powi(2) + (step * 7919 % 13) as f64,
                };
                all.push(seen);
                prediction.record(&mut kept, seen);
                if step % 97 == 50 {
                    let [whole, short] = [&all[..], &kept]
                        .map(|list| prediction.value(list, &Range::UNBOUNDED, Time(time.0 + 5)));
                    assert!(
                        (whole - short).abs() < 1e-7,
                        "{kind:?} after {step}: {whole} and {short}"
                    );
                }
            }
            assert!(kept.len() < 2 * LISTED);
        }
    }
}
