//! Perspectives of a history, built only for the variables that a formula reads.

use std::cell::RefCell;

use super::cache::Cache;
use crate::belief::chains::Chains;
use crate::belief::forward::Coverage;
use crate::belief::past::{Context, History, TreeCache};
use crate::belief::semantics::{Column, IndexedOuter, Outer, Subject, Unconfirmed};
use crate::belief::tree::{Arrival, PictureTree, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::belief::views::{Nesting, ViewEntry, ViewId};
use crate::budget;
use crate::code::{BeliefNode, Structure, View};
use crate::task::{Group, Link, NONE, Observability, Stance, Time, Truth, VarId};
use crate::world::World;

/// From this time on a column takes so long that the limits are checked before each.
const LONG_HISTORY: Time = Time(256);

/// So many levels of nesting share one look at the stack, so that shallow questions need none.
const LEVELS_PER_CHECK: u32 = 4;

/// All perspectives of one history.
pub(crate) struct Perspectives<'a> {
    pub(super) world: &'a World,
    pub(super) history: &'a History,
    pub(super) cache: &'a Cache,
    /// The last time that exists for these perspectives.
    pub(super) now: Time,
    /// The targets of hearsay, which no one observes at the last time.
    unassigned: &'a [VarId],
    context: Context<'a>,
}

impl<'a> Perspectives<'a> {
    #[inline]
    pub fn new(world: &'a World, history: &'a History, cache: &'a Cache) -> Self {
        Self {
            world,
            history,
            cache,
            now: history.now(),
            unassigned: &[],
            context: Context::default(),
        }
    }

    /// The perspectives as they stood at `now`.
    pub fn until(self, now: Time) -> Self {
        Self { now, ..self }
    }

    #[inline]
    pub fn with_unassigned(self, unassigned: &'a [VarId]) -> Self {
        Self { unassigned, ..self }
    }

    /// Lets cells be found through an index that outlives the cache, and from what came before.
    #[inline]
    pub fn within(self, context: Context<'a>) -> Self {
        Self { context, ..self }
    }

