//! The pictures of many chains of observers at one time.
//!
//! For finitely many chains that is a tree. `common` needs all chains, and those reach only
//! finitely many different pictures: a graph, which is kept minimal and in a canonical order.

use std::hash::Hash;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::belief::bytes::{Reader, put};
use crate::belief::chains::{Branch, Chains};
use crate::belief::common::COMMON_LIMIT;
use crate::belief::forward::{Coverage, Picture, Predicted, Private, Scene};
use crate::belief::semantics::Scratch;
use crate::belief::unanswered::Unanswered;
use crate::belief::views::{Allowance, Nesting};
use crate::budget::{self, Meter};
use crate::task::{Group, Link, NONE, Signature, Stance, Time, VarId};
use crate::world::World;

/// The chains and the variables of a graph.
#[derive(Clone, Copy)]
pub(crate) struct TreeShape<'a> {
    pub chains: &'a Chains,
    pub coverage: &'a Coverage,
}

/// A picture, and what it is a picture of.
pub(crate) struct TreeNode {
    pub picture: Picture,
    pub is_observation: bool,
}

impl Clone for TreeNode {
    fn clone(&self) -> Self {
        Self { picture: self.picture.clone(), ..*self }
    }

    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.picture.clone_from(&other.picture);
        self.is_observation = other.is_observation;
    }
}

/// Node 0 is the real state.
pub(crate) struct PictureTree {
    pub nodes: Vec<TreeNode>,
    /// With [`Chains::All`], for each node and step the node that it leads to.
    pub edges: Vec<u32>,
    /// The number of states taken in.
    pub states: usize,
}

impl Clone for PictureTree {
    fn clone(&self) -> Self {
        Self { nodes: self.nodes.clone(), edges: self.edges.clone(), states: self.states }
    }

    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        self.edges.clone_from(&other.edges);
        self.states = other.states;
    }
}

/// The next real state.
#[derive(Clone, Copy)]
pub(crate) struct Arrival<'a> {
    pub state: &'a [f64],
    /// The targets of hearsay, which no one observes.
    pub unassigned: &'a [VarId],
}

impl PictureTree {
    /// The graph before time 0.
    pub fn blank(signature: &Signature, shape: TreeShape<'_>) -> Self {
        let picture = Picture::blank(signature, shape.coverage);
        let mut nodes = vec![TreeNode { picture, is_observation: false }];
        let mut edges = Vec::new();
        match shape.chains {
            Chains::Tree(branches) => {
                for &Branch { parent, link } in branches {
                    let allowance = nodes[parent as usize]
                        .picture
                        .allowance
                        .after(link, Nesting::of(signature));
                    let picture = Picture { allowance, ..nodes[0].picture.clone() };
                    nodes.push(TreeNode {
                        picture,
                        is_observation: link.stance == Stance::Observation,
                    });
                }
            }
            Chains::All(links) => {
                nodes.push(nodes[0].clone());
                edges = vec![1; 2 * links.len()];
            }
        }
        Self { nodes, edges, states: 0 }
    }

    /// The graph of `chains` from the `root` of another graph, in which `follow` takes one link. `copy` is given
    /// each node of that with a link that leads to it. The graph has taken in no state.
    pub fn unfolded<N: Copy + Eq + Hash>(
        chains: &Chains,
        root: N,
        follow: impl Fn(N, Link) -> Result<N, Unanswered>,
        mut copy: impl FnMut(N, Option<Link>) -> TreeNode,
    ) -> Result<Self, Unanswered> {
        let (mut sources, mut edges) = (vec![(root, None)], Vec::new());
        match chains {
            Chains::Tree(branches) => {
                for &Branch { parent, link } in branches {
                    sources.push((follow(sources[parent as usize].0, link)?, Some(link)));
                }
            }
            Chains::All(links) => {
                let mut known = HashMap::default();
                while let Some(&(outer, _)) = sources.get(edges.len() / links.len()) {
                    let link = links[edges.len() % links.len()];
                    let source = follow(outer, link)?;
                    // A node that several observers share is copied for none of them in particular.
                    let shared = Link { observer: Group::default(), ..link };
                    edges.push(*known.entry((source, link.stance)).or_insert_with(|| {
                        sources.push((source, Some(shared)));
                        sources.len() as u32 - 1
                    }));
                }
            }
        }
        let nodes = sources.into_iter().map(|(source, link)| copy(source, link)).collect();
        Ok(Self { nodes, edges, states: 0 })
    }

    /// The real state.
    #[inline]
    pub fn state(&self) -> &[f64] {
        &self.nodes[0].picture.values
    }

    /// The picture of the last node, which for one chain is that of its end.
    #[inline]
    pub fn innermost(&self) -> &Picture {
        &self.nodes[self.nodes.len() - 1].picture
    }

