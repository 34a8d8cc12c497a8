//! The row of a belief under `forward`.

use super::cells::Cells;
use super::explanation::{Origin, RuledOut};
use crate::belief::{
    BeliefGraph, Cause, ChainAutomaton, Chains, Engine, Journal, Objection, Past, Unanswered,
};
use crate::task::{Link, NONE, Observability, Time, distinct, same};

impl Cells<'_> {
    /// Replays the possibilities at the end of `chain` up to `now`, with what became of each.
    pub fn replay(&mut self, past: &Past, chain: &[Link], now: Time) -> Result<(), Unanswered> {
        let (world, var, chains) = (self.world, self.var, Chains::single(chain));
        let automaton = ChainAutomaton::new(chains.clone());
        let values = |engine: &Engine, graph: &BeliefGraph| {
            distinct(
                graph
                    .reached(chain)
                    .into_iter()
                    .map(|node| engine.pictures.value(graph.picture(node), var))
                    .collect(),
            )
        };
        for time in (past.first().0..=now.0).map(Time) {
            let is_given = time == past.first() && past.origin.is_some();
            let before = Time(time.0.saturating_sub(1)).max(past.first());
            let (values, journal) =
                past.with_possibilities(world, &chains, before, |engine, graph| {
                    if is_given {
                        return Ok((values(engine, graph), Journal::new(var)));
                    }
                    engine.notes.0 = Some(Journal::new(var));
                    let next = past.follow(world, engine, graph, time, &automaton);
                    let journal = engine.notes.0.take().unwrap_or_else(|| Journal::new(var));
                    next.map(|next| (values(engine, &next), journal))
                })??;
            self.push_set(time, &values, &journal);
        }
        Ok(())
    }

    fn push_set(&mut self, time: Time, values: &[f64], journal: &Journal) {
        let (signature, var) = (&self.world.signature, self.var);
        let shown = |values: &[f64]| {
            values.iter().map(|&value| signature.value(var, value)).collect::<Vec<_>>()
        };
        let mut reasons: Vec<(Objection, Vec<f64>)> = Vec::new();
        let is_gone = |value: f64| !value.is_nan() && !values.iter().any(|&kept| same(kept, value));
        for &(value, objection) in journal.ruled_out.iter().filter(|own| is_gone(own.0)) {
            match reasons.iter().position(|known| known.0 == objection) {
                _ if reasons.iter().any(|known| known.1.contains(&value)) => {}
                Some(position) => reasons[position].1.push(value),
                None => reasons.push((objection, vec![value])),
            }
        }
        let ruled_out = reasons
            .into_iter()
            .map(|(objection, values)| RuledOut {
                values: shown(&distinct(values)),
                because: self.reason(time, objection),
            })
            .collect();
        // What all pictures share is not noted, and is observed.
        let is_shared = signature.function(var).observability == Observability::Public;
        let cause = journal
            .causes
            .iter()
            .copied()
            .flatten()
            .next()
            .or(is_shared.then_some(Cause::Observed));
        let because = cause.and_then(|cause| match cause {
            Cause::Witnessed => Some(format!("{} may have changed it", self.action(time))),
            Cause::Told(position) => Some(format!("told by {}", self.one_action(time, position))),
            _ => self.objection(time, cause),
        });
        let cell = self.push(time, if let [only] = values { *only } else { NONE }, cause);
        cell.ruled_out = ruled_out;
        if values.len() > 1 {
            (cell.origin, cell.possible, cell.because, cell.rests_on) =
                (Origin::Uncertain, shown(values), because, Vec::new());
        }
    }

    fn reason(&self, time: Time, objection: Objection) -> String {
        let signature = &self.world.signature;
        match objection {
            Objection::Action => format!("{} would have been impossible", self.action(time)),
            Objection::Unexpected(var) => {
                format!("{} would have had another value", signature.name(var))
            }
            Objection::Missed(var) => format!("{} would have been seen", signature.name(var)),
            Objection::Sighted(var) => {
                format!("{} would have been out of sight", signature.name(var))
            }
            Objection::Constraint(id) => {
                format!("{} would be false", signature.constraints[id].text)
            }
        }
    }
}
