//! Motives, by listing every plan that an agent can imagine.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use pjp_runtime::{Actor, SymbolId};

use super::{Literal, Sequence, Step};

/// Gains within this are equal.
const SLACK: f64 = 1e-9;
/// With the reasons on more histories than this, a question is given up on.
const KNOWN_LIMIT: usize = 600;

/// The reasons that have been listed, by all that they were listed from.
pub type KnownReasons = RefCell<HashMap<String, Rc<Vec<Reason>>>>;

pub struct Reason {
    pub steps: Vec<Step>,
    pub gain: f64,
    /// Whether the other actors of the first step have a motive for it, in the same possibility.
    pub is_agreed: bool,
}

/// A plan, and the history after it.
type Imagined = (Vec<Step>, Sequence);

impl Literal<'_> {
    fn actors(self, (schema, arguments): &Step) -> BTreeSet<SymbolId> {
        let agent = |actor: &Actor| match *actor {
            Actor::Parameter(position) => arguments[position],
            Actor::Agent(agent) => SymbolId(agent.0),
        };
        self.model.signature.actions[*schema].actors.iter().map(agent).collect()
    }

    fn is_wait(self, step: &Step) -> bool {
        let action = &self.model.actions[step.0];
        action.precondition.parts.is_empty()
            && action.effects.is_empty()
            && action.mind_effects.is_empty()
    }

    /// Of two plans, the lesser is the shorter.
    pub fn length(self, steps: &[Step]) -> (usize, Reverse<usize>) {
        (steps.len(), Reverse(steps.iter().filter(|step| self.is_wait(step)).count()))
    }

    fn utility(self, agent: SymbolId, history: &Sequence) -> f64 {
        let wants = self
            .model
            .signature
            .wants
            .iter()
            .zip(&self.model.wants)
            .filter(|own| own.0.agent.0 == agent.0);
        wants.map(|(want, term)| want.weight * self.value(term, &[], history).unwrap_or(0.0)).sum()
    }

    /// The history after one more step of a plan, if its action applies and each actor who needs a motive has one.
    pub fn apply_in_plan(self, history: &Sequence, step: &Step) -> Option<Sequence> {
        let (signature, after) = (&self.model.signature, self.apply(history, step)?);
        let is_asked = |actor: &SymbolId| {
            Some(*actor) != self.planner
                && signature.wants.iter().any(|want| want.agent.0 == actor.0)
        };
        let mut asked = self.actors(step).into_iter().filter(is_asked);
        asked
            .all(|actor| self.has_motive(actor, step, history, signature.foresight.depth))
            .then_some(after)
    }

    fn has_motive(self, agent: SymbolId, step: &Step, history: &Sequence, depth: u32) -> bool {
        self.reasons(agent, history, depth).iter().any(|reason| reason.steps[0] == *step)
    }

    fn is_agreed(self, agent: SymbolId, step: &Step, history: &Sequence, depth: u32) -> bool {
        self.actors(step)
            .into_iter()
            .all(|other| other == agent || self.has_motive(other, step, history, depth - 1))
    }

    /// Every reason of `agent` at `depth`, in each of its possibilities on `history`.
    pub fn reasons(self, agent: SymbolId, history: &Sequence, depth: u32) -> Rc<Vec<Reason>> {
        let key = format!("{:?}", (agent, history, depth, self.chain, self.nesting));
        if let Some(known) = self.known_reasons.borrow().get(&key) {
            return Rc::clone(known);
        }
        if self.known_reasons.borrow().len() > KNOWN_LIMIT || self.gave_up.get() {
            self.gave_up.set(true);
            return Rc::default();
        }
        let (there, possibilities) = self.as_chain(&[agent], history);
        let reasons = Rc::new(
            possibilities.iter().flat_map(|own| there.reasons_in(agent, own, depth)).collect(),
        );
        self.known_reasons.borrow_mut().insert(key, Rc::clone(&reasons));
        reasons
    }

    /// The reasons of `agent` in the one `possibility`.
    fn reasons_in(self, agent: SymbolId, possibility: &Sequence, depth: u32) -> Vec<Reason> {
        let own_steps = self.steps().into_iter().filter(|step| self.actors(step).contains(&agent));
        let firsts = own_steps.filter_map(|step| Some((self.apply(possibility, &step)?, step)));
        if depth == 0 {
            let reason = |(after, step)| Reason {
                steps: vec![step],
                gain: self.utility(agent, &after) - self.utility(agent, possibility),
                is_agreed: true,
            };
            return firsts.map(reason).filter(|reason| reason.gain > SLACK).collect();
        }
        let (most, before) = (
            self.model.signature.foresight.steps,
            self.cautious_utility(agent, possibility, depth),
        );
        let gain = |end: &Sequence| self.cautious_utility(agent, end, depth) - before;
        let prospects = self.prospects(agent, possibility, depth, most, &|_| true);
        let rivals: Vec<_> = prospects.iter().map(|(steps, end)| (steps, gain(end))).collect();
        let mut reasons = Vec::new();
        for (after, first) in firsts {
            let is_agreed = self.is_agreed(agent, &first, possibility, depth);
            for (rest, end) in self.prospects(agent, &after, depth, most - 1, &|_| true) {
                let (steps, gain) = ([vec![first.clone()], rest].concat(), gain(&end));
                let beats = |&(rival, its_gain): &(&Vec<Step>, f64)| match self
                    .length(rival)
                    .cmp(&self.length(&steps))
                {
                    std::cmp::Ordering::Less => gain > its_gain + SLACK,
                    std::cmp::Ordering::Equal => {
                        self.actors(&rival[0]) != [agent].into() || gain >= its_gain - SLACK
                    }
                    std::cmp::Ordering::Greater => true,
                };
                if rivals.iter().all(beats) {
                    reasons.push(Reason { steps, gain, is_agreed });
                }
            }
        }
        reasons
    }

    /// Every prospect of `agent` from `history`, with at `most` so many steps, all of which are `allowed`.
    fn prospects(
        self,
        agent: SymbolId,
        history: &Sequence,
        depth: u32,
        most: u32,
        allowed: &dyn Fn(&Step) -> bool,
    ) -> Vec<Imagined> {
        let mut all = vec![(Vec::new(), history.clone())];
        for step in self.steps().into_iter().filter(|step| {
            most > 0 && !self.gave_up.get() && !self.actors(step).is_empty() && allowed(step)
        }) {
            let Some(after) =
                self.apply(history, &step).filter(|_| self.is_agreed(agent, &step, history, depth))
            else {
                continue;
            };
            let rests = self.prospects(agent, &after, depth, most - 1, allowed).into_iter();
            all.extend(rests.map(|(rest, end)| ([vec![step.clone()], rest].concat(), end)));
        }
        all
    }

    fn cautious_utility(self, agent: SymbolId, history: &Sequence, depth: u32) -> f64 {
        let is_idle = |step: &Step| self.is_wait(step) || !self.actors(step).contains(&agent);
        let prospects =
            self.prospects(agent, history, depth, self.model.signature.foresight.caution, &is_idle);
        prospects.iter().map(|(_, end)| self.utility(agent, end)).fold(f64::INFINITY, f64::min)
    }
}
