//! The nodes of a search that counts steps on one thread.

use crate::search::algorithms::driver::Advance;
use crate::search::algorithms::task::SearchTask;
use crate::search::keys::{NodeId, Store};
use crate::search::limits::{Halt, Limits, Monitor};
use crate::search::space::{OpenNode, Parent, Space, Successors, Survey};
use crate::task::{MoveId, Time};

pub(crate) struct Nodes<'a> {
    pub spaces: &'a SearchTask<'a>,
    space: Box<dyn Space + 'a>,
    pub store: Store,
    /// The successors of the node that was last expanded, or at first the nodes to start from.
    pub successors: Successors<'a>,
    path: Vec<MoveId>,
    pub max_depth: usize,
}

impl<'a> Nodes<'a> {
    pub fn new(
        spaces: &'a SearchTask<'a>,
        mut space: Box<dyn Space + 'a>,
        limits: Limits<'a>,
    ) -> Self {
        let mut successors = Successors::new(limits);
        space.start(&mut successors);
        Self {
            spaces,
            space,
            store: Store::default(),
            successors,
            path: Vec::new(),
            max_depth: limits.search.max_depth,
        }
    }

    /// Replaces the successors by those of a node that is `depth` steps from the start.
    #[inline]
    pub fn expand(&mut self, waiting: OpenNode, depth: u32) {
        self.successors.clear();
        self.visit(waiting, depth, |space, parent, successors| {
            successors.expand(space, waiting.node, parent);
        });
    }

    /// As [`expand`](Self::expand), by these `moves` alone.
    pub fn expand_by(
        &mut self,
        waiting: OpenNode,
        depth: u32,
        moves: impl IntoIterator<Item = MoveId>,
    ) {
        self.visit(waiting, depth, |space, parent, successors| {
            successors.expand_by(space, waiting.node, parent, moves);
        });
    }

    pub fn survey(
        &mut self,
        waiting: OpenNode,
        depth: u32,
        survey: &mut Survey,
    ) -> Result<(), Halt> {
        survey.unmet.clear();
        self.visit(waiting, depth, |space, parent, _| space.survey(parent, survey))
    }

    #[inline]
    fn visit<T>(
        &mut self,
        OpenNode { node, unmet }: OpenNode,
        depth: u32,
        look: impl FnOnce(&mut dyn Space, Parent<'_>, &mut Successors<'a>) -> T,
    ) -> T {
        self.path.clear();
        if self.space.needs_paths() {
            self.store.moves(node, &mut self.path);
        }
        let time = Time(self.spaces.start.0 + depth as usize);
        look(
            &mut *self.space,
            Parent::new(self.store.key(node), time, unmet, &self.path),
            &mut self.successors,
        )
    }

    /// Counts the successors as effort, and checks that they may be stored beside `other` bytes.
    pub fn account(&mut self, monitor: &mut Monitor<'_>, other: usize) -> Result<(), Halt> {
        let before = monitor.statistics.generated;
        self.successors.account(monitor, &self.store, other + self.successors.bytes())?;
        monitor.spend((monitor.statistics.generated - before).max(1));
        Ok(())
    }

    /// Stores the successor at this `position`, unless its key is known. No node is then opened twice.
    pub fn store_successor(&mut self, position: usize) -> Option<OpenNode> {
        let child = &self.successors.children[position];
        let node = self.store.add(self.successors.key(child), child.edge, 0)?;
        Some(OpenNode { node, unmet: child.unmet })
    }

    /// How many moves may apply at the first node to start from.
    pub fn moves_at_start(mut self) -> Result<usize, Halt> {
        let mut survey = Survey::default();
        if !self.successors.children.is_empty()
            && let Some(start) = self.store_successor(0)
        {
            self.survey(start, 0, &mut survey)?;
        }
        Ok(survey.moves.len())
    }

    /// What tells the real state in `key` from others.
    pub fn world(&self, key: &[u8]) -> u64 {
        self.space.layout().world(key)
    }

    /// The plan that leads to `goal`.
    pub fn plan(&mut self, goal: NodeId) -> Result<Advance, Halt> {
        self.spaces.trace(&mut *self.space, &self.store.steps(goal)).map(Advance::Plan)
    }
}
