//! `auto`: the simplest built-in model that explains the observations.

use super::curve::{Curve, root};
use super::polynomial::Polynomial;
use super::robust;
use super::sine::Sine;
use crate::task::{Observation, PredictorKind, Range};

/// The model and its curve, or `None` for `static`.
pub(super) fn choose(seen: &[Observation], range: &Range) -> Option<(PredictorKind, Curve)> {
    let (first, last) = (seen.first()?, seen.last()?);
    let explains = |model: &dyn Fn(f64) -> f64| {
        seen.iter()
            .all(|point| (model(point.time.as_f64()) - point.value).abs() < range.precision())
    };
    if explains(&|_| last.value) {
        return None;
    }
    if let Range::Symbols(_) | Range::Boolean = range {
        let cycles = matches!(range, Range::Symbols(_))
            && explains(&|t| range.advance(first.value, t - first.time.as_f64()));
        return cycles.then_some((PredictorKind::Cycle, Curve::Cycle));
    }

    // In the order of their number of coefficients. Two observations are enough for the line,
    // and three for the parabola, so the sine is tried only from the fourth on.
    let power = || {
        let base =
            [root(last), -root(last)].into_iter().find(|base| explains(&|t| base.powf(t)))?;
        Some((PredictorKind::Power, Curve::Power(base)))
    };
    let polynomial = |kind, fitted: Option<Polynomial>| {
        let fitted = fitted.filter(|fitted| explains(&|t| fitted.at(t)))?;
        Some((kind, Curve::Polynomial(fitted)))
    };
    let sine = || {
        let wave = Sine::fit(seen, [None; 3]).filter(|wave| explains(&|t| wave.at(t)))?;
        Some((PredictorKind::Sine, Curve::Sine(wave)))
    };
    let robust = || {
        let trusted = robust::inliers(PredictorKind::Ransac, seen, range.precision());
        Some((PredictorKind::Ransac, Curve::Polynomial(Polynomial::line(&trusted)?)))
    };
    power()
        .or_else(|| polynomial(PredictorKind::Line, Polynomial::line(seen)))
        .or_else(|| polynomial(PredictorKind::Parabola, Polynomial::fit(seen, 2, &[])))
        .or_else(sine)
        .or_else(robust)
}