    /// The number of observations that its pictures keep.
    pub fn observations(&self) -> usize {
        self.nodes.iter().flat_map(|node| &node.picture.lists).map(SmallVec::len).sum()
    }

    /// The node one `link` from `node`, if the graph has it.
    #[inline]
    pub fn follow(&self, chains: &Chains, node: u32, link: Link) -> Option<u32> {
        match chains {
            Chains::Tree(branches) => {
                let later = branches.get(node as usize..)?;
                later
                    .iter()
                    .position(|branch| *branch == Branch { parent: node, link })
                    .map(|p| node + p as u32 + 1)
            }
            Chains::All(links) => {
                let position = links.iter().position(|&other| other == link)?;
                self.edges.get(node as usize * links.len() + position).copied()
            }
        }
    }

    /// Takes in one more state.
    #[inline]
    pub fn advance(
        &mut self,
        world: &World,
        shape: TreeShape<'_>,
        arrival: Arrival<'_>,
        scratch: &mut Scratch,
    ) -> Result<(), Unanswered> {
        let update = Update {
            world,
            coverage: shape.coverage,
            time: Time(self.states),
            unassigned: arrival.unassigned,
        };
        self.nodes[0].picture.values.copy_from_slice(arrival.state);
        match shape.chains {
            Chains::Tree(branches) => {
                for (position, branch) in branches.iter().enumerate() {
                    let (outer, inner) = self.nodes.split_at_mut(position + 1);
                    update.apply(
                        &mut inner[0],
                        &outer[branch.parent as usize],
                        branch.link,
                        scratch,
                    );
                }
            }
            Chains::All(links) => self.advance_all(&update, links, scratch)?,
        }
        self.states += 1;
        Ok(())
    }

    /// A chain's new picture follows from its old node and the new picture outside it. So the new
    /// nodes are pairs of an old node and a new picture, found from the root.
    fn advance_all(
        &mut self,
        update: &Update<'_>,
        links: &[Link],
        scratch: &mut Scratch,
    ) -> Result<(), Unanswered> {
        let (mut nodes, mut edges) = (vec![self.nodes[0].clone()], Vec::new());
        // For each new node, its old node and a number that it shares with those that look the same.
        let mut pairs = vec![(0, 0)];
        let (mut looks, mut known) = (HashMap::<Vec<u8>, u32>::default(), HashMap::default());
        let (mut next, mut bytes, mut meter) =
            (self.nodes[0].clone(), Vec::new(), Meter::default());
        while let Some(&(old, _)) = pairs.get(edges.len() / links.len()) {
            let (outer, position) = (edges.len() / links.len(), edges.len() % links.len());
            let old = self.edges[old as usize * links.len() + position];
            next.clone_from(&self.nodes[old as usize]);
            next.picture.allowance = nodes[outer]
                .picture
                .allowance
                .after(links[position], Nesting::of(&update.world.signature));
            next.is_observation = links[position].stance == Stance::Observation;
            update.apply(&mut next, &nodes[outer], links[position], scratch);

            bytes.clear();
            next.write(update.coverage, update.time, &mut bytes);
            let look = looks.get(&bytes).copied().unwrap_or_else(|| {
                looks.insert(bytes.clone(), looks.len() as u32 + 1);
                looks.len() as u32
            });
            edges.push(*known.entry((old, look)).or_insert_with(|| {
                pairs.push((old, look));
                nodes.push(next.clone());
                nodes.len() as u32 - 1
            }));
            if nodes.len() > COMMON_LIMIT {
                return Err(Unanswered::Unclosed);
            }
            if meter.is_due(next.picture.values.len()) {
                // Each node is also kept as bytes, and the old graph is still there.
                let bytes = 3 * nodes.len() * size_of_val(&*next.picture.values);
                budget::check(bytes).and_then(|()| budget::check_room(bytes))?;
            }
        }
        (self.nodes, self.edges) = (nodes, edges);
        self.minimise(pairs.into_iter().map(|(_, look)| look).collect(), links.len());
        Ok(())
    }

    /// Merges the nodes that no chain tells apart, given which of them look the same.
    ///
    /// The nodes are in breadth-first order, and keeping the first of each class leaves them so.
    fn minimise(&mut self, mut classes: Vec<u32>, links: usize) {
        let mut count = 0;
        loop {
            let mut numbers: HashMap<SmallVec<[u32; 8]>, u32> = HashMap::default();
            let refined = self.edges.chunks(links).zip(&classes).map(|(edges, &own)| {
                let (key, next) = (
                    edges.iter().map(|&to| classes[to as usize]).chain([own]),
                    numbers.len() as u32,
                );
                *numbers.entry(key.collect()).or_insert(next)
            });
            classes = refined.collect();
            if std::mem::replace(&mut count, numbers.len()) == numbers.len()
                || count == classes.len()
            {
                break;
            }
        }
        let (nodes, edges) = (std::mem::take(&mut self.nodes), std::mem::take(&mut self.edges));
        for ((node, edges), &class) in nodes.into_iter().zip(edges.chunks(links)).zip(&classes) {
            if class as usize == self.nodes.len() {
                self.nodes.push(node);
                self.edges.extend(edges.iter().map(|&to| classes[to as usize]));
            }
        }
    }

