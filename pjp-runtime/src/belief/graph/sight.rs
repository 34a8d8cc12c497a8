//! What an observer observes, is told and expects from the start.

use std::sync::Arc;

use super::code::Instant;
use super::engine::{Engine, ListId, Sight, SightId};
use super::pictures::{LEFT_OUT, PictureId, bits};
use crate::belief::forward::Cause;
use crate::task::{AgentId, Group, Link, NONE, Signature, Stance, Time, VarId};

/// An observer inside a picture.
#[derive(Clone, Copy)]
pub(super) struct SightKey {
    pub outer: PictureId,
    pub link: Link,
    /// The number of the step, and that of the targets of hearsay.
    pub number: u32,
    pub waiting: ListId,
    /// At time 0, as much of the end of the outer chain as a prior can ask for.
    pub chain: Option<ListId>,
}

/// `chain` and then `agent`, who counts once if it is the last already.
fn extended(chain: &[AgentId], agent: AgentId) -> Vec<AgentId> {
    chain.iter().copied().chain((chain.last() != Some(&agent)).then_some(agent)).collect()
}

impl Engine {
    /// The longest end of the chain after `link` that some prior's chain starts with.
    pub(super) fn chain_after(
        &mut self,
        signature: &Signature,
        chain: ListId,
        link: Link,
    ) -> ListId {
        let Some(agent) = link.observer.single().filter(|_| link.stance == Stance::Belief) else {
            return if link.stance == Stance::Observation { chain } else { 0 };
        };
        let whole = extended(&self.chain(chain), agent);
        let chains = signature
            .priors
            .iter()
            .map(|prior| &prior.chain)
            .chain(signature.constraints.iter().map(|own| &own.chain));
        let mut ends = (0..whole.len()).map(|start| &whole[start..]);
        let end = ends.find(|end| chains.clone().any(|own| own.len() > 1 && own.starts_with(end)));
        self.list_of(end.unwrap_or_default().iter().map(|agent| agent.0))
    }

    /// `instant` is the step that led to the outer picture.
    #[inline]
    pub(super) fn sight(&mut self, instant: Instant<'_>, outlook: SightKey) -> SightId {
        let key =
            (outlook.outer, outlook.number, outlook.waiting, outlook.chain.unwrap_or(ListId::MAX));
        if let Some(&known) = self.caches.sight_of.get(&key) {
            return known;
        }
        let sight = self.with_draft(outlook.outer, instant.time, |this, outer| {
            this.look(instant, outlook, &outer.values)
        });
        let seen = sight.seen.iter().flat_map(|&(var, value)| [var.0.into(), bits(value)]);
        let told = sight.told.iter().flat_map(|&(var, value, _)| [var.0.into(), bits(value)]);
        let head =
            [outlook.number, outlook.waiting, sight.seen.len() as u32, sight.told.len() as u32]
                .map(u64::from);
        let words: Vec<_> = head
            .into_iter()
            .chain(seen)
            .chain(told)
            .chain(sight.priors.iter().map(|&id| id as u64))
            .collect();
        let id = self.caches.sight_words.intern(&words);
        // Two clauses may tell the same, so a journal needs the causes of the latest.
        match self.caches.sights.get_mut(id as usize) {
            Some(known) if self.notes.0.is_some() => *known = Arc::new(sight),
            Some(_) => {}
            None => {
                self.caches.sight_bytes += sight.bytes();
                self.caches.sights.push(Arc::new(sight));
            }
        }
        self.caches.sight_of.insert(key, id);
        id
    }

