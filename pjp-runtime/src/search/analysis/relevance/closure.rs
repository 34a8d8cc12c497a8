//! The variables, beliefs and actions that a shortest plan can need.
//!
//! Start from what the goal reads. A belief reads its variable and that variable's visibility, one
//! perspective further out. An action, process or event matters if it writes something that matters, and
//! then so does all that it reads. A computed argument counts as every object that it can be. Nothing that
//! decides the goal, or whether a step applies, can depend on the rest. Four things need care.
//!
//! - **Ranges.** An effect that could leave its range, or store no value, is a hidden precondition. So its
//!   variable matters, unless interval arithmetic shows that this cannot happen.
//! - **Repairs.** Hearsay reads a state in the middle of a step, where a variable may be none or out of range
//!   until an event repairs it. A function to which that can happen is treated as one that may have no value.
//! - **Waiting.** If something that matters moves by itself, or is predicted, an action with no relevant
//!   effect still passes time, and is kept. Otherwise repeating a state changes no belief.
//! - **Dominance.** Of two actions with the same relevant effects and cost, one is left out if the other
//!   cannot leave a range and needs no more than it does.
//!
//! A variable that is only compared with constants keeps just the class of its value.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::couplings::Couplings;
use super::needs::{Need, Needs, Pictured};
use super::objective::Objective;
use super::safety::Safety;
use crate::budget::Limit;
use crate::search::analysis::circuit::{Ground, GroundAction, GroundEffect, Task, Wire};
use crate::search::limits::{Limits, Reduction, TUNING};
use crate::task::{Interval, Operation, PredictorKind, RuleKind, Semantics, Signature, VarId};

/// What is asked of the search, beyond some plan.
#[derive(Clone, Copy, Default)]
pub(crate) struct Demands<'a> {
    /// The cost to minimise.
    pub objective: Option<&'a Objective>,
    /// Whether an action must stay although another can take its place.
    pub every_action: bool,
    /// Whether all that an agent can perceive matters, and so every action.
    pub all_perceived: bool,
    /// The variables that are exceptions to that, in ascending order.
    pub independent: &'a [VarId],
}

pub(crate) struct Relevance {
    pub pictured: Pictured,
    pub variables: Vec<Need>,
    pub gates: Vec<bool>,
    /// The actions to search with, each reduced to the effects that matter.
    pub actions: Vec<GroundAction>,
    /// The processes and the events that matter, reduced in the same way.
    pub processes: Vec<GroundAction>,
    pub events: Vec<GroundAction>,
    /// How many actions are left out because an easier one has the same effects.
    pub dominated: usize,
}

impl Relevance {
    /// With `couplings`, beliefs are kept as pictures.
    pub async fn find(
        &Task { signature, semantics, .. }: &Task<'_>,
        ground: &Ground,
        couplings: Option<&Couplings>,
        demands: Demands<'_>,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let outcomes = Safety::new(ground, signature).outcomes();
        let mut needs = Needs::new(ground, signature, couplings, limits.search);
        needs.visits(&ground.goal_visits);
        let carried = demands.objective.map_or(&[][..], |own| &own.carried);
        let accumulators = demands.objective.iter().flat_map(|own| &own.cost.accumulators);
        accumulators.for_each(|&(var, _)| needs.checked(var));
        ground.goal.iter().for_each(|&conjunct| needs.wire(conjunct));
        let written = || signature.ids().filter(|var| ground.writers[var.index()].any());
        // What a process or an event writes may leave its range, unless it is a constant within
        // it. So it can forbid a step, and it matters.
        for effect in ground.happenings().flat_map(|happening| &happening.effects) {
            let (var, range) = (effect.target.var, signature.range(effect.target.var));
            let in_range =
                effect.value.constant().is_some_and(|value| range.contains(range.stored(value)));
            if !(in_range && effect.target.operation == Operation::Assign) {
                needs.checked(var);
            }
        }
        // Evidence flows backwards, from whatever depends on a variable to beliefs about it.
        let is_perceived = |&var: &VarId| {
            demands.all_perceived
                && signature.function(var).perceived
                && !ground.constant[var.index()]
                && demands.independent.binary_search(&var).is_err()
        };
        signature.ids().filter(is_perceived).for_each(|var| needs.exact(var));
        // When its rule leaves the range, only an action that writes it keeps time going.
        written()
            .filter(|&var| signature.rule(var).kind.is_closed_form())
            .for_each(|v| needs.exact(v));

        let keeps_all = !limits.search.allows(Reduction::Relevance);
        for round in 0.. {
            limits.pause(ground.bytes()).await?;
            if round == TUNING.relevance_rounds || keeps_all {
                written().for_each(|var| needs.exact(var));
            }
            needs.grew = false;
            let [processes, events] = [&ground.processes, &ground.events].map(|all| {
                let reduced = all.iter().map(|happening| reduce_happening(happening, &needs));
                reduced.filter(|candidate| !candidate.effects.is_empty()).collect::<Vec<_>>()
            });
            let waiting_matters = demands.all_perceived
                || keeps_all
                || !(processes.is_empty() && events.is_empty())
                || (semantics.properties().joint && !needs.pictured.views.is_empty())
                || waiting_matters(ground, signature, semantics, &needs);
            let mut rest = &outcomes[..];
            let candidates = ground.actions.iter().map(|action| {
                let own =
                    rest.split_off(..action.effects.len()).expect("an outcome for each effect");
                reduce(action, own, &needs)
            });
            let mut kept: Vec<_> =
                candidates.filter(|c| waiting_matters || !c.effects.is_empty()).collect();
            let before = kept.len();
            if !(demands.every_action || demands.all_perceived)
                && limits.search.allows(Reduction::Dominance)
            {
                remove_dominated(&mut kept);
            }
            let dominated = before - kept.len();
            for candidate in kept.iter().chain(&processes).chain(&events) {
                candidate.require(&mut needs, carried);
            }
            if !needs.grew {
                let [actions, processes, events] = [kept, processes, events]
                    .map(|all| all.into_iter().map(Candidate::into_action).collect());
                let Needs { variables, gates, pictured, .. } = needs;
                return Ok(Self {
                    pictured,
                    variables,
                    gates,
                    actions,
                    processes,
                    events,
                    dominated,
                });
            }
        }
        unreachable!("the rounds end by returning")
    }
}

