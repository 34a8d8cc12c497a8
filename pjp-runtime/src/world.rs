//! A task's code, its tables and the semantics it is read under.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::code::{Action, Code, Lookup, StepActions};
use crate::predict::Fit;
use crate::task::{
    ActionSchema, AgentId, Group, Happening, Logic, NONE, Observability, Observation, Prior, Row,
    RuleKind, Semantics, Signature, Time, Truth, VarId,
};

/// How many different possibilities beliefs may have, unless the program says otherwise. So many
/// take some tens of megabytes, and about a second for each step.
const POSSIBILITY_LIMIT: usize = 100_000;

/// All that is needed to give a history its meaning.
#[derive(Clone)]
pub(crate) struct World {
    pub code: Arc<dyn Code>,
    pub signature: Signature,
    pub semantics: Semantics,
    pub happenings: Happenings,
    pub chosen: Chosen,
    /// Whether the signature [needs possibilities](Signature::needs_possibilities), or there are newcomers.
    pub has_possibilities: bool,
    /// Whether its history may have been replaced by what was believed at the end of it.
    pub forgets: bool,
    /// Whether its history forgets as it grows.
    pub has_window: bool,
    /// The chain of agents whose belief it is, if a plan is made on that. Its processes and events then skip a
    /// write of none.
    pub believed_by: Vec<AgentId>,
    /// What the program gave it that belongs to another task. It then answers nothing.
    pub foreign: Option<&'static str>,
}

// A task's code is only asked, so a panic in it leaves nothing half done.
impl UnwindSafe for World {}
impl RefUnwindSafe for World {}

/// What the program has set, as against what the task declares.
#[derive(Clone, Default)]
pub(crate) struct Chosen {
    pub semantics: Option<Semantics>,
    pub coefficients: BTreeMap<VarId, Vec<f64>>,
    pub possibility_limit: Option<usize>,
    /// For a chain of agents and a variable, the prior's value, or none for no prior.
    pub priors: BTreeMap<(Vec<AgentId>, VarId), f64>,
    /// For each newcomer, the time at which its beliefs start.
    pub arrivals: BTreeMap<AgentId, Time>,
}

/// Ground processes and events, in the order in which their effects are stored.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Happenings {
    pub processes: Vec<Happening>,
    pub events: Vec<Happening>,
}

impl World {
    /// Whether the task has something that only `forward` gives a meaning.
    pub fn needs_forward(&self) -> bool {
        self.has_possibilities
            || !self.signature.inferences.is_empty()
            || self.signature.has_initial_beliefs()
    }

    #[inline]
    pub fn is_believed(&self) -> bool {
        !self.believed_by.is_empty()
    }

    pub fn possibility_limit(&self) -> usize {
        self.chosen.possibility_limit.unwrap_or(POSSIBILITY_LIMIT)
    }

    pub fn new(code: Arc<dyn Code>, signature: Signature) -> Self {
        let happenings = Happenings {
            processes: signature.happenings(false),
            events: signature.happenings(true),
        };
        Self {
            code,
            semantics: signature.semantics,
            has_possibilities: signature.needs_possibilities(),
            signature,
            happenings,
            chosen: Chosen::default(),
            forgets: false,
            has_window: false,
            believed_by: Vec::new(),
            foreign: None,
        }
    }

    /// Gives `chain` this prior about `var` in place of the task's, or takes that away.
    pub fn choose_prior(&mut self, chain: &[AgentId], var: VarId, value: f64) {
        self.chosen.priors.insert((chain.to_vec(), var), value);
        let priors = &mut self.signature.priors;
        priors.retain(|prior| prior.chain != chain || prior.var != var);
        if !value.is_nan() {
            priors.push(Prior { chain: chain.to_vec(), var, value: Some(value) });
        }
        self.choose_model();
    }

    /// Lets the beliefs of each newcomer start at its time among the `arrivals`.
    pub fn choose_arrivals(&mut self, arrivals: BTreeMap<AgentId, Time>) {
        self.chosen.arrivals = arrivals;
        self.choose_model();
    }

