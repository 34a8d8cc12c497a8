//! Where a search node finds each variable of each perspective.

use super::circuit::{Circuit, Op};
use super::code::GroundEffect;
use super::ground::Ground;
use super::summaries::{Place, Summaries, Summary};
use crate::belief::ViewId;
use crate::task::{Observability, Operation, Signature, Stance};

impl Summaries {
    /// The tracker whose belief `effect` passes on, if it sets a variable to someone's belief about
    /// that same variable. No one sees it during such a step, so only earlier sightings count.
    pub fn repeated(&self, circuit: &Circuit, effect: &GroundEffect) -> Option<usize> {
        let (target, position) = (effect.target, self.behind(circuit, effect.value)?);
        let tracker = &self.trackers[position];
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

    /// Fills the table of places.
    pub(super) fn place(&mut self, ground: &Ground, signature: &Signature) {
        let variables = signature.variables.len();
        let none = Place::Row(variables as u32);
        self.places = signature.ids().map(|var| Place::Row(var.0)).collect();
        for view in self.views.inner() {
            let observation = self.views.link(view).step.stance == Stance::Observation;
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
                (_, Some(tracker)) => match self.trackers[tracker].summary {
                    Summary::Last { cell, .. } => Place::Row(cell as u32),
                    Summary::List { .. } => Place::List(tracker as u32),
                },
                (Some(Op::Cell(_)), None) => Place::Irrelevant,
                _ if wire.constant().is_some_and(f64::is_nan) => none,
                _ => Place::Row(var.0),
            };
            self.places[view.index() * variables + var.index()] = place;
        }
    }
}
