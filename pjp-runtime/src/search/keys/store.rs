//! The nodes met so far: one arena, and a table over it.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::budget::Limit;
use crate::search::limits::TUNING;
use crate::task::MoveId;

/// Records start at multiples of this, so that 32 bits can address 32 GiB of them.
const ALIGNMENT: usize = 8;
/// The length of the key, the parent, the move and the depth.
const HEADER: usize = 16;

/// The depth of a node whose key has been reached again in fewer steps.
const SUPERSEDED: u32 = u32::MAX;

/// A node, as its place in the arena. Nodes are ordered by when they were added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    /// The parent of a node that a search starts from.
    pub const NONE: Self = Self(u32::MAX);

    fn offset(self) -> usize {
        self.0 as usize * ALIGNMENT
    }
}

/// How a node was reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub parent: NodeId,
    /// The position of the move, or of the start.
    pub by: MoveId,
}

/// A key with its hash.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    pub bytes: &'a [u8],
    pub hash: u32,
}

impl Edge {
    /// The edge to the only node that a search starts from.
    pub const START: Self = Self { parent: NodeId::NONE, by: MoveId(0) };
}

impl<'a> Key<'a> {
    #[inline]
    pub fn of(bytes: &'a [u8]) -> Self {
        Self { bytes, hash: (FixedState::default().hash_one(bytes) >> 32) as u32 }
    }
}

/// Spreads a stored hash over the 64 bits that the table wants.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

pub(crate) struct Store {
    arena: Vec<u8>,
    /// Each entry keeps its hash, so that the table grows without touching the arena.
    table: HashTable<(NodeId, u32)>,
}

/// The store has room for a small search.
impl Default for Store {
    fn default() -> Self {
        Self { arena: Vec::with_capacity(4096), table: HashTable::with_capacity(112) }
    }
}

impl Store {
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// The node that will be added next.
    #[inline]
    fn end(&self) -> NodeId {
        NodeId((self.arena.len() / ALIGNMENT) as u32)
    }

    #[inline]
    pub fn key(&self, node: NodeId) -> &[u8] {
        key(&self.arena, node)
    }

    /// The key of the parent that `edge` leaves, which is empty if there is none.
    #[inline]
    pub fn key_before(&self, edge: Edge) -> &[u8] {
        if edge.parent == NodeId::NONE { &[] } else { self.key(edge.parent) }
    }

    pub fn edge(&self, node: NodeId) -> Edge {
        Edge { parent: NodeId(word(&self.arena, node, 1)), by: MoveId(word(&self.arena, node, 2)) }
    }

    /// The steps in which `node` was reached, unless it is superseded.
    #[inline]
    pub fn depth(&self, node: NodeId) -> u32 {
        word(&self.arena, node, 3)
    }

    #[inline]
    pub fn find(&self, wanted: Key<'_>) -> Option<NodeId> {
        let matches =
            |entry: &(NodeId, u32)| entry.1 == wanted.hash && self.key(entry.0) == wanted.bytes;
        self.table.find(spread(wanted.hash), matches).map(|entry| entry.0)
    }

    /// Adds a node, unless its key is known at this `depth` or less. A node with the same key and a
    /// greater depth is superseded, but stays as the parent of its successors.
    #[inline]
    pub fn add(&mut self, new: Key<'_>, edge: Edge, depth: u32) -> Option<NodeId> {
        let node = self.end();
        let arena = &mut self.arena;
        let matches =
            |entry: &(NodeId, u32)| entry.1 == new.hash && key(arena, entry.0) == new.bytes;
        let entry = self.table.entry(spread(new.hash), matches, |entry| spread(entry.1));
        let header =
            [new.bytes.len() as u32, edge.parent.0, edge.by.0, depth].map(u32::to_le_bytes);
        match entry {
            Entry::Occupied(mut known) => {
                let (old, _) = *known.get();
                if depth >= word(arena, old, 3) {
                    return None;
                }
                arena[old.offset() + HEADER - 4..][..4].copy_from_slice(&SUPERSEDED.to_le_bytes());
                known.get_mut().0 = node;
            }
            Entry::Vacant(slot) => _ = slot.insert((node, new.hash)),
        }
        // WebAssembly has no memory that is reserved and not used.
        if cfg!(not(target_family = "wasm"))
            && (TUNING.outgrown_arena..TUNING.reserved_arena).contains(&arena.capacity())
        {
            // Failing is harmless: the arena then grows as any vector does.
            let _ = arena.try_reserve_exact(TUNING.reserved_arena);
        }
        arena.extend_from_slice(header.as_flattened());
        arena.extend_from_slice(new.bytes);
        arena.resize(arena.len().next_multiple_of(ALIGNMENT), 0);
        Some(node)
    }

