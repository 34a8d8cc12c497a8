//! Which predictor a rule names, and what a predictor is given.

use super::ids::Time;

/// A value that an agent saw, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Observation {
    /// When it was seen.
    pub time: Time,
    /// What was seen.
    pub value: f64,
}

/// A predictor written in Rust.
///
/// Every `fn(&[Observation], &[Option<f64>], Time) -> Option<f64>` is one. It must give the same
/// answer whenever it is asked the same question.
#[diagnostic::on_unimplemented(
    note = "a predictor is a `fn(&[pjp::Observation], &[Option<f64>], pjp::Time) -> Option<f64>`, or a value of a type that implements `pjp::Predictor`"
)]
pub trait Predictor {
    /// The value at `time`, or `None` to answer as `static` does.
    ///
    /// `observations` are all that the agent made, oldest first. They may be empty, and may be
    /// later than `time`. `known` is the rule's second bracket.
    fn predict(
        &self,
        observations: &[Observation],
        known: &[Option<f64>],
        time: Time,
    ) -> Option<f64>;
}

impl<F: Fn(&[Observation], &[Option<f64>], Time) -> Option<f64>> Predictor for F {
    fn predict(
        &self,
        observations: &[Observation],
        known: &[Option<f64>],
        time: Time,
    ) -> Option<f64> {
        self(observations, known, time)
    }
}

/// Which predictor a rule names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PredictorKind {
    /// `static`
    #[default]
    Static,
    /// `1st_poly`
    Line,
    /// `2nd_poly`
    Parabola,
    /// `power`
    Power,
    /// `sin`
    Sine,
    /// `linear_reg`
    Regression,
    /// `dom_1st_poly`
    DominantLine,
    /// `mod_1st`
    Cycle,
    /// `ransac`
    Ransac,
    /// `three_sigma`
    ThreeSigma,
    /// `(poly degree)`
    Polynomial(usize),
    /// `auto`
    Auto,
    /// A [`Predictor`], by its number in the domain.
    Custom(u32),
}

impl PredictorKind {
    /// The built-in predictors that take no parameter.
    pub const BUILT_IN: [Self; 11] = [
        Self::Static,
        Self::Line,
        Self::Parabola,
        Self::Power,
        Self::Sine,
        Self::Regression,
        Self::DominantLine,
        Self::Cycle,
        Self::Ransac,
        Self::ThreeSigma,
        Self::Auto,
    ];

    /// Its name in the language.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Static => "static",
            Self::Line => "1st_poly",
            Self::Parabola => "2nd_poly",
            Self::Power => "power",
            Self::Sine => "sin",
            Self::Regression => "linear_reg",
            Self::DominantLine => "dom_1st_poly",
            Self::Cycle => "mod_1st",
            Self::Ransac => "ransac",
            Self::ThreeSigma => "three_sigma",
            Self::Polynomial(_) => "poly",
            Self::Auto => "auto",
            Self::Custom(_) => "custom",
        }
    }

    /// The number of coefficients that may be known, where it is fixed.
    #[must_use]
    pub fn arity(self) -> Option<usize> {
        match self {
            Self::Power => Some(1),
            Self::Line => Some(2),
            Self::Parabola | Self::Sine => Some(3),
            Self::Polynomial(degree) => Some(degree + 1),
            Self::Custom(_) => None,
            _ => Some(0),
        }
    }
}

/// A predictor and the coefficients that its agents know.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prediction {
    /// The predictor.
    pub kind: PredictorKind,
    /// One entry for each coefficient, or none at all if nothing is known.
    pub known: Vec<Option<f64>>,
    /// Whether it is `process`. Its `kind` is then `static`, which is what answers under the
    /// semantics that run no process on a belief.
    pub simulates: bool,
}

impl Prediction {
    /// The coefficient at `position`, if the agents know it.
    pub(crate) fn known(&self, position: usize) -> Option<f64> {
        self.known.get(position).copied().flatten()
    }

    /// The number of coefficients left to learn.
    pub(crate) fn unknowns(&self) -> usize {
        self.kind.arity().unwrap_or(0).saturating_sub(self.known.iter().flatten().count())
    }

    /// Whether it answers at every time or at none. Only with no observation can that fail: for
    /// the user's code, and where a fully known curve overflows.
    pub(crate) fn is_all_or_nothing(&self) -> bool {
        let fully_known = !self.known.is_empty() && self.unknowns() == 0;
        !fully_known && !matches!(self.kind, PredictorKind::Custom(_))
    }
}