    fn choose_model(&mut self) {
        self.has_possibilities =
            self.signature.needs_possibilities() || !self.chosen.arrivals.is_empty();
    }

    /// The newcomers whose time of arrival `fits`.
    #[inline]
    pub fn newcomers(&self, fits: impl Fn(Time) -> bool) -> Group {
        self.chosen
            .arrivals
            .iter()
            .filter(|(_, time)| fits(**time))
            .map(|(agent, _)| *agent)
            .collect()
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

    /// The visibility condition of `var` for `observer`, in `state`.
    #[inline]
    pub fn observes(&self, observer: Group, var: VarId, state: &[f64]) -> Truth {
        self.pooled(observer, var, Row(state), |agent| self.code.observes(agent, var, Row(state)))
    }

    /// As [`observes`](Self::observes), in the state in which each variable has this `value`.
    #[inline]
    pub fn observes_in(&self, observer: Group, var: VarId, value: &dyn Fn(VarId) -> f64) -> Truth {
        self.pooled(observer, var, Lookup(value), |agent| {
            self.code.observes_in(agent, var, Lookup(value))
        })
    }

    /// The visibility condition of `var` for `observer`, given that of each member.
    #[inline]
    pub fn pooled<L: Logic>(
        &self,
        observer: Group,
        var: VarId,
        at: L,
        of_member: impl Fn(AgentId) -> L::Truth,
    ) -> L::Truth {
        match observer.single() {
            Some(agent) => of_member(agent),
            // Even a group with no members observes what is public.
            None if self.signature.function(var).observability == Observability::Public => {
                at.truth(Truth::True)
            }
            None => at.any(observer.members(), of_member),
        }
    }

    /// Whether `observer` observes `var` in `state`.
    #[inline]
    pub fn sees(&self, observer: Group, var: VarId, state: &[f64]) -> bool {
        self.observes(observer, var, state).is_true()
    }

    /// Whether `observer` observes `var`, if that depends on no variable.
    pub fn fixed_visibility(&self, observer: Group, var: VarId) -> Option<bool> {
        let is_read = Cell::new(false);
        let truth = self.observes_in(observer, var, &|_| {
            is_read.set(true);
            NONE
        });
        (!is_read.get()).then_some(truth.is_true())
    }

    /// What is declared of the schema of `action`.
    pub fn schema(&self, action: &Action) -> &ActionSchema {
        &self.signature.actions[self.code.schema(action)]
    }

    /// Calls `read` with the action that has these `words`.
    pub fn decode<T>(&self, words: &[u32], read: impl FnOnce(&Action) -> T) -> T {
        let (mut read, mut result) = (Some(read), None);
        self.code.decode(words, &mut |action| result = read.take().map(|read| read(action)));
        result.expect("words decode to one action")
    }

    /// Calls `read` with the actions of the step that has these `words`.
    #[inline]
    pub fn decode_step<T>(&self, words: &[u32], read: impl FnOnce(&[&Action]) -> T) -> T {
        if self.signature.split_actions(words).next() == Some(words) {
            return self.decode(words, |action| read(&[action]));
        }
        let mut actions = self.code.no_actions();
        for action in self.signature.split_actions(words) {
            self.code.decode(action, &mut |action| actions.push(action));
        }
        read(&actions.iter().collect::<StepActions<'_>>())
    }

    /// What the rule of `var` makes of `previous` at `time`.
    pub fn moved(&self, var: VarId, previous: f64, time: Time) -> f64 {
        let (rule, range) = (self.signature.rule(var), self.signature.range(var));
        range.stored(match rule.kind {
            RuleKind::Cycle => range.advance(previous, 1.0),
            RuleKind::Custom(id) => self.code.custom_rule(id, &rule.coefficients, time),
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
            self.code.custom_prediction(id, observations, known, time)
        })
    }
}