    /// Appends the moves that lead to `node`.
    pub fn moves(&self, node: NodeId, moves: &mut Vec<MoveId>) {
        let start = moves.len();
        moves.extend(self.ancestry(node).map(|node| self.edge(node).by));
        moves[start..].reverse();
    }

    pub fn bytes(&self) -> usize {
        self.arena.len() + self.table.allocation_size()
    }

    /// The most bytes that the store takes while `nodes` with keys of `bytes` in all are added.
    pub fn bytes_with(&self, nodes: usize, bytes: usize) -> Result<usize, Limit> {
        let arena = self.arena.len() + bytes + nodes * (HEADER + ALIGNMENT);
        if arena / ALIGNMENT >= u32::MAX as usize {
            return Err(Limit::Memory);
        }
        // A growing table is copied into one of twice the size. The arena's spare capacity is
        // never touched, so it takes no memory.
        let copies = if self.len() + nodes > self.table.capacity() { 3 } else { 1 };
        Ok(arena + copies * self.table.allocation_size())
    }

    /// `node` and those before it, less the one that the search started from.
    pub fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| Some(self.edge(node).parent))
            .take_while(|&node| self.edge(node).parent != NodeId::NONE)
    }
}

#[inline]
fn word(arena: &[u8], node: NodeId, position: usize) -> u32 {
    let bytes = &arena[node.offset() + 4 * position..][..4];
    u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
}

#[inline]
fn key(arena: &[u8], node: NodeId) -> &[u8] {
    &arena[node.offset() + HEADER..][..word(arena, node, 0) as usize]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_is_added_again_only_at_a_lesser_depth() {
        let (mut store, key) = (Store::default(), Key::of(b"key"));
        let [first, deeper, equal, shallower] =
            [3, 4, 3, 2].map(|depth| store.add(key, Edge::START, depth));
        assert_eq!((deeper, equal, store.find(key), store.len()), (None, None, shallower, 1));
        assert_eq!(
            [first, shallower].map(|node| node.map(|node| store.depth(node))),
            [Some(SUPERSEDED), Some(2)]
        );
    }

    #[test]
    fn keys_with_one_hash_stay_apart() {
        let mut store = Store::default();
        let keys = [&b""[..], b"a", b"longer than a word"].map(|bytes| Key { bytes, hash: 7 });
        let nodes = keys.map(|key| store.add(key, Edge::START, 0));
        assert_eq!(keys.map(|key| store.find(key)), nodes);
        assert_eq!(
            nodes.map(|node| node.map(|node| store.key(node))),
            keys.map(|key| Some(key.bytes))
        );
    }

    #[test]
    fn the_moves_to_a_node_lead_from_the_start() {
        let (mut store, mut parent, mut moves) = (Store::default(), NodeId::NONE, Vec::new());
        for by in 0..1000_u32 {
            parent = store
                .add(Key::of(&by.to_le_bytes()), Edge { parent, by: MoveId(by) }, by)
                .expect("a new key");
        }
        store.moves(parent, &mut moves);
        assert_eq!(moves, (1..1000).map(MoveId).collect::<Vec<_>>());
    }
}
