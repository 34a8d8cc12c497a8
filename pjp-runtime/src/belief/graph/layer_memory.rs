//! The tables by which a graph that is being built shares its nodes and sets.

use foldhash::HashMap;

use super::by_link::table_bytes;
use super::caches::{InForce, ListId, Percept};
use super::pictures::PictureId;
use super::structure::SetId;
use crate::code::BeliefNode;
use crate::task::PlaceId;

/// Where a node of a graph that is being built comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeKey {
    /// The node of the graph before, if there is one.
    pub before: BeliefNode,
    pub picture: PictureId,
    pub place: PlaceId,
    pub in_force: InForce,
    /// In a first step, as much of the end of its chain as a prior can ask for.
    pub chain: ListId,
}

/// What a set of a graph that is being built continues.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SetBefore {
    Set(SetId),
    /// Nothing: it starts from this blank picture.
    Blank(PictureId),
}

/// All that decides a set of a graph that is being built.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SetKey {
    pub before: SetBefore,
    pub place: PlaceId,
    /// `None` if its pictures stay as they are.
    pub percept: Option<Percept>,
    /// As in [`NodeKey`].
    pub chain: ListId,
}

/// The tables of a graph that is being built.
#[derive(Default)]
pub(super) struct LayerMemory {
    pub keys: Vec<NodeKey>,
    pub nodes: HashMap<NodeKey, BeliefNode>,
    pub sets: HashMap<SetKey, SetId>,
    pub members: Vec<BeliefNode>,
}

impl LayerMemory {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.keys) + table_bytes(&self.nodes) + table_bytes(&self.sets)
    }
}
