//! The row of a belief under `forward`.

use super::cells::Cells;
use super::explanation::{Origin, RuledOut};
use crate::belief::{
    BeliefGraph, Cause, ChainAutomaton, Chains, Engine, Journal, Objection, Past, Unanswered,
};
use crate::code::BeliefNode;
use crate::task::{Link, NONE, Observability, Time, Truth, VarId, distinct, same};

/// What the possibilities at the end of a chain have for one variable.
struct Possible {
    values: Vec<f64>,
    /// Whether the chain's last observer has one value, in each possibility of those before it.
    knows_which: Truth,
}

impl Possible {
    fn new(engine: &Engine, graph: &BeliefGraph, chain: &[Link], var: VarId) -> Self {
        let values = |nodes: &[BeliefNode]| {
            distinct(
                nodes.iter().map(|&node| engine.pictures.value(graph.picture(node), var)).collect(),
            )
        };
        let (&last, outer) = chain.split_last().expect("a belief has an observer");
        let mut sets: Vec<_> =
            graph.reached(outer).into_iter().filter_map(|node| graph.follow(node, last)).collect();
        sets.sort_unstable();
        sets.dedup();
        let is_sure =
            |set: &&_| matches!(values(graph.members(**set))[..], [only] if !only.is_nan());
        let knows_which = match sets.iter().filter(is_sure).count() {
            0 => Truth::False,
            sure if sure == sets.len() => Truth::True,
            _ => Truth::Unknown,
        };
        Self { values: values(&graph.reached(chain)), knows_which }
    }
}

impl Cells<'_> {
    /// Replays the possibilities at the end of `chain` up to `now`, with what became of each.
    pub fn replay(&mut self, past: &Past, chain: &[Link], now: Time) -> Result<(), Unanswered> {
        let (world, var, chains) = (self.world, self.var, Chains::single(chain));
        let automaton = ChainAutomaton::new(chains.clone());
        let values =
            |engine: &Engine, graph: &BeliefGraph| Possible::new(engine, graph, chain, var);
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

    fn push_set(&mut self, time: Time, possible: &Possible, journal: &Journal) {
        let values = &possible.values[..];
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
        for (objection, _) in &reasons {
            if let Objection::Unexpected(var) | Objection::Missed(var) | Objection::Sighted(var) =
                objection
            {
                self.cited.push(*var);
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
            cell.knows_which = possible.knows_which;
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
