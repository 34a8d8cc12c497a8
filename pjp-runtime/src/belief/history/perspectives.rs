//! Perspectives of a history, built only for the variables that a formula reads.

use std::cell::{Ref, RefCell};

use foldhash::{HashMap, HashSet};

use crate::belief::chains::Chains;
use crate::belief::common::{COMMON_LIMIT, agree, over_closure};
use crate::belief::forward::Coverage;
use crate::belief::past::{Context, History, TreeCache};
use crate::belief::semantics::{Column, IndexedOuter, Outer, Subject, Unconfirmed};
use crate::belief::tree::{Arrival, PictureTree, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::belief::views::{Nesting, ViewEntry, ViewId, Views};
use crate::budget;
use crate::code::{BeliefNode, Closure, Inner, Structure, View};
use crate::task::{FunctionId, Group, Link, NONE, Observability, Stance, Time, Truth, VarId};
use crate::world::World;

/// From this time on a column takes so long that the limits are checked before each.
const LONG_HISTORY: Time = Time(256);

/// So many levels of nesting share one look at the stack, so that shallow questions need none.
const LEVELS_PER_CHECK: u32 = 4;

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
    /// Where in `cells` each whole picture starts.
    pictures: HashMap<(ViewId, Time), usize>,
    /// Stands in for the graphs of an index.
    trees: Option<Box<TreeCache>>,
    /// Why some value could not be worked out.
    error: Option<Unanswered>,
}

impl Cache {
    /// Forgets all values, for use with a history that shares only the first `states`. Memory is kept.
    #[inline]
    pub fn clear(&mut self, states: usize) {
        let tables = self.0.get_mut();
        tables.columns.clear();
        tables.cells.clear();
        tables.points.clear();
        if let Some(trees) = &mut tables.trees {
            trees.truncate(states);
        }
        tables.pictures.clear();
        if tables.views.len() > COMMON_LIMIT {
            tables.views = Views::default();
        }
    }

    /// Fails unless work may go on with this cache, and with this many `further` bytes beside it.
    fn check_limits(&self, further: usize) -> Result<(), Unanswered> {
        /// A view, or an entry of a table with its share of the free room, roughly.
        const ENTRY: usize = 96;
        let Tables { views, columns, cells, points, pictures, .. } = &*self.0.borrow();
        let bytes = further
            + size_of_val(&**cells)
            + ENTRY * (views.len() + columns.len() + points.len() + pictures.len());
        budget::check(bytes)?;
        Ok(budget::check_room(bytes)?)
    }

    /// Fails if any value computed since the last call was a guess.
    #[inline]
    pub fn take_error(&self) -> Result<(), Unanswered> {
        self.0.borrow_mut().error.take().map_or(Ok(()), Err)
    }
}

/// All perspectives of one history.
pub(crate) struct Perspectives<'a> {
    world: &'a World,
    history: &'a History,
    cache: &'a Cache,
    /// The last time that exists for these perspectives.
    now: Time,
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
    fn cell(&self, view: ViewId, var: VarId, time: Time) -> f64 {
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
    fn with_tree<T>(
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
    fn visibility(&self, view: ViewId, observer: Group, var: VarId, time: Time) -> Truth {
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
    fn leaves_out(&self, mut view: ViewId, var: VarId, time: Time) -> bool {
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
    perspectives: &'a Perspectives<'a>,
    view: ViewId,
    time: Time,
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
    fn of(self, node: BeliefNode) -> Self {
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

    /// `common`, where chains count as one if their whole histories agree on the functions of `closure`.
    fn common_by_history<'a>(
        &'a self,
        node: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Result<Truth, Unanswered> {
        let mut distinct: Vec<Vec<f64>> = Vec::new();
        let is_new = |node| {
            let contents = self.of(node).contents(closure.functions);
            let new = !distinct.iter().any(|known| agree(known, &contents));
            self.perspectives.cache.check_limits(distinct.len() * size_of_val(&*contents))?;
            if new {
                distinct.push(contents);
            }
            Ok(new)
        };
        over_closure(self.at(node), closure, is_new, formula)
    }

    /// `common`, where chains count as one if they reach the same node of a graph. That graph must
    /// have every link that `formula` takes, which shows only once it has been evaluated.
    fn common_by_tree<'a>(
        &'a self,
        start: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Result<Truth, Unanswered> {
        let views = || Ref::map(self.perspectives.cache.0.borrow(), |tables| &tables.views);
        for link in closure.links() {
            self.enter(start, link);
        }
        loop {
            let links = views().links();
            let (count, chains) = (links.len(), Chains::All(links));
            if count == 0 {
                return Ok(Truth::True);
            }
            let graph = self.perspectives.with_tree(&chains, self.time, PictureTree::clone)?;
            let mut reached = HashSet::default();
            let node = |view| {
                views()
                    .chain(view)
                    .into_iter()
                    .try_fold(0, |node, link| graph.follow(&chains, node, link))
            };
            let is_new = |view: BeliefNode| {
                self.perspectives.cache.check_limits(0).map(|()| reached.insert(node(view.into())))
            };
            let truth = over_closure(self.at(start), closure, is_new, formula)?;
            if truth == Truth::False || views().links().len() == count {
                return Ok(truth);
            }
        }
    }

    /// Every cell of `functions` in this perspective, with infinity for what is left out.
    fn contents(self, functions: &[FunctionId]) -> Vec<f64> {
        let all = self.perspectives;
        let variables = functions.iter().flat_map(|&f| all.world.signature.variables_of(f));
        let column = |var| {
            (0..=all.now.0).map(Time).map(move |time| match all.cell(self.view, var, time) {
                cell if cell.is_nan() && all.leaves_out(self.view, var, time) => f64::INFINITY,
                cell => cell,
            })
        };
        let allowance = all.cache.0.borrow().views.allowance(self.view);
        variables.flat_map(column).chain([allowance.as_f64()]).collect()
    }
}

impl Structure for At<'_> {
    #[inline]
    fn at(&self, node: BeliefNode) -> View<'_> {
        let is_real = ViewId::from(node) == ViewId::REALITY;
        View::new(self, node, if is_real { self.perspectives.history.row(self.time) } else { &[] })
    }

    fn value(&self, node: BeliefNode, var: VarId) -> f64 {
        self.of(node).read(var)
    }

    fn enter(&self, node: BeliefNode, link: Link) -> View<'_> {
        View::new(self, self.of(node).enter_link(link).view.into(), &[])
    }

    fn visibility(&self, node: BeliefNode, observer: Group, var: VarId) -> Truth {
        if self.perspectives.leaves_out(node.into(), var, self.time) {
            return Truth::Unknown;
        }
        self.perspectives.visibility(node.into(), observer, var, self.time)
    }

    fn common<'a>(
        &'a self,
        node: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        let truth = if self.perspectives.world.semantics.properties().joint {
            self.common_by_tree(node, closure, formula)
        } else {
            self.common_by_history(node, closure, formula)
        };
        truth.unwrap_or_else(|error| {
            self.perspectives.cache.0.borrow_mut().error = Some(error);
            Truth::False
        })
    }
}