    fn look(
        &self,
        Instant { code, waiting, .. }: Instant<'_>,
        SightKey { link, chain, .. }: SightKey,
        outer: &[f64],
    ) -> Sight {
        let (observer, free) = (link.observer, &self.pictures.columns.free);
        let sees = |observer, var| {
            !waiting.contains(&var) && code.observes(observer, var, outer).is_true()
        };
        let mut sight = Sight {
            observer,
            seen: Vec::with_capacity(free.len()),
            unseen: Vec::new(),
            told: Vec::new(),
            priors: Vec::new(),
        };
        for &var in free {
            let value = outer[var.index()];
            if sees(observer, var) {
                sight.seen.push((
                    var,
                    if value.is_nan() && link.stance == Stance::Belief { NONE } else { value },
                ));
            } else if !waiting.contains(&var) {
                sight.unseen.push(var);
            }
        }
        if link.stance == Stance::Observation {
            return sight;
        }
        let signature = code.signature();
        if let Some(chain) = chain {
            self.add_priors(signature, &self.chain(chain), &mut sight);
        }
        let priors = sight.told.len();
        for member in observer.in_order().filter(|_| !signature.inferences.is_empty()) {
            let mut observation = outer.to_vec();
            free.iter()
                .filter(|&&var| !sees(Group::of(member), var))
                .for_each(|var| observation[var.index()] = NONE);
            for (clause, inference) in signature.inferences.iter().enumerate() {
                for var in signature
                    .variables_of(inference.function)
                    .filter(|&var| self.pictures.stores(var))
                {
                    let value =
                        signature.range(var).stored(code.infers(clause, member, var, &observation));
                    if !value.is_nan() && sight.told[priors..].iter().all(|told| told.0 != var) {
                        sight.told.push((
                            var,
                            if inference.forgets { NONE } else { value },
                            Cause::Inferred(clause),
                        ));
                    }
                }
            }
        }
        sight
    }

    /// Of two priors about a variable the first member's wins, and then that of the longer chain.
    fn add_priors(&self, signature: &Signature, outer: &[AgentId], sight: &mut Sight) {
        let mut is_told = vec![false; signature.variables.len()];
        for chain in sight.observer.in_order().map(|member| extended(outer, member)) {
            let mut own: Vec<_> = signature
                .priors
                .iter()
                .filter(|prior| chain.ends_with(&prior.chain) && self.pictures.stores(prior.var))
                .collect();
            own.sort_by_cached_key(|prior| !prior.chain.len());
            own.retain(|prior| !std::mem::replace(&mut is_told[prior.var.index()], true));
            sight.told.extend(own.into_iter().map(|prior| (prior.var, prior.value, Cause::Prior)));
            let formulas = signature.constraints.iter().enumerate();
            sight.priors.extend(
                formulas
                    .filter(|(_, own)| !own.chain.is_empty() && chain.ends_with(&own.chain))
                    .map(|own| own.0),
            );
        }
        sight.told.sort_by_cached_key(|told| told.0.index());
    }

    /// The picture that is the observation with this `sight` of `outer`.
    pub(super) fn observation(&mut self, outer: PictureId, sight: SightId) -> PictureId {
        let (sight, columns) =
            (Arc::clone(&self.caches.sights[sight as usize]), Arc::clone(&self.pictures.columns));
        let mut seen = sight.seen.iter().peekable();
        let value =
            |var: &VarId| bits(seen.next_if(|seen| seen.0 == *var).map_or(LEFT_OUT, |seen| seen.1));
        self.pictures.intern_values(self.pictures.allowance(outer), columns.free.iter().map(value))
    }

    /// Whether the observer with this `number` witnesses the `action` that follows `picture`.
    #[inline]
    pub(super) fn witnesses(
        &mut self,
        instant: Instant<'_>,
        (picture, action): (PictureId, ListId),
        (observer, number): (Group, u32),
    ) -> bool {
        if let Some(&known) = self.caches.witnesses.get(&(picture, number, action)) {
            return known;
        }
        let holds = self.with_draft(picture, Time(instant.time.0 - 1), |_, before| {
            instant.code.witnesses(observer, &before.values).is_true()
        });
        self.caches.witnesses.insert((picture, number, action), holds);
        holds
    }
}
