//! The variables, beliefs and actions that a shortest plan can need.
//!
//! Starting from the goal, an action matters if it writes something that matters, and then so
//! does what it reads. Of two actions that do the same to all that matters, the one with the
//! stronger precondition is left out.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::circuit::{Op, Wire};
use super::ground::{Ground, GroundAction, GroundEffect};
use super::interval::Interval;
use super::needs::{Need, Needs};
use super::safety::Safety;
use crate::search::limits::{Limit, Limits};
use crate::task::{Operation, PredictorKind, RuleKind, Semantics, Signature, VarId};

/// After this many rounds the chains of causes are long, and everything is taken to matter.
const MAX_ROUNDS: usize = 48;
/// How many others an action is compared with.
const MAX_COMPARED: usize = 64;

pub(crate) struct Relevance {
    pub variables: Vec<Need>,
    pub gates: Vec<bool>,
    /// The actions to search with, each reduced to the effects that matter.
    pub actions: Vec<GroundAction>,
    /// Whether a step that changes no variable can still change something that matters.
    pub waiting_matters: bool,
}

impl Relevance {
    pub fn find(
        ground: &Ground,
        signature: &Signature,
        semantics: Semantics,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let safety = Safety::new(ground, signature);
        let outcomes: Vec<_> = ground.actions.iter().map(|a| safety.outcomes(a)).collect();
        let mut needs = Needs::new(ground.circuit(), signature);
        ground.goal.iter().for_each(|&conjunct| needs.wire(conjunct));
        let written = || signature.ids().filter(|var| ground.written[var.index()]);
        // When its rule leaves the range, only an action that writes it keeps time going.
        written()
            .filter(|&var| signature.rule(var).kind.is_closed_form())
            .for_each(|v| needs.exact(v));

        for round in 0.. {
            limits.check(ground.bytes())?;
            if round == MAX_ROUNDS {
                written().for_each(|var| needs.exact(var));
            }
            needs.grew = false;
            let waiting_matters = waiting_matters(ground, signature, semantics, &needs);
            let candidates = ground.actions.iter().zip(&outcomes);
            let candidates = candidates.map(|(action, outcomes)| reduce(action, outcomes, &needs));
            let kept = undominated(candidates.filter(|c| waiting_matters || !c.effects.is_empty()));
            for candidate in &kept {
                candidate.require(&mut needs);
            }
            if !needs.grew {
                let actions =
                    kept.into_iter().map(|Candidate { action, effects, safe, .. }| {
                        let precondition = action.precondition.clone();
                        GroundAction { index: action.index, precondition, effects, safe }
                    });
                let Needs { variables, gates, .. } = needs;
                return Ok(Self { variables, gates, actions: actions.collect(), waiting_matters });
            }
        }
        unreachable!("the rounds end by returning")
    }
}

fn waiting_matters(
    ground: &Ground,
    signature: &Signature,
    semantics: Semantics,
    needs: &Needs<'_>,
) -> bool {
    let circuit = ground.circuit();
    let moves = |var: VarId| signature.rule(var).kind != RuleKind::Static;
    let is_predicted = |var: VarId| {
        semantics.properties().predicts
            && signature.rule(var).predictions().any(|p| p.kind != PredictorKind::Static)
    };
    let mut gates = circuit.gates.iter().zip(&needs.gates).filter(|(_, needed)| **needed);
    signature.ids().any(|var| needs.variables[var.index()].is_tracked() && moves(var))
        || gates.any(|(gate, _)| match gate.op {
            Op::Cell(belief) => is_predicted(circuit.beliefs[belief].var),
            Op::Common(_) => gate
                .children()
                .any(|id| matches!(circuit.gates[id].op, Op::Var(var) if is_predicted(var))),
            _ => false,
        })
}

/// An action as it looks when only the needed variables count.
struct Candidate<'a> {
    action: &'a GroundAction,
    effects: Vec<GroundEffect>,
    /// Other variables that it might put out of range.
    risks: Vec<VarId>,
    safe: bool,
}

fn reduce<'a>(
    action: &'a GroundAction,
    outcomes: &[Option<Interval>],
    needs: &Needs<'_>,
) -> Candidate<'a> {
    let mut candidate = Candidate {
        action,
        effects: Vec::new(),
        risks: Vec::new(),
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

impl Candidate<'_> {
    fn require(&self, needs: &mut Needs<'_>) {
        self.action.precondition.iter().for_each(|&conjunct| needs.wire(conjunct));
        self.risks.iter().for_each(|&var| needs.checked(var));
        for effect in &self.effects {
            needs.wire(effect.when);
            needs.wire(effect.value);
            if effect.target.operation != Operation::Assign {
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

/// The candidates, in order, less each one that an easier one with the same effects can replace.
fn undominated<'a>(candidates: impl Iterator<Item = Candidate<'a>>) -> Vec<Candidate<'a>> {
    let mut candidates: Vec<_> = candidates.collect();
    candidates.sort_by_key(|c| (!c.risks.is_empty(), c.action.precondition.len()));
    let mut others: HashMap<&[GroundEffect], SmallVec<[&Candidate<'_>; 2]>> =
        HashMap::with_capacity_and_hasher(candidates.len(), foldhash::fast::RandomState::default());
    let mut keep = Vec::with_capacity(candidates.len());
    for candidate in &candidates {
        let others = others.entry(&candidate.effects).or_default();
        let needed = !others.iter().any(|other| other.is_easier_than(candidate));
        if needed && others.len() < MAX_COMPARED {
            others.push(candidate);
        }
        keep.push(needed);
    }
    drop(others);
    let mut keep = keep.into_iter();
    candidates.retain(|_| keep.next() == Some(true));
    candidates.sort_unstable_by_key(|candidate| candidate.action.index);
    candidates
}
