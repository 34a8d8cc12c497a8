//! A task's code, its tables and the semantics it is read under.

use crate::predict::Fit;
use crate::task::{
    Domain, Group, Happening, Logic, Observability, Observation, Prediction, RuleKind, Semantics,
    Signature, Time, Truth, VarId,
};

/// All that is needed to give a history its meaning.
#[derive(Clone)]
pub(crate) struct World<D> {
    pub domain: D,
    pub signature: Signature,
    pub semantics: Semantics,
    pub happenings: Happenings,
}

/// Ground processes and events, in the order in which their effects are stored.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Happenings {
    pub processes: Vec<Happening>,
    pub events: Vec<Happening>,
}

impl<D: Domain> World<D> {
    pub fn new(domain: D, signature: Signature) -> Self {
        let happenings = Happenings {
            processes: signature.happenings(false),
            events: signature.happenings(true),
        };
        Self { domain, semantics: signature.semantics, signature, happenings }
    }
    /// The visibility condition of `var` for `observer`.
    #[inline]
    pub fn observes<L: Logic>(&self, observer: Group, var: VarId, at: L) -> L::Truth {
        match observer.single() {
            Some(agent) => self.domain.observes(agent, var, at),
            // Even a group with no members observes what is public.
            None if self.signature.function(var).observability == Observability::Public => {
                at.truth(Truth::True)
            }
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
        let (rule, range) = (self.signature.rule(var), self.signature.range(var));
        range.stored(match rule.kind {
            RuleKind::Cycle => range.advance(previous, 1.0),
            RuleKind::Custom(id) => self.domain.custom_rule(id, &rule.coefficients, time),
            _ => rule.closed_form(time).unwrap_or(previous),
        })
    }

    /// How `observer` predicts `var`.
    #[inline]
    pub fn prediction(&self, observer: Group, var: VarId) -> &Prediction {
        self.signature.rule(var).prediction_of(observer)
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
}
