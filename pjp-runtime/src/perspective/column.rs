//! The two perspective functions, for one variable over all of time.

use smallvec::SmallVec;

use super::{At, Perspectives, ViewId};
use crate::logic::Supposing;
use crate::number::NONE;
use crate::{Domain, Governance, Group, Observation, Semantics, Time, VarId};

/// One variable in one perspective.
#[derive(Default)]
pub(crate) struct Column {
    /// The belief at each time.
    pub cells: SmallVec<[f64; 16]>,
    /// What the beliefs rest on. Under `jp` these include values recalled from the outer
    /// perspective.
    pub observations: SmallVec<[Observation; 8]>,
    /// The times at which a belief was given up because it would have been observed.
    pub dropped: Vec<Time>,
}

impl<D: Domain> Perspectives<'_, D> {
    /// The column of `var` in the perspective that `observer` has of `parent`.
    pub(super) fn column(&self, parent: ViewId, observer: Group, var: VarId) -> Column {
        let mut column = Column::default();
        match self.world.semantics {
            Semantics::Pjp => self.predict(&mut column, parent, observer, var),
            Semantics::Jp => self.remember(&mut column, parent, observer, var),
        }
        column
    }

    fn times(&self) -> impl Iterator<Item = Time> + use<D> {
        // An inclusive range is slower to step through.
        let end = self.now.0 + 1;
        (0..end).map(Time)
    }

    /// The Predictive Justified Perspective Function.
    fn predict(&self, column: &mut Column, parent: ViewId, observer: Group, var: VarId) {
        let doubtful = self.observe(&mut column.observations, parent, observer, var);
        let fit = self.world.fit(observer, var, &column.observations);
        column.cells.extend(self.times().map(|time| self.world.predict(&fit, time)));
        for time in doubtful {
            let cell = &mut column.cells[time.0];
            if self.would_observe(parent, observer, var, time, *cell) {
                *cell = NONE;
                column.dropped.push(time);
            }
        }
    }

    /// One cell of the same.
    pub(super) fn predicted_cell(
        &self,
        parent: ViewId,
        observer: Group,
        var: VarId,
        time: Time,
    ) -> f64 {
        let mut observations = SmallVec::new();
        let doubtful = self.observe(&mut observations, parent, observer, var);
        let value = self.world.predict(&self.world.fit(observer, var, &observations), time);
        let dropped =
            doubtful.contains(&time) && self.would_observe(parent, observer, var, time, value);
        if dropped { NONE } else { value }
    }

    /// Collects the `observations`, and gives the times at which a prediction may be dropped: those
    /// when `var` is not seen, if its visibility reads it.
    #[inline]
    fn observe(
        &self,
        observations: &mut SmallVec<[Observation; 8]>,
        parent: ViewId,
        observer: Group,
        var: VarId,
    ) -> SmallVec<[Time; 16]> {
        let droppable = self.world.signature.function(var).governance == Governance::ByItself;
        let mut doubtful = SmallVec::new();
        for time in self.times() {
            if self.sighted(parent, observer, var, time) {
                let value = self.cell(parent, var, time);
                if !value.is_nan() {
                    observations.push(Observation { time, value });
                }
            } else if droppable {
                doubtful.push(time);
            }
        }
        doubtful
    }

    /// The Justified Perspective Function.
    fn remember(&self, column: &mut Column, parent: ViewId, observer: Group, var: VarId) {
        let (mut latest, mut memory, mut ever_sighted) = (NONE, NONE, false);
        for time in self.times() {
            let actual = self.cell(parent, var, time);
            if !actual.is_nan() {
                latest = actual;
            }
            let sighted = self.sighted(parent, observer, var, time);
            ever_sighted |= sighted;
            // A sighting made before the outer perspective had any value takes the first it gets.
            if (sighted || (ever_sighted && memory.is_nan())) && !latest.is_nan() {
                memory = latest;
                column.observations.push(Observation { time, value: memory });
            }
            let dropped =
                memory != actual && self.would_observe(parent, observer, var, time, memory);
            column.cells.push(if dropped { NONE } else { memory });
            column.dropped.extend(dropped.then_some(time));
        }
    }

    /// Whether `observer` would see `var` if it had the believed `value`.
    fn would_observe(
        &self,
        view: ViewId,
        observer: Group,
        var: VarId,
        time: Time,
        value: f64,
    ) -> bool {
        let state = At { perspectives: self, view, time };
        !value.is_nan()
            && !self.is_unspoken(var, time)
            && self.world.sees(observer, var, Supposing { state, var, value })
    }
}
