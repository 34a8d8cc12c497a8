//! The predictors against their definitions, and the consistency properties of each.

use std::f64::consts::PI;

use fastrand::Rng;
use pjp::laws::{Consistency, check_predictor};
use pjp::{Observation, Time};
use pjp_runtime::{Prediction, PredictorKind as Kind, Range, SymbolId};

type Point = (f64, f64);

fn predict(kind: Kind, known: &[Option<f64>], points: &[Point], t: f64) -> Option<f64> {
    let observations: Vec<_> =
        points.iter().map(|&(t, value)| Observation { time: Time(t as usize), value }).collect();
    let value = Prediction { kind, known: known.to_vec(), simulates: false }.value(
        &observations,
        &Range::UNBOUNDED,
        Time(t as usize),
    );
    Some(value).filter(|value| !value.is_nan())
}

fn nearest(points: &[Point], t: f64) -> Option<Point> {
    points.iter().rfind(|point| point.0 <= t).or(points.first()).copied()
}

fn line((t0, y0): Point, (t1, y1): Point, t: f64) -> f64 {
    y0 + (y1 - y0) / (t1 - t0) * (t - t0)
}

/// The table of `docs/semantics.md`. `None` stands for "answers as `static`".
fn definition(kind: Kind, known: &[Option<f64>], points: &[Point], t: f64) -> Option<f64> {
    let pairs = || (0..points.len()).flat_map(|j| (0..j).map(move |i| (points[i], points[j])));
    match (kind, known, points) {
        (Kind::Line, [Some(a), Some(b)], _) => Some(a * t + b),
        (Kind::Line, [Some(a), None], _) => nearest(points, t).map(|(t0, y0)| y0 + a * (t - t0)),
        (Kind::Line, [None, Some(b)], _) => {
            nearest(points, t).filter(|p| p.0 > 0.0).map(|p| line((0.0, *b), p, t))
        }
        (Kind::Line, _, [.., p, q]) => {
            let pair = points
                .windows(2)
                .find(|pair| t < pair[1].0)
                .map_or((*p, *q), |pair| (pair[0], pair[1]));
            Some(line(pair.0, pair.1, t))
        }
        (Kind::Parabola, [], [.., p, q, r]) => {
            let term = |a: &Point, b: &Point, c: &Point| {
                a.1 * (t - b.0) * (t - c.0) / ((a.0 - b.0) * (a.0 - c.0))
            };
            Some(term(p, q, r) + term(q, p, r) + term(r, p, q))
        }
        (Kind::Parabola, [Some(a), None, None], [.., p, q]) => {
            let rest = |point: &Point| (point.0, point.1 - a * point.0 * point.0);
            Some(a * t * t + line(rest(p), rest(q), t))
        }
        (Kind::Parabola, [None, Some(b), Some(c)], [.., (t0, y0)]) if *t0 > 0.0 => {
            Some((y0 - b * t0 - c) / (t0 * t0) * t * t + b * t + c)
        }
        (Kind::Power, [Some(a)], _) => Some(a.powf(t)),
        (Kind::Power, _, [.., (t0, y0)]) if t0 % 2.0 == 1.0 => {
            Some((y0.signum() * y0.abs().powf(1.0 / t0)).powf(t))
        }
        (Kind::Regression | Kind::Polynomial(1), _, [_, _, ..]) => {
            let sum = |f: fn(&Point) -> f64| points.iter().map(f).sum::<f64>();
            let (n, x, y) = (points.len() as f64, sum(|p| p.0), sum(|p| p.1));
            let slope = (n * sum(|p| p.0 * p.1) - x * y) / (n * sum(|p| p.0 * p.0) - x * x);
            Some((y - slope * x) / n + slope * t)
        }
        (Kind::DominantLine, ..) => {
            let on = |(p, q): (Point, Point), r: Point| (line(p, q, r.0) - r.1).abs() < 1e-9;
            // The pairs come in the order of the tie-break, and the last of the best wins.
            let (p, q) = pairs()
                .max_by_key(|&pair| pairs().filter(|&(r, s)| on(pair, r) && on(pair, s)).count())?;
            Some(line(p, q, t))
        }
        _ => None,
    }
}

fn some_points(random: &mut Rng, value: impl Fn(&mut Rng, f64) -> f64) -> Vec<Point> {
    let times: Vec<f64> = (0..10).filter(|_| random.bool()).map(f64::from).collect();
    times.into_iter().map(|t| (t, value(random, t))).collect()
}

#[test]
fn predictors_follow_their_definitions() {
    let cases: [(Kind, &[Option<f64>]); 13] = [
        (Kind::Static, &[]),
        (Kind::Line, &[]),
        (Kind::Line, &[Some(2.0), None]),
        (Kind::Line, &[None, Some(1.0)]),
        (Kind::Line, &[Some(2.0), Some(1.0)]),
        (Kind::Parabola, &[]),
        (Kind::Parabola, &[Some(1.0), None, None]),
        (Kind::Parabola, &[None, Some(1.0), Some(2.0)]),
        (Kind::Power, &[]),
        (Kind::Power, &[Some(2.0)]),
        (Kind::Regression, &[]),
        (Kind::Polynomial(1), &[]),
        (Kind::DominantLine, &[]),
    ];
    for seed in crate::seeds(300) {
        let mut points = some_points(&mut Rng::with_seed(seed), |random, t| {
            if random.bool() { t } else { random.i8(-3..4).into() }
        });
        points.truncate(seed as usize % 9);
        for ((kind, known), t) in
            cases.into_iter().flat_map(|case| (0..12).map(move |t| (case, f64::from(t))))
        {
            let observed = points.iter().find(|point| point.0 == t).map(|point| point.1);
            let expected = observed
                .or(definition(kind, known, &points, t))
                .or(nearest(&points, t).map(|point| point.1));
            let found = predict(kind, known, &points, t);
            let close = expected
                .zip(found)
                .map_or(expected == found, |(a, b)| (a - b).abs() < 1e-7 * a.abs().max(1.0));
            assert!(close, "{kind:?} {known:?} on {points:?} at {t}: {found:?}, not {expected:?}");
        }
    }
}

