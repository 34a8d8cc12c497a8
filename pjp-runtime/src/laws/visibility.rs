//! Contraction, idempotence and monotonicity of observation.

use std::cell::RefCell;
use std::fmt;

use crate::task::{AgentId, Concrete, Domain, NONE, Range, Signature, Value, VarId};

/// A property of an observation function `O`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ObservationLaw {
    /// `O(s)` is part of `s`: nothing is seen that is not so.
    Contraction,
    /// `O(O(s)) = O(s)`: an agent can tell from what it sees that it sees it.
    Idempotence,
    /// If `s` is part of `s'`, then `O(s)` is part of `O(s')`: more facts hide nothing.
    Monotonicity,
}

/// A case in which observation breaks an [`ObservationLaw`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct VisibilityViolation {
    /// The law.
    pub law: ObservationLaw,
    /// The observer, if the function checked has one.
    pub agent: Option<String>,
    /// The variable that is wrongly seen or lost.
    pub variable: String,
    /// The variables that matter, with their values.
    pub state: Vec<(String, Value)>,
    /// The variables of `state` without which the answer changes: those the agent cannot see, for
    /// idempotence, and the one taken away, for monotonicity.
    pub missing: Vec<String>,
}

/// Tries each agent and variable of `pairs` on this many `samples` of states near `initial`.
#[doc(hidden)]
pub fn find_violation<D: Domain>(
    domain: &D,
    signature: &Signature,
    initial: &[f64],
    pairs: impl Iterator<Item = (AgentId, VarId)>,
    samples: usize,
) -> Option<VisibilityViolation> {
    let sample = Sample { signature, initial, drawn: RefCell::default(), seed: 0.into() };
    for (agent, var) in pairs {
        let sees = |var, without: &[VarId]| {
            domain.observes(agent, var, Partial { sample: &sample, without }).is_true()
        };
        for _ in 0..samples {
            sample.drawn.borrow_mut().clear();
            let visible = sees(var, &[]);
            let read: Vec<VarId> = sample.drawn.borrow().iter().map(|drawn| drawn.0).collect();
            if read.is_empty() {
                break;
            }
            let broken = if visible {
                // The variables drawn grow while the condition is asked about those drawn so far.
                let mut hidden = Vec::new();
                let mut asked = 0;
                while sees(var, &hidden) && asked < sample.drawn.borrow().len() {
                    let other = sample.drawn.borrow()[asked].0;
                    if !sees(other, &[]) {
                        hidden.push(other);
                    }
                    asked += 1;
                }
                (!sees(var, &hidden)).then_some((ObservationLaw::Idempotence, hidden))
            } else {
                let revealing = read.iter().find(|&&other| other != var && sees(var, &[other]));
                revealing.map(|&other| (ObservationLaw::Monotonicity, vec![other]))
            };
            if let Some((law, missing)) = broken {
                let value = |&(var, value): &(VarId, f64)| {
                    (signature.name(var), signature.value(var, value))
                };
                return Some(VisibilityViolation {
                    law,
                    agent: Some(signature.symbols[agent.index()].clone()),
                    variable: signature.name(var),
                    state: sample.drawn.borrow().iter().map(value).collect(),
                    missing: missing.into_iter().map(|var| signature.name(var)).collect(),
                });
            }
        }
    }
    None
}

/// A random state whose variables are drawn when they are first read.
struct Sample<'a> {
    signature: &'a Signature,
    initial: &'a [f64],
    drawn: RefCell<Vec<(VarId, f64)>>,
    seed: std::cell::Cell<u64>,
}

