//! Renaming interchangeable objects that share parts of a key, so that symmetric keys mostly agree.
//!
//! The objects are put in order by colour refinement (McKay and Piperno 2014), with no backtracking.
//! Whatever order that gives, the new key is that of a symmetric node.

use smallvec::SmallVec;

use crate::belief::mix;
use crate::search::analysis::{Entry, Relation};
use crate::search::limits::TUNING;

/// A byte of a key, as in [`Relation::mentions`].
#[derive(Clone)]
struct Byte {
    place: usize,
    kind: u64,
    members: SmallVec<[u16; 4]>,
}

#[derive(Clone)]
pub(super) struct Renaming {
    bytes: Vec<Byte>,
    /// For each object, the places that trade their bytes when it trades with the first.
    exchanges: Vec<Vec<(usize, usize)>>,
    colours: Vec<u64>,
    refined: Vec<u64>,
    /// The objects by their colours, and the position of each in that order.
    order: Vec<usize>,
    ranks: Vec<usize>,
}

impl Renaming {
    /// `places` gives those of an entry in a key, unless it takes more than single bytes.
    pub fn new(relation: &Relation, places: impl Fn(Entry) -> Option<Vec<usize>>) -> Option<Self> {
        let (mut bytes, mut exchanges, count) = (Vec::new(), Vec::new(), relation.exchanges.len());
        for mention in &relation.mentions {
            let own = (0..).zip(places(mention.entry)?);
            bytes.extend(own.map(|(part, place)| Byte {
                place,
                kind: mix(mention.kind, part),
                members: mention.members.clone(),
            }));
        }
        for pairs in &relation.exchanges {
            let exchange = exchanges.push_mut(Vec::new());
            for &[a, b] in pairs {
                exchange.extend(places(a)?.into_iter().zip(places(b)?));
            }
        }
        Some(Self {
            bytes,
            exchanges,
            colours: vec![0; count],
            refined: vec![0; count],
            order: (0..count).collect(),
            ranks: vec![0; count],
        })
    }

    pub fn apply(&mut self, key: &mut [u8]) {
        self.sort(key);
        self.order.iter().enumerate().for_each(|(rank, &object)| self.ranks[object] = rank);
        // Each exchange takes the first object to its place, or brings there one that is out of place.
        while let Some(other) = Some(self.ranks[0])
            .filter(|&rank| rank != 0)
            .or_else(|| (1..self.ranks.len()).find(|&own| self.ranks[own] != own))
        {
            self.ranks.swap(0, other);
            self.exchanges[other].iter().for_each(|&(a, b)| key.swap(a, b));
        }
    }

    fn sort(&mut self, key: &[u8]) {
        self.colours.fill(0);
        let mut classes = 1;
        for _ in 0..TUNING.refinements {
            self.refine(key);
            let Self { colours, order, .. } = self;
            order.sort_unstable_by_key(|&object| (colours[object], object));
            let alike = order.chunk_by(|&a, &b| colours[a] == colours[b]);
            let Some(&[tied, ..]) = alike.clone().find(|class| class.len() > 1) else { return };
            let before = std::mem::replace(&mut classes, alike.count());
            // Objects that nothing tells apart are mostly symmetric in this key, so any may be first.
            if classes == before {
                (colours[tied], classes) = (!colours[tied], classes + 1);
            }
        }
    }

    /// Gives each object a colour for the bytes that mention it, and for the others that those mention.
    fn refine(&mut self, key: &[u8]) {
        let Self { bytes, colours, refined, .. } = self;
        refined.copy_from_slice(colours);
        for Byte { place, kind, members } in &*bytes {
            let mut colour = members.iter().fold(kind ^ u64::from(key[*place]), |all, &member| {
                mix(all, colours[usize::from(member)])
            });
            for &member in members {
                refined[usize::from(member)] = refined[usize::from(member)].wrapping_add(colour);
                colour = colour.rotate_left(17) ^ kind;
            }
        }
        std::mem::swap(colours, refined);
    }
}
