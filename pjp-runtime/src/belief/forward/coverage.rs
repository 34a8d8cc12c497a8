//! Which variables pictures hold.

use crate::task::{Group, Observability, Prediction, PredictorKind, Signature, VarId};
use crate::world::{Happenings, World};

/// The variables that pictures keep up to date, and what is known of them beforehand.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Coverage {
    /// The variables that are the same in every picture.
    pub public: Vec<VarId>,
    /// The other variables.
    pub private: Vec<Private>,
    /// The variables that some agent does not just keep as they were. A picture has a list for each.
    pub predicted: Vec<Predicted>,
    /// The variables that some agent predicts with `process`.
    pub simulated: Vec<VarId>,
    /// The variables that last for one step.
    pub momentary: Vec<VarId>,
    /// The processes and events that write the simulated variables.
    pub happenings: Happenings,
    /// Each private variable with each `infers` clause for it, in the order of the clauses.
    pub inferred: Vec<Inferred>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Private {
    pub var: VarId,
    /// Agents who observe it in every state.
    pub always_seen_by: Group,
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
    pub fn of_everything(world: &World) -> Self {
        let variables = world.signature.ids().map(|var| (var, Findings::default()));
        Self::new(&world.signature, variables, world.happenings.clone())
    }

    /// The coverage of possibilities that store these `variables`. A witness can be surprised by a public
    /// one, so all count as private.
    pub fn of_possibilities(world: &World, variables: &[VarId], predicted: &[VarId]) -> Self {
        let (everything, signature) = (Self::of_everything(world), &world.signature);
        Self {
            public: Vec::new(),
            private: variables
                .iter()
                .map(|&var| Private { var, always_seen_by: Group::default() })
                .collect(),
            predicted: predicted
                .iter()
                .map(|&var| Predicted { var, needless_for: Group::default() })
                .collect(),
            inferred: variables.iter().flat_map(|&var| inferred(signature, var)).collect(),
            ..everything
        }
    }

    pub fn is_private(&self, var: VarId) -> bool {
        self.private.binary_search_by_key(&var, |private| private.var).is_ok()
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
                coverage.private.push(Private { var, always_seen_by });
                coverage.inferred.extend(inferred(signature, var));
            }
            let keeps = |p: &Prediction| {
                p.kind == PredictorKind::Static || (constant && p.keeps_a_constant())
            };
            if !rule.predictions().all(keeps) && (expectations_matter || !is_public) {
                let needless_for =
                    if expectations_matter { Group::default() } else { always_seen_by };
                coverage.predicted.push(Predicted { var, needless_for });
            }
            if signature.function(var).momentary {
                coverage.momentary.push(var);
            }
            if rule.predictions().any(|prediction| prediction.simulates) {
                coverage.simulated.push(var);
            }
        }
        coverage
    }
}

/// `var` with each `infers` clause for it.
fn inferred(signature: &Signature, var: VarId) -> impl Iterator<Item = Inferred> {
    let function = signature.variables[var.index()].function;
    let clauses = signature.inferences.iter().enumerate();
    clauses
        .filter(move |(_, own)| own.function == function)
        .map(move |(clause, _)| Inferred { var, clause })
}