#[test]
fn the_sine_is_recovered_from_its_own_samples() {
    for seed in crate::seeds(40) {
        let mut random = Rng::with_seed(seed);
        let [a, b, c] =
            [1.0 + 9.0 * random.f64(), 0.2 + (PI - 0.4) * random.f64(), 6.0 * random.f64()];
        let wave = |t: f64| a * (b * t + c).sin();
        let points = [0.0, 1.0, 2.0, 4.0, 7.0, 8.0].map(|t| (t, wave(t)));
        for mask in 0..8 {
            let known = [0, 1, 2].map(|k| (mask >> k & 1 == 1).then_some([a, b, c][k]));
            let found = predict(Kind::Sine, &known, &points, 11.0).expect("a value");
            assert!(
                (found - wave(11.0)).abs() < 1e-5,
                "{known:?} of {a} sin({b} t + {c}): {found}"
            );
        }
    }
}

#[test]
fn the_sine_takes_the_lowest_frequency_and_gives_up_on_a_line() {
    let points = [1.0, 3.0, 5.0].map(|t: f64| (t, 8.0 * (5.0 * t + 4.0).sin()));
    assert!(
        (predict(Kind::Sine, &[], &points, 6.0).expect("a value") - 8.0 * 34_f64.sin()).abs()
            < 1e-5
    );
    assert_eq!(predict(Kind::Sine, &[], &[(1.0, 4.0), (2.0, 5.0), (3.0, 6.0)], 9.0), Some(6.0));
    assert_eq!(predict(Kind::Sine, &[], &[(1.0, 5.0), (3.0, 5.0), (5.0, 5.0)], 6.0), Some(5.0));
}

#[test]
fn robust_predictors_ignore_an_outlier_among_noisy_points() {
    for seed in crate::seeds(100) {
        let mut random = Rng::with_seed(seed);
        let mut points: Vec<_> = (0..12)
            .map(f64::from)
            .map(|t| (t, 2.0 * t + 1.0 + 0.1 * (random.f64() - 0.5)))
            .collect();
        points[random.usize(..12)].1 += 40.0;
        for kind in [Kind::Ransac, Kind::ThreeSigma] {
            let found = predict(kind, &[], &points, 14.0).expect("a value");
            assert!((found - 29.0).abs() < 0.3, "{kind:?} on {points:?}: {found}");
        }
    }
}

#[test]
fn poly_follows_a_cubic_far_from_time_zero() {
    let cubic = |t: f64| (t - 1000.0).powi(3) - 2.0 * t;
    let points = [1000.0, 1001.0, 1003.0, 1004.0, 1007.0].map(|t| (t, cubic(t)));
    assert!(
        (predict(Kind::Polynomial(3), &[], &points, 1010.0).expect("a value") - cubic(1010.0))
            .abs()
            < 1e-6
    );
    assert_eq!(predict(Kind::Polynomial(3), &[], &points[..3], 1010.0), Some(cubic(1003.0)));
}

#[test]
fn mod_1st_advances_and_rewinds() {
    let range = Range::Symbols([4, 7, 5].map(SymbolId).into());
    let seen =
        [Observation { time: Time(2), value: 7.0 }, Observation { time: Time(5), value: 4.0 }];
    let cycle = Prediction { kind: Kind::Cycle, ..Prediction::default() };
    assert_eq!(
        [0, 1, 3, 4, 6, 10].map(|t| cycle.value(&seen, &range, Time(t))),
        [5.0, 4.0, 5.0, 4.0, 7.0, 5.0]
    );
}

/// The table of consistency properties in `docs/semantics.md`.
#[test]
fn consistency_is_as_documented() {
    let holds = |kind, known: &[Option<f64>], consistency| {
        let predictor = |observations: &[Observation], known: &[Option<f64>], time| {
            Some(Prediction { kind, known: known.to_vec(), simulates: false }.value(
                observations,
                &Range::UNBOUNDED,
                time,
            ))
        };
        check_predictor(&predictor, known, consistency).is_ok()
    };
    let by_time = |time: Time, _| time.0 % 2 == 1;
    let by_value = |_, value: f64| value >= 2.0;
    let kinds = Kind::BUILT_IN
        .into_iter()
        .filter(|kind| !matches!(kind, Kind::Cycle | Kind::Sine | Kind::Auto));
    for kind in kinds.chain([Kind::Polynomial(2)]) {
        assert!(holds(kind, &[], Consistency::Preserving), "{kind:?}");
        assert!(holds(kind, &[], Consistency::Reconstructive(&by_time)), "{kind:?}");
        assert!(!holds(kind, &[], Consistency::Reconstructive(&by_value)), "{kind:?}");
    }
    let recursive = |kind: &Kind| holds(*kind, &[], Consistency::Recursive);
    let all = Kind::BUILT_IN
        .into_iter()
        .chain([Kind::Polynomial(1), Kind::Polynomial(2)])
        .filter(|kind| *kind != Kind::Cycle);
    assert_eq!(
        all.filter(recursive).collect::<Vec<_>>(),
        [Kind::Static, Kind::Line, Kind::Regression, Kind::DominantLine, Kind::Polynomial(1)]
    );
    assert!(holds(Kind::Line, &[Some(2.0), None], Consistency::Recursive));
}
