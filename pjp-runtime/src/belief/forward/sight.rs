//! What an observer takes from the state outside it: its priors, its inferences and its observations.

use super::coverage::{Coverage, Inferred, Private};
use super::picture::Cause;
use crate::task::{AgentId, Group, NONE, Prior, Row, Time, VarId, finite};
use crate::world::World;

/// One step of one observer: the state that its picture is brought up to.
pub(crate) struct Scene<'a> {
    pub world: &'a World,
    pub coverage: &'a Coverage,
    pub observer: Group,
    /// The real state, or the picture outside this one, at `time`.
    pub outer: &'a [f64],
    pub time: Time,
    /// The targets of hearsay, which no one observes.
    pub unassigned: &'a [VarId],
}

/// What an observer takes from a [`Scene`].
#[derive(Clone, Default)]
pub(crate) struct Sight {
    pub observer: Group,
    /// The variables that it observes, in ascending order, with their values.
    pub seen: Vec<(VarId, f64)>,
    /// The other variables that were looked at, in ascending order, less the targets of hearsay.
    pub unseen: Vec<VarId>,
    /// What the observer knows at the start, its priors, its inferences and what it is told. The last wins.
    pub taken_in: Vec<TakenIn>,
    /// The constraints that are its priors.
    pub priors: Vec<usize>,
}

/// A value that an observer takes in without seeing it.
#[derive(Clone, Copy)]
pub(crate) struct TakenIn {
    pub var: VarId,
    pub value: f64,
    pub cause: Cause,
}

impl Sight {
    #[inline]
    pub fn has_seen(&self, var: VarId) -> bool {
        self.seen.binary_search_by_key(&var, |seen| seen.0).is_ok()
    }

    /// The variables that the sight gives a value or takes one from.
    pub fn informed(&self) -> impl Iterator<Item = VarId> {
        self.taken_in.iter().map(|own| own.var).chain(self.seen.iter().map(|seen| seen.0))
    }

    pub fn bytes(&self) -> usize {
        /// What the allocator adds to a sight and its lists, and the counts of its `Arc`.
        const HEADERS: usize = 80;
        HEADERS
            + size_of::<Self>()
            + size_of_val(&*self.seen)
            + size_of_val(&*self.unseen)
            + size_of_val(&*self.taken_in)
    }
}

/// `chain` and then `agent`, who counts once if it is the last already.
pub(crate) fn extended(chain: &[AgentId], agent: AgentId) -> Vec<AgentId> {
    let mut longer = chain.to_vec();
    if chain.last() != Some(&agent) {
        longer.push(agent);
    }
    longer
}

impl Scene<'_> {
    /// Whether `observer` observes a private variable in the outer state.
    #[inline]
    pub fn is_seen_by(&self, observer: Group, private: &Private) -> bool {
        !self.unassigned.contains(&private.var)
            && (private.always_seen_by.meets(observer)
                || self.world.sees(observer, private.var, self.outer))
    }

    /// The private variables that the observer can ever observe.
    pub fn visible(&self) -> Vec<Private> {
        let visible =
            |&private: &Private| match self.world.fixed_visibility(self.observer, private.var) {
                Some(false) => None,
                Some(true) => Some(Private { always_seen_by: self.observer, ..private }),
                None => Some(private),
            };
        self.coverage.private.iter().filter_map(visible).collect()
    }

    #[inline]
    pub fn copy_public(&self, values: &mut [f64]) {
        self.coverage.public.iter().for_each(|var| values[var.index()] = self.outer[var.index()]);
    }

    /// Makes `sight` what the observer observes of these `variables`, given whether each `is_seen`, and nothing more.
    #[inline]
    pub fn look(
        &self,
        variables: &[Private],
        sight: &mut Sight,
        mut is_seen: impl FnMut(&Private) -> bool,
    ) {
        sight.observer = self.observer;
        sight.seen.clear();
        sight.unseen.clear();
        sight.taken_in.clear();
        sight.priors.clear();
        for private @ &Private { var, .. } in variables {
            if self.unassigned.contains(&var) {
                continue;
            }
            if is_seen(private) {
                sight.seen.push((var, self.outer[var.index()]));
            } else {
                sight.unseen.push(var);
            }
        }
    }

    /// Adds what the observer, who is inside the `outer` chain, knows at the start, and over that its priors.
    pub fn add_initial_beliefs(&self, outer: &[AgentId], sight: &mut Sight) {
        let signature = &self.world.signature;
        for &Private { var, .. } in &self.coverage.private {
            if signature.function(var).known_at_start {
                // What an observation outside leaves out is just none to a believer.
                let value = finite(self.outer[var.index()]);
                sight.taken_in.push(TakenIn { var, value, cause: Cause::Known });
            }
        }
        self.add_priors(outer, sight);
    }

    /// Of two priors about a variable the first member's wins, and then that of the longer chain.
    fn add_priors(&self, outer: &[AgentId], sight: &mut Sight) {
        let signature = &self.world.signature;
        if signature.priors.is_empty() && signature.constraints.is_empty() {
            return;
        }
        let mut has_prior = vec![false; signature.variables.len()];
        for chain in self.observer.in_order().map(|member| extended(outer, member)) {
            let applies = |prior: &&Prior| {
                chain.ends_with(&prior.chain) && self.coverage.is_private(prior.var)
            };
            let mut priors: Vec<_> = signature.priors.iter().filter(applies).collect();
            priors.sort_by_key(|prior| std::cmp::Reverse(prior.chain.len()));
            for &&Prior { var, value, .. } in &priors {
                if !std::mem::replace(&mut has_prior[var.index()], true) {
                    sight.taken_in.push(TakenIn {
                        var,
                        value: value.unwrap_or(NONE),
                        cause: Cause::Prior,
                    });
                }
            }
            for (id, constraint) in signature.constraints.iter().enumerate() {
                if !constraint.chain.is_empty() && chain.ends_with(&constraint.chain) {
                    sight.priors.push(id);
                }
            }
        }
        sight.taken_in.sort_by_key(|own| own.var);
    }

    /// Adds what each member infers from its own observation, which is built in `observation`. The first
    /// member and the first clause win.
    #[inline]
    pub fn add_inferences(&self, observation: &mut Vec<f64>, sight: &mut Sight) {
        let (World { code, signature, .. }, priors) = (self.world, sight.taken_in.len());
        if self.coverage.inferred.is_empty() {
            return;
        }
        for member in self.observer.in_order() {
            self.outer.clone_into(observation);
            for private in &self.coverage.private {
                let is_seen = if self.observer.single().is_some() {
                    sight.has_seen(private.var)
                } else {
                    self.is_seen_by(Group::of(member), private)
                };
                if !is_seen {
                    observation[private.var.index()] = NONE;
                }
            }
            for &Inferred { var, clause } in &self.coverage.inferred {
                let value =
                    signature.range(var).stored(code.infers(clause, member, var, Row(observation)));
                if !value.is_nan() && sight.taken_in[priors..].iter().all(|own| own.var != var) {
                    let value = if signature.inferences[clause].forgets { NONE } else { value };
                    sight.taken_in.push(TakenIn { var, value, cause: Cause::Inferred(clause) });
                }
            }
        }
    }
}
