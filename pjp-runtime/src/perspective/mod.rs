//! Perspectives of a history, built only for the variables that a formula reads.

mod column;
mod common;
mod sightings;
mod views;

use std::cell::RefCell;
use std::sync::Mutex;

use foldhash::HashMap;

pub(crate) use column::Column;
pub use common::COMMON_LIMIT;
pub(crate) use sightings::Sightings;
pub(crate) use views::{ViewId, Views};

use crate::history::History;
use crate::logic::Concrete;
use crate::number::NONE;
use crate::world::World;
use crate::{
    Domain, Error, FunctionId, Governance, Group, Row, Semantics, Stance, Step, Time, Truth, VarId,
};

/// What has been worked out about the perspectives of one history.
#[derive(Default)]
pub(crate) struct Cache(RefCell<Tables>);

#[derive(Default)]
struct Tables {
    views: Views,
    /// Where in `cells` each whole column starts.
    columns: HashMap<(ViewId, VarId), usize>,
    cells: Vec<f64>,
    /// Cells that were computed without their column.
    points: HashMap<(ViewId, VarId, Time), f64>,
    /// Whether a `common` operator ran into its limit.
    unclosed: bool,
}

impl Cache {
    /// Forgets all values, for use with another history. Memory is kept.
    #[inline]
    pub fn clear(&mut self) {
        let tables = self.0.get_mut();
        tables.columns.clear();
        tables.cells.clear();
        tables.points.clear();
        if tables.views.len() > COMMON_LIMIT {
            tables.views = Views::default();
        }
    }

    /// Fails if any value computed since the last call was a guess.
    #[inline]
    pub fn verdict(&self) -> Result<(), Error> {
        let unclosed = std::mem::take(&mut self.0.borrow_mut().unclosed);
        if unclosed { Err(Error::CommonLimit) } else { Ok(()) }
    }
}

/// All perspectives of one history.
pub(crate) struct Perspectives<'a, D> {
    world: &'a World<D>,
    history: &'a History,
    cache: &'a Cache,
    /// The last time that exists for these perspectives.
    now: Time,
    /// The targets of hearsay, which no one observes at the last time.
    unspoken: &'a [VarId],
    sightings: Option<&'a Mutex<Sightings>>,
}

impl<'a, D: Domain> Perspectives<'a, D> {
    #[inline]
    pub fn new(world: &'a World<D>, history: &'a History, cache: &'a Cache) -> Self {
        Self { world, history, cache, now: history.now(), unspoken: &[], sightings: None }
    }

    /// The perspectives as they stood at `now`.
    pub fn until(self, now: Time) -> Self {
        Self { now, ..self }
    }

    #[inline]
    pub fn with_unspoken(self, unspoken: &'a [VarId]) -> Self {
        Self { unspoken, ..self }
    }

    /// Lets single cells be found through an index that outlives the cache.
    #[inline]
    pub fn with_sightings(self, sightings: Option<&'a Mutex<Sightings>>) -> Self {
        Self { sightings, ..self }
    }