    /// The real world at `time`.
    #[inline]
    pub fn at(&self, time: Time) -> At<'_> {
        At { perspectives: self, view: ViewId::REALITY, time }
    }

    /// The real world at the last time.
    #[inline]
    pub fn present(&self) -> At<'_> {
        self.at(self.now)
    }

    #[inline]
    pub(super) fn cell(&self, view: ViewId, var: VarId, time: Time) -> f64 {
        if view == ViewId::REALITY
            || (self.world.signature.function(var).observability == Observability::Public
                && !view.is_too_deep())
        {
            self.history.get(time, var)
        } else {
            self.inner_cell(view, var, time)
        }
    }

    fn inner_cell(&self, view: ViewId, var: VarId, time: Time) -> f64 {
        if view.is_too_deep() {
            return NONE;
        }
        let tables = self.cache.0.borrow();
        if let Some(start) = tables.columns.get(&(view, var)) {
            return tables.cells[start + time.0];
        }
        if let Some(&cell) = tables.points.get(&(view, var, time)) {
            return cell;
        }
        let entry = tables.views.entry(view);
        if entry.link.stance == Stance::Belief && self.world.semantics.properties().joint {
            drop(tables);
            return self.pictured_cell(view, var, time);
        }
        // Nothing but a formula reads an innermost view, and that asks for the present alone.
        let lone = time == self.now && tables.views.is_innermost(view);
        drop(tables);

        let compute = || {
            let (parent, observer) = (entry.parent, entry.link.observer);
            let subject = Subject { world: self.world, observer, var };
            let outer = Source { perspectives: self, view: parent, observer, var };
            let cell = if entry.link.stance == Stance::Observation {
                let seen = self.sighted(parent, observer, var, time);
                if seen { self.cell(parent, var, time) } else { NONE }
            } else if self.is_indexed(entry, var)
                && let Some(cell) = subject.indexed_cell(&outer, time)
            {
                cell
            } else if lone && let Some(cell) = subject.last_cell(&outer) {
                cell
            } else if self.now >= LONG_HISTORY
                && let Err(error) = self.cache.check_limits(0)
            {
                self.cache.0.borrow_mut().error = Some(error);
                return NONE;
            } else {
                let column = subject.column(&outer);
                let tables = &mut *self.cache.0.borrow_mut();
                tables.columns.insert((view, var), tables.cells.len());
                tables.cells.extend_from_slice(&column.cells);
                return column.cells[time.0];
            };
            let points = &mut self.cache.0.borrow_mut().points;
            // One allocation serves a typical question.
            points.reserve(if points.is_empty() { 14 } else { 0 });
            points.insert((view, var, time), cell);
            cell
        };
        // Each level of nesting is a level of recursion, and a caller may ask for any depth.
        let level = entry.depth.is_multiple_of(LEVELS_PER_CHECK).then(budget::Level::enter);
        if level.as_ref().is_some_and(|level| level.is_too_deep) {
            return self.cell_on_new_stack(view, var, time);
        }
        compute()
    }

    #[cold]
    fn cell_on_new_stack(&self, view: ViewId, var: VarId, time: Time) -> f64 {
        let Self { world, history, now, unassigned, context, .. } = *self;
        let (mut tables, mut cell) = (self.cache.0.take(), NONE);
        budget::on_new_stack(&mut || {
            let cache = &Cache(RefCell::new(std::mem::take(&mut tables)));
            cell = Perspectives { world, history, cache, now, unassigned, context }
                .inner_cell(view, var, time);
            tables = cache.0.take();
        });
        *self.cache.0.borrow_mut() = tables;
        cell
    }

    fn pictured_cell(&self, view: ViewId, var: VarId, time: Time) -> f64 {
        let known = self.cache.0.borrow().pictures.get(&(view, time)).copied();
        let start = known.map_or_else(
            || {
                let chains = Chains::single(&self.cache.0.borrow().views.chain(view));
                let copy = |graph: &PictureTree| {
                    let tables = &mut *self.cache.0.borrow_mut();
                    let start = tables.cells.len();
                    tables.cells.extend_from_slice(&graph.innermost().values);
                    tables.pictures.insert((view, time), start);
                    start
                };
                self.with_tree(&chains, time, copy)
            },
            Ok,
        );
        let tables = &mut *self.cache.0.borrow_mut();
        start
            .inspect_err(|&error| tables.error = Some(error))
            .map_or(NONE, |start| tables.cells[start + var.index()])
    }

    /// Calls `read` with the pictures of `chains` at `time`.
    pub(super) fn with_tree<T>(
        &self,
        chains: &Chains,
        time: Time,
        read: impl FnOnce(&PictureTree) -> T,
    ) -> Result<T, Unanswered> {
        let Self { world, history, context, unassigned, .. } = *self;
        let mut own = self.cache.0.borrow_mut().trees.take();
        let mut shared = context.index.map(|index| index.trees.lock());
        let trees = shared.as_deref_mut().unwrap_or(&mut own);
        let trees =
            trees.get_or_insert_with(|| Box::new(TreeCache::new(Coverage::of_everything(world))));
        let start = &|shape: TreeShape<'_>| context.first_tree(world, history, shape);
        let result = if time == self.now && !unassigned.is_empty() {
            // This state is provisional, and must not stay in the graphs.
            let mut graph = trees.get(world, chains, history, time.0, start)?.into_owned();
            let (shape, state) =
                (TreeShape { chains, coverage: &trees.coverage }, history.row(time));
            graph.advance(world, shape, Arrival { state, unassigned }, &mut trees.scratch)?;
            read(&graph)
        } else {
            read(&*trees.get(world, chains, history, time.0 + 1, start)?)
        };
        self.cache.0.borrow_mut().trees = own;
        Ok(result)
    }

    /// Whether the index of sightings holds for `var` in the view with this `entry`.
    #[inline]
    fn is_indexed(&self, entry: ViewEntry, var: VarId) -> bool {
        self.context.index.is_some()
            && entry.beliefs_only
            && self.world.signature.function(var).observability == Observability::ByPublic
    }

    /// Calls `read` with the times, up to the present, at which `observer` saw `var`.
    fn with_times<T>(&self, observer: Group, var: VarId, read: impl FnOnce(&[Time]) -> T) -> T {
        let index = self.context.index.expect("only an indexed variable is asked about");
        let sighted = |time| self.sighted(ViewId::REALITY, observer, var, time);
        index.sightings.lock().with_times(
            observer,
            var,
            self.now,
            !self.unassigned.is_empty(),
            sighted,
            read,
        )
    }

    #[inline]
    fn is_unassigned(&self, var: VarId, time: Time) -> bool {
        time == self.now && self.unassigned.contains(&var)
    }

    /// The visibility condition of `var` for `observer`, in `view` at `time`.
    #[inline]
    pub(super) fn visibility(
        &self,
        view: ViewId,
        observer: Group,
        var: VarId,
        time: Time,
    ) -> Truth {
        if self.is_unassigned(var, time) {
            Truth::False
        } else if view == ViewId::REALITY {
            self.world.observes(observer, var, self.history.row(time))
        } else {
            self.world.observes_in(observer, var, &|var| self.cell(view, var, time))
        }
    }

    #[inline]
    fn sighted(&self, view: ViewId, observer: Group, var: VarId, time: Time) -> bool {
        self.visibility(view, observer, var, time).is_true()
    }

    /// Whether `view` is an observation without `var`, which is more than `var` being none.
    pub(super) fn leaves_out(&self, mut view: ViewId, var: VarId, time: Time) -> bool {
        while view != ViewId::REALITY {
            let entry = self.cache.0.borrow().views.entry(view);
            if entry.link.stance == Stance::Belief {
                break;
            }
            if !self.sighted(entry.parent, entry.link.observer, var, time) {
                return true;
            }
            view = entry.parent;
        }
        false
    }
}

