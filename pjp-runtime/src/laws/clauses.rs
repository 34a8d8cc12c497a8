//! Clauses of a task that can have no effect, or that its start contradicts.

use crate::task::{AgentId, Bounded, Domain, Interval, NONE, Row, Signature, Truth, VarId};

/// Whether the `infers` clause number `clause` tells no agent anything in any state.
#[doc(hidden)]
pub fn never_infers<D: Domain>(domain: &D, signature: &Signature, clause: usize) -> bool {
    (0..signature.agents).map(AgentId::new).all(|agent| {
        let observation = |var: VarId| {
            let is_seen =
                domain.observes(agent, var, Bounded(&|_| Interval::ANY)).can_be(Truth::True);
            if is_seen { Interval::ANY } else { Interval::exactly(NONE) }
        };
        let mut targets = signature.variables_of(signature.inferences[clause].function);
        targets.all(|var| !domain.infers(clause, agent, var, Bounded(&observation)).has_number())
    })
}

/// Whether the constraint number `id` is false in `state`.
#[doc(hidden)]
pub fn breaks_constraint<D: Domain>(domain: &D, id: usize, state: &[f64]) -> bool {
    !domain.constraint(id, Row(state), |_, truth| truth != Truth::False)
}
