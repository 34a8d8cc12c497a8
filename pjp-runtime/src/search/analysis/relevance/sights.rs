//! Whether agents know what they can see.
//!
//! Under `forward` a belief is dropped when its variable would be seen in the picture, and is not seen
//! outside it. That cannot happen to an agent who observes all that its sight depends on.
//!
//! "I hear what is said while I am on the line" is such a sight, if she always knows whether she is on it. The
//! condition then has the same value in her picture as outside it, so nothing is ever missed.

use crate::budget::Limit;
use crate::search::analysis::circuit::{Op, Task, Variability, Visibility, Wire, Writers};
use crate::search::limits::Limits;
use crate::task::{AgentId, Group, Observability, PredictorKind, VarId};

impl Task<'_> {
    pub fn private_variables(&self) -> impl Iterator<Item = VarId> {
        self.signature.ids().filter(|&var| !self.is_public(var))
    }

    pub(super) fn is_public(&self, var: VarId) -> bool {
        self.signature.function(var).observability == Observability::Public
    }

    pub(super) fn agents(&self) -> impl Iterator<Item = Group> + use<> {
        (0..self.signature.agents).map(|agent| Group::of(AgentId::new(agent)))
    }

    /// Whether every agent expects `var` to stay as it is.
    pub(super) fn is_remembered(&self, var: VarId) -> bool {
        self.signature
            .rule(var)
            .predictions()
            .all(|own| own.kind == PredictorKind::Static && !own.simulates)
    }

    /// Whether no variable can be in sight in a picture and out of sight outside it, or the other way round.
    ///
    /// That is so if each way of seeing it reads only what the agent then observes: always, or by conditions
    /// that are among those of that way and read only what it always observes.
    pub(super) async fn is_sight_known(
        &self,
        writers: &[Writers],
        limits: &Limits<'_>,
    ) -> Result<bool, Limit> {
        let (variabilities, missing) =
            (vec![Variability::Changing; writers.len()], vec![true; writers.len()]);
        let recorder = self.recorder(&variabilities, &missing);
        for var in self.private_variables() {
            limits.pause_at(var.index(), 0).await?;
            let is_known = |agent| {
                let sight = |var| self.observes(agent, var, recorder.reality());
                let is_always_seen = |read: &VarId| {
                    self.is_public(*read)
                        || (!writers[read.index()].hearsay && sight(*read) == Wire::TRUE)
                };
                let is_way_known = |way| {
                    let (mut known, mut reads) =
                        (recorder.conjuncts(way), recorder.variables([way]));
                    reads.retain(|read| !is_always_seen(read));
                    known.retain(|part| {
                        reads.is_empty() || recorder.variables([*part]).iter().all(is_always_seen)
                    });
                    let follows =
                        |other| recorder.conjuncts(other).iter().all(|part| known.contains(part));
                    reads.iter().all(|&read| {
                        !writers[read.index()].hearsay
                            && recorder.operands(Op::Max, sight(read)).into_iter().any(follows)
                    })
                };
                let own = sight(var);
                own.gate().is_none()
                    || recorder.operands(Op::Max, own).into_iter().all(is_way_known)
            };
            if !self.agents().all(is_known) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a picture is only the last value that was seen of each variable, so that beliefs can be
    /// kept apart although the semantics is joint.
    pub async fn are_beliefs_apart(
        &self,
        writers: &[Writers],
        limits: &Limits<'_>,
    ) -> Result<bool, Limit> {
        let signature = self.signature;
        let is_only_seen = self.roots.is_none()
            && self.past.origin.is_none()
            && !signature.needs_possibilities()
            && signature.inferences.is_empty()
            && !signature.has_initial_beliefs()
            && self
                .private_variables()
                .all(|var| self.is_remembered(var) && !signature.function(var).momentary);
        Ok(is_only_seen && self.is_sight_known(writers, limits).await?)
    }
}
