//! Where a search node finds each variable of each perspective, and what reads it there.

use super::readers::{ReaderSet, Readers};
use super::trackers::{Place, Summaries, Summary, Tracker};
use crate::belief::ViewId;
use crate::search::analysis::circuit::{Belief, Circuit, Ground, GroundEffect, Op, Wire};
use crate::task::{Observability, Operation, Signature, Stance, TrackerId};

impl Summaries {
    /// The tracker whose belief `effect` passes on, if it sets a variable to someone's belief about
    /// that same variable. No one sees it during such a step, so only earlier sightings count.
    pub fn repeated(&self, circuit: &Circuit, effect: &GroundEffect) -> Option<TrackerId> {
        let (target, position) = (effect.target, self.behind(circuit, effect.value)?);
        let tracker = &self.trackers[position.index()];
        let repeats = target.hearsay
            && target.operation == Operation::Assign
            && (tracker.var, tracker.parent) == (target.var, ViewId::REALITY)
            && tracker.cases.is_none()
            && matches!(
                tracker.summary,
                Summary::Last { latest: None, cycles: false, .. } | Summary::List { .. }
            );
        repeats.then_some(position)
    }

    /// The positions of the row that `wires` read, unless they read a prediction.
    fn reads(
        &self,
        circuit: &Circuit,
        wires: impl IntoIterator<Item = Wire>,
    ) -> Option<Vec<usize>> {
        let mut positions = Vec::new();
        for id in circuit.cone(wires, |_| false) {
            match circuit.gates[id].op {
                Op::Var(var) | Op::Assigned(var) => positions.push(var.index()),
                Op::Cell(belief) if let Some(tracker) = self.tracker_of[belief] => {
                    match self.trackers[tracker.index()].summary {
                        Summary::Last { cell, .. } => positions.push(cell),
                        Summary::List { .. } => return None,
                    }
                }
                _ => {}
            }
        }
        Some(positions)
    }

    /// The positions of the row that `tracker` must be updated for, unless it must be at every step.
    fn triggers(&self, circuit: &Circuit, tracker: &Tracker) -> Option<Vec<usize>> {
        match tracker.summary {
            Summary::Last { cycles: true, .. } => return None,
            Summary::List { .. } if tracker.cases.is_some() => return None,
            _ => {}
        }
        let Belief { source, sight, supposed, .. } = circuit.beliefs[tracker.belief];
        let mut positions = self.reads(
            circuit,
            [sight].into_iter().chain(supposed).chain(tracker.follows_source.then_some(source)),
        )?;
        // Whether the outer observer would drop a value bears on the cases in which it holds that.
        for unknown in tracker.cases.iter().flat_map(|cases| &cases.unknowns) {
            let outer = &self.trackers[unknown.tracker.index()];
            if outer.droppable {
                positions.extend(self.triggers(circuit, outer)?);
            }
        }
        Some(positions)
    }

    /// Finds the trackers and the conjuncts of the goal that each position of the row concerns.
    pub(super) fn find_readers(&mut self, ground: &Ground) {
        let circuit = ground.circuit();
        let triggers: Vec<_> =
            self.trackers.iter().map(|tracker| self.triggers(circuit, tracker)).collect();
        let reads: Vec<_> =
            ground.goal.iter().map(|&conjunct| self.reads(circuit, [conjunct])).collect();
        self.readers = Readers::new(self.width, &triggers);
        self.goal_readers = Readers::new(self.width, &reads);
        self.listing = ReaderSet::of(triggers.len(), |own| {
            matches!(self.trackers[own].summary, Summary::List { .. })
        });
    }

    /// Fills the table of places.
    pub(super) fn place(&mut self, ground: &Ground, signature: &Signature) {
        let variables = signature.variables.len();
        let none = Place::Row(variables as u32);
        self.places = signature.ids().map(|var| Place::Row(var.0)).collect();
        for view in self.views.inner() {
            let observation = self.views.entry(view).link.stance == Stance::Observation;
            self.places.extend(signature.ids().map(
                |var| match signature.function(var).observability {
                    _ if view.is_too_deep() => none,
                    Observability::Public => Place::Row(var.0),
                    _ if observation => Place::Outer,
                    _ => Place::Unrecorded,
                },
            ));
        }
        for (&(view, var), &wire) in ground.recorded.cells.iter().filter(|_| self.views.len() > 1) {
            let place = match (ground.circuit().op(wire), self.behind(ground.circuit(), wire)) {
                _ if self.places[view.index() * variables + var.index()] == Place::Outer => {
                    continue;
                }
                (_, Some(tracker)) => match self.trackers[tracker.index()].summary {
                    Summary::Last { cell, .. } => Place::Row(cell as u32),
                    Summary::List { .. } => Place::List(tracker),
                },
                (Some(Op::Cell(_)), None) => Place::Irrelevant,
                _ if wire.constant().is_some_and(f64::is_nan) => none,
                _ => Place::Row(var.0),
            };
            self.places[view.index() * variables + var.index()] = place;
        }
    }
}
