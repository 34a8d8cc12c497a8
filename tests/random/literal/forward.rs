//! What one picture of `forward` expects, takes in and drops.

use pjp::{Time, Truth};
use pjp_runtime::{AgentId, PredictorKind, Stance, SymbolId, VarId};

use super::possible::{InForce, Possibility};
use super::{Cell, Literal, State, object};

impl Literal<'_> {
    /// `before` with one more picture: what would be so had no one acted, but for what is `in_force`. The
    /// step begins from the values `start`.
    pub(super) fn expected(
        self,
        observer: &[SymbolId],
        before: &Possibility,
        start: &State,
        in_force: &InForce,
    ) -> Possibility {
        let (signature, t) = (&self.model.signature, before.pictures.len());
        let expect = |var: VarId| match self.prediction(observer, var) {
            prediction if prediction.kind == PredictorKind::Static => start[var.index()],
            prediction => Cell::of(
                Some(prediction.value(
                    &before.observations[var.index()],
                    signature.range(var),
                    Time(t),
                ))
                .filter(|value| !value.is_nan()),
            ),
        };
        let (mut picture, mut written): (State, _) =
            (signature.ids().map(expect).collect(), Vec::new());
        if t > 0 {
            let simulates = |var| self.prediction(observer, var).simulates;
            let (inside, filter) = (Self { simulating: true, ..self }, |var, result| {
                simulates(var) && result != Cell::None
            });
            self.pass_moment(&mut picture);
            inside.run_processes(&vec![start.clone()], &mut picture, &filter);
            (picture.actions, picture.passed) = (in_force.actions.clone(), in_force.passed.clone());
            written = self.take_step(&in_force.actions, &before.pictures, start, &mut picture);
            inside.fire_events(&mut picture, &filter);
            for var in signature.ids().filter(|&var| simulates(var) || written.contains(&var)) {
                if !self.is_in_range(var, &picture) {
                    picture[var.index()] = Cell::None;
                }
            }
        }
        let mut after = before.clone();
        after.pictures.push(picture);
        after.record(written);
        after
    }

    /// What is known at the start, over that the priors, and over those the inferences of `observer` at the end of `outer`. The first member wins.
    pub(super) fn taken_in(self, observer: &[SymbolId], outer: &[State]) -> Vec<(VarId, Cell)> {
        let last = outer[outer.len() - 1..].to_vec();
        let sights: Vec<_> = observer
            .iter()
            .flat_map(|&member| self.enter(Stance::Observation, &[member], &last))
            .collect();
        let taken = |var| {
            let inferred = observer
                .iter()
                .zip(&sights)
                .find_map(|(&member, sight)| self.inferred(member, var, sight));
            let is_known = self.model.signature.function(var).known_at_start;
            let known = Some(Cell::of(outer[0][var.index()].value())).filter(|_| is_known);
            let prior = observer.iter().find_map(|&member| self.prior(member, var));
            Some((var, inferred.or(prior.or(known).filter(|_| outer.len() == 1))?))
        };
        self.model.signature.ids().filter_map(taken).collect()
    }

    /// Whether the chain that leads here and on to `agent` ends in `chain`.
    pub(super) fn is_prior_of(self, agent: SymbolId, chain: &[AgentId]) -> bool {
        let mut own: Vec<_> =
            self.chain.into_iter().flatten().chain([agent]).map(|agent| AgentId(agent.0)).collect();
        own.dedup();
        !chain.is_empty() && own.ends_with(chain)
    }

    fn prior(self, agent: SymbolId, var: VarId) -> Option<Cell> {
        let own = self
            .model
            .signature
            .priors
            .iter()
            .filter(|prior| prior.var == var && self.is_prior_of(agent, &prior.chain));
        own.max_by_key(|prior| prior.chain.len()).map(|prior| Cell::of(prior.value))
    }

    /// What the first clause that applies tells `agent`, who has this `sight`.
    fn inferred(self, agent: SymbolId, var: VarId, sight: &State) -> Option<Cell> {
        let signature = &self.model.signature;
        let (slots, sight) =
            ([&[agent], &signature.arguments(var)[..]].concat(), vec![sight.clone()]);
        let clauses = self.model.inferences.iter().zip(&signature.inferences);
        clauses
            .filter(|(_, about)| about.function == signature.variables[var.index()].function)
            .find_map(|(inference, about)| {
                let applies = inference
                    .clause
                    .requires
                    .iter()
                    .all(|&(a, b)| object(a, &slots) == object(b, &slots))
                    && self.truth(&inference.clause.condition, &slots, &sight) == Truth::True;
                let value = self
                    .stored(var, self.value(&inference.value, &slots, &sight))
                    .value()
                    .map(Cell::Value);
                if about.forgets { Some(Cell::None) } else { value }.filter(|_| applies)
            })
    }

    /// Drops what was looked for and not found, and gives what it dropped.
    pub(super) fn drop_missed(
        self,
        observer: &[SymbolId],
        unobserved: &[VarId],
        picture: &mut State,
    ) -> Vec<VarId> {
        let would_observe =
            |var, picture: &State| self.visibility(observer, var, picture, false) == Truth::True;
        let mut dropped = Vec::new();
        loop {
            let grounds = |&var: &VarId| {
                let is_ground = |other: &VarId| {
                    let mut without = picture.clone();
                    without[other.index()] = Cell::None;
                    !would_observe(var, &without)
                };
                let grounds: Vec<_> = unobserved.iter().copied().filter(is_ground).collect();
                if grounds.is_empty() { vec![var] } else { grounds }
            };
            let missed = unobserved
                .iter()
                .filter(|&&var| would_observe(var, picture) && !dropped.contains(&var));
            let all: Vec<Vec<VarId>> = missed.map(grounds).collect();
            if all.is_empty() {
                return dropped;
            }
            let is_least = |own: &&Vec<VarId>| {
                !all.iter().any(|other| {
                    other.len() < own.len() && other.iter().all(|var| own.contains(var))
                })
            };
            for &ground in all.iter().filter(is_least).flatten() {
                picture[ground.index()] = Cell::None;
                dropped.push(ground);
            }
        }
    }
}
