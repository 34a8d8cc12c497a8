//! Which variables pictures hold.

use crate::task::{Group, Observability, Prediction, PredictorKind, Signature, VarId};
use crate::world::{Happenings, World};

/// The variables that pictures keep up to date, and what is known of them beforehand.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Coverage {
    /// Those that are the same in every picture.
    pub public: Vec<VarId>,
    /// The others.
    pub private: Vec<Private>,
    /// Those that some agent does not just keep as they were. A picture has a list for each.
    pub predicted: Vec<Predicted>,
    /// Those that some agent predicts with `process`.
    pub simulated: Vec<VarId>,
    /// Those that last for one step.
    pub momentary: Vec<VarId>,
    /// The processes and events that write the simulated ones.
    pub happenings: Happenings,
    /// Each with an `infers` clause for it, in the order of the clauses.
    pub inferred: Vec<Inferred>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Private {
    pub var: VarId,
    /// Agents who observe it in every state.
    pub always_seen_by: Group,
    /// Whether it can be observed in a picture and not in the state outside it.
    pub can_be_missed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Predicted {
    pub var: VarId,
    /// Agents whose prediction of it can never matter.
    pub needless_for: Group,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Inferred {
    pub var: VarId,
    pub clause: usize,
}

/// What an analysis has found out about a variable.
#[derive(Clone, Copy, Default)]
pub(crate) struct Findings {
    pub always_seen_by: Group,
    /// Whether every picture holds one and the same value for it, or none.
    pub constant: bool,
}

impl Coverage {
    /// All variables, processes and events.
    pub fn of_everything<D>(world: &World<D>) -> Self {
        let variables = world.signature.ids().map(|var| (var, Findings::default()));
        Self::new(&world.signature, variables, world.happenings.clone())
    }

    /// The `variables` must be in ascending order, and include all that beliefs about them read.
    pub fn new(
        signature: &Signature,
        variables: impl Iterator<Item = (VarId, Findings)>,
        happenings: Happenings,
    ) -> Self {
        // Events read what is expected, before observation replaces it.
        let expectations_matter = !happenings.events.is_empty();
        let mut coverage = Self { happenings, ..Self::default() };
        for (var, Findings { always_seen_by, constant }) in variables {
            let (rule, observability) =
                (signature.rule(var), signature.function(var).observability);
            let is_public = observability == Observability::Public;
            if is_public {
                coverage.public.push(var);
            } else {
                let can_be_missed = observability != Observability::ByPublic;
                coverage.private.push(Private { var, always_seen_by, can_be_missed });
                let function = signature.variables[var.index()].function;
                let clauses = signature
                    .inferences
                    .iter()
                    .enumerate()
                    .filter(|(_, own)| own.function == function);
                coverage.inferred.extend(clauses.map(|(clause, _)| Inferred { var, clause }));
            }
            let keeps = |p: &Prediction| {
                p.kind == PredictorKind::Static || (constant && p.keeps_a_constant())
            };
            if !rule.predictions().all(keeps) && (expectations_matter || !is_public) {
                let needless_for =
                    if expectations_matter { Group::default() } else { always_seen_by };
                coverage.predicted.push(Predicted { var, needless_for });
            }
            coverage.momentary.extend(signature.function(var).momentary.then_some(var));
            coverage.simulated.extend(rule.predictions().any(|p| p.simulates).then_some(var));
        }
        coverage
    }
}
