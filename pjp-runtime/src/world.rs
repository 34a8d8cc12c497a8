//! A task's code, its tables and the semantics it is read under.

use std::collections::BTreeMap;

use crate::predict::Fit;
use crate::task::{
    Domain, Group, Happening, Logic, Observability, Observation, RuleKind, Semantics, Signature,
    Time, Truth, VarId,
};

/// All that is needed to give a history its meaning.
#[derive(Clone)]
pub(crate) struct World<D> {
    pub domain: D,
    pub signature: Signature,
    pub semantics: Semantics,
    pub happenings: Happenings,
    pub chosen: Chosen,
    /// What the program gave it that belongs to another task. It then answers nothing.
    pub foreign: Option<&'static str>,
}

/// What the program has set, as against what the task declares.
#[derive(Clone, Default)]
pub(crate) struct Chosen {
    pub semantics: Option<Semantics>,
    pub coefficients: BTreeMap<VarId, Vec<f64>>,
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
        Self {
            domain,
            semantics: signature.semantics,
            signature,
            happenings,
            chosen: Chosen::default(),
            foreign: None,
        }
    }

    pub fn choose_semantics(&mut self, semantics: Semantics) {
        (self.semantics, self.chosen.semantics) = (semantics, Some(semantics));
    }

    /// Gives the rule of `var` these `coefficients`, which are as many as it has.
    pub fn choose_coefficients(&mut self, var: VarId, coefficients: &[f64]) {
        let Signature { variables, rules, .. } = &mut self.signature;
        let position = &mut variables[var.index()].rule;
        // A rule may be shared, so the first choice for a variable makes a copy.
        if self.chosen.coefficients.insert(var, coefficients.to_vec()).is_none() {
            rules.push(rules[*position as usize].clone());
            *position = rules.len() as u32 - 1;
        }
        rules[*position as usize].coefficients.copy_from_slice(coefficients);
    }

    /// The visibility condition of `var` for `observer`.
    #[inline]
    pub fn observes<L: Logic>(&self, observer: Group, var: VarId, at: L) -> L::Truth {
        match observer.single() {
            Some(agent) => self.domain.observes(agent, var, at),
            None => self.any_observes(observer, var, at),
        }
    }

    #[inline(never)]
    fn any_observes<L: Logic>(&self, group: Group, var: VarId, at: L) -> L::Truth {
        // Even a group with no members observes what is public.
        if self.signature.function(var).observability == Observability::Public {
            return at.truth(Truth::True);
        }
        at.any(group.members(), |agent| self.domain.observes(agent, var, at))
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

    /// The model that `observer` makes of its `observations` of `var`.
    #[inline]
    pub fn fit<'a>(
        &'a self,
        observer: Group,
        var: VarId,
        observations: &'a [Observation],
    ) -> Fit<'a> {
        self.signature.prediction(observer, var).fit(observations, self.signature.range(var))
    }

    /// The value of `fit` at `time`.
    #[inline]
    pub fn predict(&self, fit: &Fit<'_>, time: Time) -> f64 {
        fit.at(time, |id, observations, known| {
            self.domain.custom_prediction(id, observations, known, time)
        })
    }
}