/// Whether a step that changes no variable can still change something that matters.
fn waiting_matters(
    ground: &Ground,
    signature: &Signature,
    semantics: Semantics,
    needs: &Needs<'_>,
) -> bool {
    let circuit = ground.circuit();
    let moves = |var: VarId| {
        signature.rule(var).kind != RuleKind::Static || signature.function(var).momentary
    };
    let is_predicted =
        |var: VarId| signature.rule(var).predictions().any(|p| p.kind != PredictorKind::Static);
    let mut needed = (0..circuit.gates.len()).filter(|&id| needs.gates[id]);
    signature.ids().any(|var| needs.variables[var.index()].is_tracked() && moves(var))
        || (semantics.properties().predicts
            && needed.any(|id| circuit.believed(id).any(is_predicted)))
}

/// An action as it looks when only the needed variables count.
struct Candidate<'a> {
    action: &'a GroundAction,
    effects: SmallVec<[GroundEffect; 3]>,
    /// Other variables that it might put out of range.
    risks: SmallVec<[VarId; 4]>,
    safe: bool,
}

fn reduce<'a>(
    action: &'a GroundAction,
    outcomes: &[Option<Interval>],
    needs: &Needs<'_>,
) -> Candidate<'a> {
    let mut candidate = Candidate {
        action,
        effects: SmallVec::new(),
        risks: SmallVec::new(),
        safe: outcomes.iter().all(Option::is_some),
    };
    for (&effect, &outcome) in action.effects.iter().zip(outcomes) {
        let value = match (&needs.variables[effect.target.var.index()], outcome) {
            (Need::Nothing, Some(_)) => continue,
            (Need::Nothing, None) => {
                candidate.risks.push(effect.target.var);
                continue;
            }
            (Need::Classes(classes), Some(values))
                if effect.target.operation == Operation::Assign =>
            {
                classes.common(values).map_or(effect.value, Wire::number)
            }
            _ => effect.value,
        };
        candidate.effects.push(GroundEffect { value, ..effect });
    }
    candidate
}

fn reduce_happening<'a>(action: &'a GroundAction, needs: &Needs<'_>) -> Candidate<'a> {
    let matters = |effect: &GroundEffect| needs.variables[effect.target.var.index()].is_tracked();
    let effects = action.effects.iter().copied().filter(matters).collect();
    Candidate { action, effects, risks: SmallVec::new(), safe: false }
}

impl Candidate<'_> {
    fn into_action(self) -> GroundAction {
        let Self { action, effects, safe, .. } = self;
        GroundAction {
            index: action.index,
            precondition: action.precondition.clone(),
            effects: effects.into_vec(),
            safe,
            visits: Vec::new(),
        }
    }

    fn require(&self, needs: &mut Needs<'_>, carried: &[VarId]) {
        needs.visits(&self.action.visits);
        self.action.precondition.iter().for_each(|&conjunct| needs.wire(conjunct));
        self.risks.iter().for_each(|&var| needs.checked(var));
        for effect in &self.effects {
            needs.wire(effect.when);
            needs.wire(effect.value);
            needs.hearsay(effect.target);
            if effect.target.operation != Operation::Assign && !carried.contains(&effect.target.var)
            {
                needs.exact(effect.target.var);
            }
        }
    }

    /// Whether this applies wherever `other` does.
    fn is_easier_than(&self, other: &Self) -> bool {
        let demanded = |conjunct| other.action.precondition.binary_search(conjunct).is_ok();
        self.risks.is_empty() && self.action.precondition.iter().all(demanded)
    }
}

/// Removes each candidate that an easier one with the same effects can replace.
fn remove_dominated(kept: &mut Vec<Candidate<'_>>) {
    let mut order: Vec<_> = kept.iter().enumerate().collect();
    order.sort_by_cached_key(|(_, c)| {
        (usize::from(!c.risks.is_empty()), c.action.precondition.len())
    });
    let mut others: HashMap<&[GroundEffect], SmallVec<[&Candidate<'_>; 2]>> =
        HashMap::with_capacity_and_hasher(kept.len(), foldhash::fast::RandomState::default());
    let mut keep = vec![false; kept.len()];
    for (position, candidate) in order {
        let others = others.entry(&candidate.effects).or_default();
        let needed = !others.iter().any(|other| other.is_easier_than(candidate));
        if needed && others.len() < TUNING.compared_actions {
            others.push(candidate);
        }
        keep[position] = needed;
    }
    drop(others);
    let mut keep = keep.into_iter();
    kept.retain(|_| keep.next() == Some(true));
}
