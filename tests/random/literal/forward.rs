//! The perspectives of `forward`: expect, take in, observe, drop.

use pjp::{Observation, Time, Truth};
use pjp_runtime::{PredictorKind, Stance, SymbolId, VarId};

use super::{Cell, Literal, Sequence, State, object};

impl Literal<'_> {
    pub(super) fn pictures(self, observer: &[SymbolId], outer: &Sequence) -> Sequence {
        let variables: Vec<VarId> = self.model.signature.ids().collect();
        let mut observations = vec![Vec::new(); variables.len()];
        let mut pictures = Sequence::new();
        let sights: Vec<_> = observer
            .iter()
            .map(|&member| self.enter(Stance::Observation, &[member], outer))
            .collect();
        for t in 0..outer.len() {
            let mut picture = self.expected(observer, pictures.last(), &observations, t);
            let mut informed = vec![false; variables.len()];
            let mut unobserved = Vec::new();
            for &var in &variables {
                let is_observed = self.observes(observer, var, outer, t);
                let inferred = observer
                    .iter()
                    .zip(&sights)
                    .find_map(|(&member, sight)| self.inferred(member, var, &sight[t]));
                let prior =
                    observer.iter().find_map(|&member| self.prior(member, var)).filter(|_| t == 0);
                if let Some(value) = is_observed
                    .then(|| outer[t][var.index()].value())
                    .or(inferred.or(prior).map(Some))
                {
                    picture[var.index()] = Cell::of(value);
                    informed[var.index()] = true;
                }
                let is_unassigned = t + 1 == outer.len() && self.unassigned.contains(&var);
                unobserved.extend((!is_observed && !is_unassigned).then_some(var));
            }
            for var in self.drop_missed(observer, &unobserved, &mut picture) {
                informed[var.index()] = true;
            }
            for var in variables.iter().filter(|var| informed[var.index()]) {
                match picture[var.index()].value() {
                    Some(value) => {
                        observations[var.index()].push(Observation { time: Time(t), value });
                    }
                    None => observations[var.index()].clear(),
                }
            }
            pictures.push(picture);
        }
        pictures
    }

    fn expected(
        self,
        observer: &[SymbolId],
        before: Option<&State>,
        observations: &[Vec<Observation>],
        t: usize,
    ) -> State {
        let signature = &self.model.signature;
        let expect = |var: VarId| match self.prediction(observer, var) {
            prediction if prediction.kind == PredictorKind::Static => {
                before.map_or(Cell::None, |before| before[var.index()])
            }
            prediction => Cell::of(
                Some(prediction.value(&observations[var.index()], signature.range(var), Time(t)))
                    .filter(|value| !value.is_nan()),
            ),
        };
        let mut picture: State = signature.ids().map(expect).collect();
        let Some(before) = before else { return picture };
        let simulates = |var| self.prediction(observer, var).simulates;
        let filter = |var, result| simulates(var) && result != Cell::None;
        let inside = Self { simulating: true, ..self };
        inside.run_processes(&vec![before.clone()], &mut picture, &filter);
        inside.fire_events(&mut picture, &filter);
        for var in signature.ids().filter(|&var| simulates(var)) {
            if !self.is_in_range(var, &picture) {
                picture[var.index()] = Cell::None;
            }
        }
        picture
    }

    fn prior(self, agent: SymbolId, var: VarId) -> Option<f64> {
        self.model
            .signature
            .priors
            .iter()
            .find(|prior| prior.agent.0 == agent.0 && prior.var == var)
            .map(|prior| prior.value)
    }

    /// What the first clause that applies tells `agent`, who has this `sight`.
    fn inferred(self, agent: SymbolId, var: VarId, sight: &State) -> Option<f64> {
        let signature = &self.model.signature;
        let (slots, sight) =
            ([&[agent], &signature.arguments(var)[..]].concat(), vec![sight.clone()]);
        let clauses = self.model.inferences.iter().zip(&signature.inferences);
        clauses
            .filter(|(_, about)| about.function == signature.variables[var.index()].function)
            .find_map(|(inference, _)| {
                let applies = inference
                    .clause
                    .requires
                    .iter()
                    .all(|&(a, b)| object(a, &slots) == object(b, &slots))
                    && self.truth(&inference.clause.condition, &slots, &sight) == Truth::True;
                self.stored(var, self.value(&inference.value, &slots, &sight))
                    .value()
                    .filter(|_| applies)
            })
    }

    /// Drops what was looked for and not found, and gives what it dropped.
    fn drop_missed(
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