/// One variable of one view, as `observer` meets it.
struct Source<'a> {
    perspectives: &'a Perspectives<'a>,
    view: ViewId,
    observer: Group,
    var: VarId,
}

impl Outer for Source<'_> {
    #[inline]
    fn now(&self) -> Time {
        self.perspectives.now
    }

    #[inline]
    fn value(&self, time: Time) -> f64 {
        self.perspectives.cell(self.view, self.var, time)
    }

    #[inline]
    fn sighted(&self, time: Time) -> bool {
        self.perspectives.sighted(self.view, self.observer, self.var, time)
    }

    fn would_observe(&self, time: Time, value: f64) -> bool {
        let Self { perspectives, view, observer, var } = *self;
        let unassigned = if time == perspectives.now { perspectives.unassigned } else { &[] };
        let state = |var| perspectives.cell(view, var, time);
        Unconfirmed { observer, var, value }.is_dropped(perspectives.world, state, unassigned)
    }
}

impl IndexedOuter for Source<'_> {
    #[inline]
    fn with_sightings<T>(&self, read: impl FnOnce(&[Time]) -> T) -> T {
        self.perspectives.with_times(self.observer, self.var, read)
    }

    fn seen_by_all(&self) -> Option<Time> {
        let chain = self.perspectives.cache.0.borrow().views.chain(self.view);
        chain.iter().try_fold(Time(0), |onset, link| {
            let first =
                self.perspectives.with_times(link.observer, self.var, |all| all.first().copied());
            Some(onset.max(first?))
        })
    }
}

/// One perspective at one time.
#[derive(Clone, Copy)]
pub(crate) struct At<'a> {
    pub(super) perspectives: &'a Perspectives<'a>,
    pub(super) view: ViewId,
    pub(super) time: Time,
}

impl At<'_> {
    #[inline]
    pub fn read(self, var: VarId) -> f64 {
        self.perspectives.cell(self.view, var, self.time)
    }

    /// The perspective one `link` further in.
    #[inline]
    pub fn enter_link(self, link: Link) -> Self {
        let Perspectives { world, cache, .. } = self.perspectives;
        let view = cache.0.borrow_mut().views.enter(self.view, link, Nesting::of(&world.signature));
        Self { view, ..self }
    }

    /// This perspective, for a formula to be evaluated in.
    #[inline]
    pub fn view(&self) -> View<'_> {
        self.at(self.view.into())
    }

    /// Another perspective at the same time.
    #[inline]
    pub(super) fn of(self, node: BeliefNode) -> Self {
        Self { view: node.into(), ..self }
    }

    /// The perspective at the end of `chain`.
    pub fn through(self, chain: &[Link]) -> Self {
        chain.iter().fold(self, |at, &link| at.enter_link(link))
    }

    /// Whether this perspective is past a limit on nesting.
    pub fn is_too_deep(self) -> bool {
        self.view.is_too_deep()
    }

    /// How `observer` sees `var` over the whole of this perspective.
    pub fn column(self, observer: Group, var: VarId) -> Column {
        let Self { perspectives, view, .. } = self;
        let outer = Source { perspectives, view, observer, var };
        Subject { world: perspectives.world, observer, var }.column(&outer)
    }
}