    /// Appends all but the real state. Graphs that write the same bytes have the same future.
    #[inline]
    pub fn write(&self, shape: TreeShape<'_>, bytes: &mut Vec<u8>) {
        let now = Time(self.states - 1);
        if let Chains::Tree(_) = shape.chains {
            return self.nodes[1..]
                .iter()
                .for_each(|node| node.picture.write(shape.coverage, now, bytes));
        }
        put(bytes, self.nodes.len() as f64);
        self.nodes[1..].iter().for_each(|node| node.write(shape.coverage, now, bytes));
        self.edges.iter().for_each(|&edge| put(bytes, edge.into()));
    }

    /// Reads that back, as the graph of the real `state` at the time `now`.
    #[inline]
    pub fn read(
        &mut self,
        shape: TreeShape<'_>,
        state: &[f64],
        now: Time,
        reader: &mut Reader<'_>,
    ) {
        self.states = now.0 + 1;
        self.nodes[0].picture.values.copy_from_slice(state);
        let links = if let Chains::All(links) = shape.chains { links.len() } else { 0 };
        if links > 0 {
            self.nodes.resize(reader.count(), self.nodes[1].clone());
        }
        for node in &mut self.nodes[1..] {
            if links > 0 {
                (node.is_observation, node.picture.allowance) =
                    (reader.count() == 1, Allowance::from_code(reader.value() as u64));
            }
            node.picture.read(shape.coverage, now, reader);
            let too_deep = node.picture.allowance == Allowance::Spent;
            for var in &shape.coverage.public {
                node.picture.values[var.index()] = if too_deep { NONE } else { state[var.index()] };
            }
        }
        self.edges.clear();
        self.edges.extend((0..self.nodes.len() * links).map(|_| reader.count() as u32));
    }
}

impl TreeNode {
    /// This node of `observer`, which has the `whole` coverage, as it is under a `part` of that.
    pub fn narrowed(mut self, observer: Group, whole: &Coverage, part: &Coverage) -> Self {
        let Picture { lists, notes, .. } = &mut self.picture;
        let list = |own: &Predicted| match whole
            .predicted
            .binary_search_by_key(&own.var, |other| other.var)
        {
            Ok(position) if !own.needless_for.meets(observer) => lists[position].clone(),
            _ => SmallVec::new(),
        };
        *lists = part.predicted.iter().map(list).collect();
        if self.is_observation {
            let position =
                |own: &Private| whole.private.partition_point(|other| other.var < own.var);
            *notes = part.private.iter().map(|own| notes[position(own)]).collect();
        }
        self
    }

    fn write(&self, coverage: &Coverage, now: Time, bytes: &mut Vec<u8>) {
        put(bytes, self.is_observation.into());
        put(bytes, self.picture.allowance.code() as f64);
        self.picture.write(coverage, now, bytes);
    }
}

/// What the nodes of a graph share in one step.
struct Update<'a> {
    world: &'a World,
    coverage: &'a Coverage,
    time: Time,
    unassigned: &'a [VarId],
}

impl Update<'_> {
    /// Brings `node`, which is one `link` inside `outer`, up to it.
    #[inline]
    fn apply(&self, node: &mut TreeNode, outer: &TreeNode, link: Link, scratch: &mut Scratch) {
        let Self { world, coverage, time, unassigned } = *self;
        let scene = Scene {
            world,
            coverage,
            observer: link.observer,
            outer: &outer.picture.values,
            time,
            unassigned,
        };
        if node.is_observation {
            observe(&scene, &mut node.picture, outer);
        } else if node.picture.allowance != Allowance::Spent {
            scene.advance(&mut node.picture, scratch);
        }
    }
}

/// Makes `picture` the observation of the outer state. The `outer` node may itself leave out variables.
fn observe(scene: &Scene<'_>, picture: &mut Picture, outer: &TreeNode) {
    scene.copy_public(&mut picture.values);
    picture.notes.clear();
    for (position, private) in scene.coverage.private.iter().enumerate() {
        let (is_seen, var) = (scene.is_seen_by(scene.observer, private), private.var.index());
        let is_left_out =
            !is_seen || (outer.is_observation && outer.picture.notes[position] == 1.0);
        picture.values[var] = if is_seen { scene.outer[var] } else { NONE };
        picture.notes.push(is_left_out.into());
    }
}
