//! A task's code, its tables and the semantics it is read under.

use std::fmt;

use crate::predict::{Fit, Prediction};
use crate::{
    Compiled, Domain, Error, Group, Logic, Observation, RuleKind, Signature, Time, Truth, VarId,
};

/// The perspective function that beliefs are built with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// Predictive Justified Perspectives: agents predict from all that they observed.
    #[default]
    Pjp,
    /// Justified Perspectives: agents remember what they last observed.
    Jp,
}

impl fmt::Display for Semantics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pjp => "pjp",
            Self::Jp => "jp",
        })
    }
}

/// All that is needed to give a history its meaning.
#[derive(Clone)]
pub(crate) struct World<D> {
    pub domain: D,
    pub signature: Signature,
    pub semantics: Semantics,
}

impl<D: Domain> World<D> {
    /// The visibility condition of `var` for `observer`.
    #[inline]
    pub fn observes<L: Logic>(&self, observer: Group, var: VarId, at: L) -> L::Truth {
        match observer.single() {
            Some(agent) => self.domain.observes(agent, var, at),
            None => at.any(observer.members(), |agent| self.domain.observes(agent, var, at)),
        }
    }

    /// As [`observes`](Self::observes), where only true counts.
    #[inline]
    pub fn sees<L: Logic<Truth = Truth>>(&self, observer: Group, var: VarId, at: L) -> bool {
        self.observes(observer, var, at).is_true()
    }

    /// What the rule of `var` makes of `previous` at `time`.
    pub fn moved(&self, var: VarId, previous: f64, time: Time) -> f64 {
        let (law, range) = (self.signature.law(var), self.signature.range(var));
        range.stored(match law.kind {
            RuleKind::Cycle => range.advance(previous, 1.0),
            RuleKind::Custom(id) => self.domain.custom_rule(id, &law.coefficients, time),
            _ => law.closed_form(time).unwrap_or(previous),
        })
    }

    /// How `observer` predicts `var`.
    #[inline]
    pub fn prediction(&self, observer: Group, var: VarId) -> &Prediction {
        self.signature.law(var).prediction_of(observer)
    }

    /// The model that `observer` makes of its `observations` of `var`.
    #[inline]
    pub fn fit<'a>(
        &'a self,
        observer: Group,
        var: VarId,
        observations: &'a [Observation],
    ) -> Fit<'a> {
        self.prediction(observer, var).fit(observations, self.signature.range(var))
    }

    /// The value of `fit` at `time`.
    #[inline]
    pub fn predict(&self, fit: &Fit<'_>, time: Time) -> f64 {
        fit.at(time, |id, observations, known| {
            self.domain.custom_prediction(id, observations, known, time)
        })
    }

    /// Checks that every variable of `state` is in its range.
    pub fn check(&self, state: &[f64]) -> Result<(), Error> {
        let stray = |var: &VarId| {
            let (range, value) = (self.signature.range(*var), state[var.index()]);
            !range.contains(value) || range.stored(value) != value
        };
        match self.signature.ids().find(stray) {
            None => Ok(()),
            Some(var) => Err(Error::OutOfRange {
                variable: self.signature.name(var),
                value: self.signature.value(var, state[var.index()]),
                range: self.signature.describe(self.signature.range(var)),
            }),
        }
    }
}

impl<D: Compiled> World<D> {
    /// The values of a state given by the user, if they are all in range.
    pub fn admit(&self, state: &D::State) -> Result<Vec<f64>, Error> {
        let mut values = D::pack(state);
        self.check(&values)?;
        for (var, value) in self.signature.ids().zip(&mut values) {
            *value = self.signature.range(var).stored(*value);
        }
        Ok(values)
    }
}
