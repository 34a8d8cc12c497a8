//! How variables move, and how agents expect them to.

use super::group::Group;
use super::ids::{AgentId, Time};
use super::prediction::Prediction;

/// A kind of rule written in Rust: a variable's value as a closed form in time.
///
/// Every `fn(&[f64], Time) -> f64` is one. It must give the same answer whenever it is asked the
/// same question.
#[diagnostic::on_unimplemented(
    note = "a rule is a `fn(&[f64], pjp::Time) -> f64`, or a value of a type that implements `pjp::Rule`"
)]
pub trait Rule {
    /// The value at `time`, given the numbers in the rule's first bracket.
    fn value(&self, coefficients: &[f64], time: Time) -> f64;
}

impl<F: Fn(&[f64], Time) -> f64> Rule for F {
    fn value(&self, coefficients: &[f64], time: Time) -> f64 {
        self(coefficients, time)
    }
}

/// The kind of a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RuleKind {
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
    /// `mod_1st`
    Cycle,
    /// A [`Rule`], by its number in the domain.
    Custom(u32),
}

impl RuleKind {
    /// The number of coefficients, where it is fixed.
    #[must_use]
    pub fn arity(self) -> Option<usize> {
        match self {
            Self::Static | Self::Cycle => Some(0),
            Self::Power => Some(1),
            Self::Line => Some(2),
            Self::Parabola | Self::Sine => Some(3),
            Self::Custom(_) => None,
        }
    }

    /// Whether the value is a function of time alone.
    #[must_use]
    pub fn is_closed_form(self) -> bool {
        !matches!(self, Self::Static | Self::Cycle)
    }
}

/// One entry of `:rules`: how a variable moves and how each agent predicts it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct VariableRule {
    /// How the variable moves.
    pub kind: RuleKind,
    /// The numbers in the first bracket.
    pub coefficients: Vec<f64>,
    /// How agents predict it.
    pub prediction: Prediction,
    /// The agents who predict it in their own way.
    pub exceptions: Vec<(AgentId, Prediction)>,
}

impl VariableRule {
    /// The value of a built-in closed form at `time`.
    #[must_use]
    pub fn closed_form(&self, time: Time) -> Option<f64> {
        let t = time.as_f64();
        match (self.kind, &self.coefficients[..]) {
            (RuleKind::Line, [a, b]) => Some(a * t + b),
            (RuleKind::Parabola, [a, b, c]) => Some(a * t * t + b * t + c),
            (RuleKind::Power, [a]) => Some(a.powf(t)),
            (RuleKind::Sine, [a, b, c]) => Some(a * (b * t + c).sin()),
            _ => None,
        }
    }

    /// Whether the rule gives different values at different times from the same state.
    pub(crate) fn reads_time(&self) -> bool {
        let constant = matches!(
            (self.kind, &self.coefficients[..]),
            (RuleKind::Line, [0.0, _])
                | (RuleKind::Parabola, [0.0, 0.0, _])
                | (RuleKind::Power, [1.0])
                | (RuleKind::Sine, [0.0, _, _] | [_, 0.0, _])
        );
        self.kind.is_closed_form() && !constant
    }

    /// How `observer` predicts. A pooled group keeps its members' way if they all share one.
    #[inline]
    pub(crate) fn prediction_of(&self, observer: Group) -> &Prediction {
        if self.exceptions.is_empty() { &self.prediction } else { self.own_prediction(observer) }
    }

    #[inline(never)]
    fn own_prediction(&self, observer: Group) -> &Prediction {
        let mut own = observer.members().map(|agent| {
            let exception = self.exceptions.iter().find(|(other, _)| *other == agent);
            exception.map_or(&self.prediction, |(_, prediction)| prediction)
        });
        match own.next() {
            Some(first) if own.all(|other| other == first) => first,
            _ => &self.prediction,
        }
    }

    /// Every way in which some agent predicts.
    pub(crate) fn predictions(&self) -> impl Iterator<Item = &Prediction> {
        std::iter::once(&self.prediction).chain(self.exceptions.iter().map(|(_, own)| own))
    }
}
