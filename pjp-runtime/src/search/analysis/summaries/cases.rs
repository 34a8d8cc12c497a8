//! Summaries of beliefs whose sightings hindsight can still change.
//!
//! Until an agent first sees a variable that it predicts with `static`, its whole past of that
//! variable depends on one value: the one that it will see. So a belief nested in that agent's
//! keeps one summary for each such value, and one for never.

use std::collections::BTreeSet;

use super::summarise::{Premises, Traits};
use super::trackers::{Cases, Summaries, Summary, Tracker, Unknown};
use crate::belief::ViewId;
use crate::search::analysis::circuit::{Belief, Wire};
use crate::search::limits::TUNING;
use crate::task::PredictorKind;

impl Summaries {
    /// Gives `tracker` a summary for each case, and says whether there are few enough.
    pub(super) fn split_into_cases(
        &mut self,
        tracker: &mut Tracker,
        premises: &Premises<'_>,
        gates: &[Traits],
    ) -> bool {
        let Some(unknowns) = self.unknowns(tracker, premises, gates) else { return false };
        let count = unknowns.last().map_or(1, |last| last.stride * (last.values.len() + 1));
        tracker.causal = false;
        let kind = premises.signature.prediction(tracker.observer, tracker.var).kind;
        let first = if kind == PredictorKind::Static || premises.is_believed_constant(tracker.var) {
            let (memory, cell) = self.allocate_cell(tracker);
            tracker.summary =
                Summary::Last { memory, cell, latest: None, open: false, cycles: false };
            self.width += count - 1;
            self.width + 1 - count
        } else {
            tracker.summary = Summary::List { list: self.lists, outer: None, inner: Vec::new() };
            self.lists += count;
            self.lists + 1 - count
        };
        self.has_cases = true;
        tracker.cases = Some(Cases { unknowns, first, count });
        true
    }

    /// The first observations that decide the past of all that `tracker` reads, if some do.
    fn unknowns(
        &self,
        tracker: &Tracker,
        premises: &Premises<'_>,
        gates: &[Traits],
    ) -> Option<Vec<Unknown>> {
        let (circuit, signature) = (premises.ground.circuit(), premises.signature);
        let Belief { source, sight, .. } = circuit.beliefs[tracker.belief];
        let open = |wire: Wire| {
            let cells = circuit.cone([wire], |_| false).into_iter().filter(|&id| !gates[id].causal);
            cells.filter_map(|id| self.behind(circuit, Wire::Gate(id))).collect::<BTreeSet<_>>()
        };
        let (in_sight, in_source) = (open(sight), open(source));
        let (mut unknowns, mut stride) = (Vec::new(), 1);
        // Those that only the source reads vary fastest, so that cases in a row share a sight.
        for &position in in_source.difference(&in_sight).chain(&in_sight) {
            let outer = &self.trackers[position.index()];
            let remembers = matches!(outer.summary, Summary::Last { cycles: false, .. });
            // Hearsay could be the first to see a value that is out of range, and has no case.
            let in_range = !signature.function(outer.var).repaired;
            if !(remembers && in_range && outer.parent == ViewId::REALITY) {
                return None;
            }
            let values = match circuit.beliefs[outer.belief].source.constant() {
                Some(value) => vec![value],
                None => signature.range(outer.var).values(TUNING.values_of_an_unknown)?,
            };
            let next = Some(stride * (values.len() + 1)).filter(|&count| count <= TUNING.cases)?;
            unknowns.push(Unknown {
                tracker: position,
                values,
                stride,
                in_sight: in_sight.contains(&position),
            });
            stride = next;
        }
        Some(unknowns)
    }
}
