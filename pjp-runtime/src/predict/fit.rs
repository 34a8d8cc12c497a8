//! Fitting a predictor to observations, and reading values from the result.

use super::curve::{Curve, root};
use super::polynomial::Polynomial;
use super::sine::Sine;
use super::window::{bracket, nearest};
use super::{auto, robust, sums};
use crate::task::{NONE, Observation, Prediction, PredictorKind, Range, Time};

/// A predictor fitted to one agent's observations of one variable.
pub(crate) struct Fit<'a> {
    curve: Curve,
    /// The predictor that answers: `static` after a fallback, and for `auto` its choice.
    model: PredictorKind,
    prediction: &'a Prediction,
    observations: &'a [Observation],
    range: &'a Range,
}

impl Prediction {
    /// The value at `time` of a built-in predictor, for a variable with this `range`.
    #[must_use]
    pub fn value(&self, observations: &[Observation], range: &Range, time: Time) -> f64 {
        self.fit(observations, range).at(time, |_, _, _| None)
    }

    /// The two most common predictors are answered in place, since a curve is dear to move.
    #[inline]
    pub(crate) fn fit<'a>(&'a self, observations: &'a [Observation], range: &'a Range) -> Fit<'a> {
        let fit = |model, curve| Fit { curve, model, prediction: self, observations, range };
        match self.kind {
            PredictorKind::Line if self.known.is_empty() && observations.len() >= 2 => {
                fit(PredictorKind::Line, Curve::Segments)
            }
            PredictorKind::Line | PredictorKind::Static if self.known.is_empty() => {
                fit(PredictorKind::Static, Curve::Steps)
            }
            _ => self.fit_any(observations, range),
        }
    }

    fn fit_any<'a>(&'a self, observations: &'a [Observation], range: &'a Range) -> Fit<'a> {
        let (stored, observations) = sums::split(observations);
        let fitted = match self.kind {
            kind if !stored.is_empty()
                && let Some(fitted) = self.fit_sums(stored, observations) =>
            {
                Some((kind, Curve::Polynomial(fitted)))
            }
            PredictorKind::Static => None,
            PredictorKind::Auto => auto::choose(observations, range),
            kind => self.curve(observations, range).map(|curve| (kind, curve)),
        };
        let (model, curve) = fitted.unwrap_or((PredictorKind::Static, Curve::Steps));
        Fit { curve, model, prediction: self, observations, range }
    }

    /// `None` if there are too few observations or the fit is degenerate.
    fn curve(&self, observations: &[Observation], range: &Range) -> Option<Curve> {
        let spare = observations.len().checked_sub(self.unknowns())?;
        let latest = &observations[spare..];
        Some(match self.kind {
            PredictorKind::Static | PredictorKind::Auto => return None,
            PredictorKind::Cycle => Curve::Cycle,
            PredictorKind::Line => match (self.known(0), self.known(1)) {
                (None, None) => Curve::Segments,
                (Some(slope), None) => Curve::Slope(slope),
                (None, Some(intercept)) => Curve::Intercept(intercept),
                (Some(_), Some(_)) => Curve::Polynomial(Polynomial::fit(&[], 1, &self.known)?),
            },
            PredictorKind::Parabola if latest.len() == 3 => {
                Curve::Polynomial(Polynomial::through(latest))
            }
            PredictorKind::Parabola => Curve::Polynomial(Polynomial::fit(latest, 2, &self.known)?),
            PredictorKind::Polynomial(degree) => {
                Curve::Polynomial(Polynomial::fit(observations, degree, &self.known)?)
            }
            PredictorKind::Power => Curve::Power(match self.known(0) {
                Some(base) => base,
                None => latest.first().filter(|seen| seen.time.0 % 2 == 1).map(root)?,
            }),
            PredictorKind::Sine => {
                Curve::Sine(Sine::fit(observations, [0, 1, 2].map(|k| self.known(k)))?)
            }
            PredictorKind::Regression => Curve::Polynomial(Polynomial::line(observations)?),
            PredictorKind::DominantLine | PredictorKind::Ransac | PredictorKind::ThreeSigma => {
                let trusted = robust::inliers(self.kind, observations, range.precision());
                Curve::Polynomial(Polynomial::line(&trusted)?)
            }
            PredictorKind::Custom(id) => Curve::Custom(id),
        })
    }
}

impl Fit<'_> {
    /// The value at `time`. An observation keeps its value. `custom` calls the user's predictor.
    #[inline]
    pub fn at(
        &self,
        time: Time,
        custom: impl FnOnce(u32, &[Observation], &[Option<f64>]) -> Option<f64>,
    ) -> f64 {
        let all = self.observations;
        let earlier = all.partition_point(|seen| seen.time <= time);
        let near = all[nearest(earlier, all.len())].first();
        let (then, remembered) = near.map_or((NONE, NONE), |seen| (seen.time.as_f64(), seen.value));
        let t = time.as_f64();
        if then == t {
            return remembered;
        }
        let predicted = self.range.stored(match &self.curve {
            Curve::Steps => return remembered,
            Curve::Cycle => self.range.advance(remembered, t - then),
            Curve::Segments => {
                let pair = &all[bracket(earlier, all.len())];
                let (t0, t1) = (pair[0].time.as_f64(), pair[1].time.as_f64());
                pair[0].value + (pair[1].value - pair[0].value) * (t - t0) / (t1 - t0)
            }
            Curve::Slope(slope) => remembered + slope * (t - then),
            Curve::Intercept(intercept) => intercept + (remembered - intercept) * t / then,
            Curve::Polynomial(polynomial) => polynomial.at(t),
            Curve::Power(base) => base.powf(t),
            Curve::Sine(sine) => sine.at(t),
            Curve::Custom(id) => custom(*id, all, &self.prediction.known).unwrap_or(NONE),
        });
        if predicted.is_nan() { remembered } else { predicted }
    }

    /// The predictor that answers.
    pub fn model(&self) -> PredictorKind {
        self.model
    }

    /// The times of the observations that the fit trusts.
    pub fn trusted(&self) -> Vec<Time> {
        let inliers = robust::inliers(self.model, self.observations, self.range.precision());
        inliers.iter().map(|seen| seen.time).collect()
    }

    /// Those of the [`trusted`](Self::trusted) times that the value at `time` rests on.
    pub fn support<'t>(&self, trusted: &'t [Time], time: Time) -> &'t [Time] {
        let (earlier, len) = (trusted.partition_point(|&seen| seen <= time), trusted.len());
        match (&self.curve, self.prediction.kind) {
            (Curve::Steps | Curve::Cycle | Curve::Slope(_) | Curve::Intercept(_), _) => {
                &trusted[nearest(earlier, len)]
            }
            (Curve::Segments, _) => &trusted[bracket(earlier, len)],
            (_, PredictorKind::Line | PredictorKind::Parabola | PredictorKind::Power) => {
                &trusted[len - self.prediction.unknowns()..]
            }
            _ => trusted,
        }
    }
}