    /// The real world at `time`.
    #[inline]
    pub fn at(&self, time: Time) -> At<'_, D> {
        At { perspectives: self, view: ViewId::REALITY, time }
    }

    /// The real world at the last time.
    #[inline]
    pub fn present(&self) -> At<'_, D> {
        self.at(self.now)
    }

    #[inline]
    fn cell(&self, view: ViewId, var: VarId, time: Time) -> f64 {
        if view == ViewId::REALITY
            || self.world.signature.function(var).governance == Governance::Public
        {
            self.history.get(time, var)
        } else {
            self.inner_cell(view, var, time)
        }
    }

    fn inner_cell(&self, view: ViewId, var: VarId, time: Time) -> f64 {
        let tables = self.cache.0.borrow();
        if let Some(start) = tables.columns.get(&(view, var)) {
            return tables.cells[start + time.0];
        }
        if let Some(&cell) = tables.points.get(&(view, var, time)) {
            return cell;
        }
        let link = tables.views.link(view);
        // Nothing but a formula reads an innermost view, and that asks for the present alone.
        let lone = time == self.now && tables.views.is_innermost(view);
        drop(tables);

        let compute = || {
            let (parent, observer) = (link.parent, link.step.observer);
            let cell = if link.step.stance == Stance::Observation {
                let seen = self.sighted(parent, observer, var, time);
                if seen { self.cell(parent, var, time) } else { NONE }
            } else if let Some(sightings) = self.index_for(link, var) {
                self.indexed_cell(sightings, link, var, time)
            } else if lone && self.world.semantics == Semantics::Pjp {
                self.predicted_cell(parent, observer, var, time)
            } else {
                let column = self.column(parent, observer, var);
                let tables = &mut *self.cache.0.borrow_mut();
                tables.columns.insert((view, var), tables.cells.len());
                tables.cells.extend_from_slice(&column.cells);
                return column.cells[time.0];
            };
            self.cache.0.borrow_mut().points.insert((view, var, time), cell);
            cell
        };
        // Each level of nesting is a level of recursion, and a caller may ask for any depth.
        if link.depth.is_multiple_of(4) {
            stacker::maybe_grow(512 << 10, 8 << 20, compute)
        } else {
            compute()
        }
    }

    #[inline]
    fn is_unspoken(&self, var: VarId, time: Time) -> bool {
        time == self.now && self.unspoken.contains(&var)
    }

    /// The visibility condition of `var` for `observer`, in `view` at `time`.
    #[inline]
    fn visibility(&self, view: ViewId, observer: Group, var: VarId, time: Time) -> Truth {
        if self.is_unspoken(var, time) {
            Truth::False
        } else if view == ViewId::REALITY {
            self.world.observes(observer, var, Row(self.history.row(time)))
        } else {
            self.world.observes(observer, var, At { perspectives: self, view, time })
        }
    }

    #[inline]
    fn sighted(&self, view: ViewId, observer: Group, var: VarId, time: Time) -> bool {
        self.visibility(view, observer, var, time).is_true()
    }

    /// Whether `view` is an observation without `var`, which is more than `var` being none.
    fn leaves_out(&self, mut view: ViewId, var: VarId, time: Time) -> bool {
        while view != ViewId::REALITY {
            let link = self.cache.0.borrow().views.link(view);
            if link.step.stance == Stance::Belief {
                break;
            }
            if !self.sighted(link.parent, link.step.observer, var, time) {
                return true;
            }
            view = link.parent;
        }
        false
    }
}

/// One perspective at one time.
pub(crate) struct At<'a, D> {
    perspectives: &'a Perspectives<'a, D>,
    view: ViewId,
    time: Time,
}

impl<D> Clone for At<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for At<'_, D> {}

impl<D: Domain> At<'_, D> {
    /// The perspective at the end of `chain`.
    pub fn through(self, chain: &[Step]) -> Self {
        chain.iter().fold(self, |at, &step| at.step_into(step))
    }

    /// How `observer` sees `var` over the whole of this perspective.
    pub fn column(self, observer: Group, var: VarId) -> Column {
        self.perspectives.column(self.view, observer, var)
    }
}

impl<D: Domain> Concrete for At<'_, D> {
    #[inline]
    fn read(self, var: VarId) -> f64 {
        self.perspectives.cell(self.view, var, self.time)
    }

    #[inline]
    fn step_into(self, step: Step) -> Self {
        Self { view: self.perspectives.cache.0.borrow_mut().views.enter(self.view, step), ..self }
    }

    fn visibility(self, observer: Group, var: VarId) -> Truth {
        if self.perspectives.leaves_out(self.view, var, self.time) {
            return Truth::Unknown;
        }
        self.perspectives.visibility(self.view, observer, var, self.time)
    }

    fn common(
        self,
        stance: Stance,
        group: Group,
        functions: &[FunctionId],
        formula: impl Fn(Self) -> Truth,
    ) -> Truth {
        self.over_closure(stance, group, functions, formula)
    }
}