impl Sample<'_> {
    fn value(&self, var: VarId) -> f64 {
        let drawn = &mut *self.drawn.borrow_mut();
        if let Some(&(_, value)) = drawn.iter().find(|drawn| drawn.0 == var) {
            return value;
        }
        let mut random = fastrand::Rng::with_seed(self.seed.replace(self.seed.get() + 1));
        let (range, initial) = (self.signature.range(var), self.initial[var.index()]);
        let (low, high) = range.bounds();
        // Conditions mostly compare with small numbers and with other variables.
        let value = match (range, random.u8(0..4), random.choice(drawn.iter())) {
            (Range::Symbols(symbols), 1.., _) => symbols[random.usize(..symbols.len())].0.into(),
            (_, 1, Some(other)) => other.1 + f64::from(random.i8(-1..=1)),
            (_, 2, _) => f64::from(random.i8(-2..=5)),
            (_, 1.., _) => range.stored(low + random.f64() * (high - low)),
            _ => initial,
        };
        let value =
            if range.contains(value) && range.stored(value) == value { value } else { initial };
        drawn.push((var, value));
        value
    }
}

/// A sample with some variables left out.
#[derive(Clone, Copy)]
struct Partial<'a> {
    sample: &'a Sample<'a>,
    without: &'a [VarId],
}

impl Concrete for Partial<'_> {
    fn read(self, var: VarId) -> f64 {
        if self.without.contains(&var) { NONE } else { self.sample.value(var) }
    }
}

/// Checks an observation function over `N` variables on every state in which each is none or one
/// of `values`. The variables are reported as `#0`, `#1` and so on.
///
/// # Errors
///
/// The first counterexample, in an order that starts with the emptiest states.
pub fn check_observation<const N: usize>(
    values: &[f64],
    observe: impl Fn([Option<f64>; N]) -> [Option<f64>; N],
) -> Result<(), Box<VisibilityViolation>> {
    let name = |position: usize| format!("#{position}");
    let beyond = |part: &[Option<f64>; N], whole: &[Option<f64>; N]| {
        (0..N).find(|&position| part[position].is_some() && part[position] != whole[position])
    };
    let mut digits = [0; N];
    loop {
        let state = digits.map(|digit: usize| digit.checked_sub(1).map(|digit| values[digit]));
        let violation = |law, variable: usize, missing: Vec<usize>| {
            let value = |p: usize| (name(p), state[p].map_or(Value::None, Value::Number));
            let (variable, state) = (name(variable), (0..N).map(value).collect());
            let missing = missing.into_iter().map(name).collect();
            Err(Box::new(VisibilityViolation { law, agent: None, variable, state, missing }))
        };
        let seen = observe(state);
        if let Some(invented) = beyond(&seen, &state) {
            return violation(ObservationLaw::Contraction, invented, Vec::new());
        }
        if let Some(lost) = beyond(&seen, &observe(seen)) {
            let unseen = (0..N).filter(|&position| seen[position] != state[position]);
            return violation(ObservationLaw::Idempotence, lost, unseen.collect());
        }
        for removed in 0..N {
            let smaller = std::array::from_fn(|p| state[p].filter(|_| p != removed));
            if let Some(extra) = beyond(&observe(smaller), &seen) {
                return violation(ObservationLaw::Monotonicity, extra, vec![removed]);
            }
        }
        let Some(next) = digits.iter().position(|&digit| digit < values.len()) else {
            return Ok(());
        };
        digits[..next].fill(0);
        digits[next] += 1;
    }
}

impl fmt::Display for VisibilityViolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state: Vec<_> =
            self.state.iter().map(|(var, value)| format!("{var} = {value}")).collect();
        let (state, missing) = (state.join(", "), self.missing.join(", "));
        let (agent, variable) = (self.agent.as_deref().unwrap_or("the observer"), &self.variable);
        write!(f, "with {state}, {agent} ")?;
        match self.law {
            ObservationLaw::Contraction => {
                write!(
                    f,
                    "sees a value of {variable} that it does not have, which breaks contraction"
                )
            }
            ObservationLaw::Idempotence => write!(
                f,
                "sees {variable} but not {missing}, on which that depends; this breaks idempotence"
            ),
            ObservationLaw::Monotonicity => write!(
                f,
                "sees {variable} only once {missing} is taken away, which breaks monotonicity"
            ),
        }
    }
}

impl std::error::Error for VisibilityViolation {}
