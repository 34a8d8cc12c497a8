//! Putting interchangeable objects in an order that depends on a node and mostly not on their names.
//!
//! This is colour refinement (Weisfeiler and Leman 1968), with no backtracking. Whatever order it gives,
//! renaming the objects by it gives a symmetric node.

use smallvec::SmallVec;

use crate::belief::mix;
use crate::search::limits::TUNING;
use crate::task::SymbolId;

/// Something that a node says about some of the objects.
#[derive(Clone)]
pub(super) struct Feature {
    /// A number that it shares with all its images.
    pub kind: u64,
    /// The positions of those objects, in an order that its images keep.
    pub members: SmallVec<[u16; 4]>,
}

#[derive(Clone)]
pub(crate) struct Colouring {
    features: Vec<Feature>,
    colours: Vec<u64>,
    refined: Vec<u64>,
    /// Each colour with its object, in ascending order.
    order: Vec<(u64, usize)>,
    ranks: Vec<usize>,
    /// While a plan is traced: where the renamings along it have taken each object, and whether to give that.
    total: Vec<usize>,
    is_held: bool,
}

impl Colouring {
    pub(super) fn new(objects: usize, features: Vec<Feature>) -> Self {
        Self {
            features,
            colours: vec![0; objects],
            refined: vec![0; objects],
            order: Vec::new(),
            ranks: vec![0; objects],
            total: (0..objects).collect(),
            is_held: false,
        }
    }

    /// Follows the renamings so far by the last one, and gives only that order until it is released.
    pub fn hold(&mut self) {
        self.total.iter_mut().for_each(|rank| *rank = self.ranks[*rank]);
        self.is_held = true;
    }

    pub fn release(&mut self) {
        self.is_held = false;
    }

    /// The position of each object in the order, given the `value` of each feature.
    #[inline]
    pub(super) fn ranks(&mut self, value: impl Fn(usize) -> u64) -> &[usize] {
        if self.is_held {
            return &self.total;
        }
        self.colours.fill(0);
        let mut classes = 1;
        for _ in 0..TUNING.refinements {
            self.refine(&value);
            let Self { colours, order, .. } = self;
            order.clear();
            order.extend(colours.iter().copied().zip(0..));
            order.sort_unstable();
            let alike = order.chunk_by(|a, b| a.0 == b.0);
            let Some(&[(_, tied), ..]) = alike.clone().find(|class| class.len() > 1) else { break };
            let before = std::mem::replace(&mut classes, alike.count());
            // Objects that nothing tells apart are mostly symmetric in this node, so any may be first.
            if classes == before {
                (colours[tied], classes) = (!colours[tied], classes + 1);
            }
        }
        self.order.iter().enumerate().for_each(|(rank, &(_, object))| self.ranks[object] = rank);
        &self.ranks
    }

    /// Gives each object a colour for the features that mention it, and for the others that those mention.
    #[inline]
    fn refine(&mut self, value: impl Fn(usize) -> u64) {
        let Self { features, colours, refined, .. } = self;
        refined.copy_from_slice(colours);
        for (position, Feature { kind, members }) in features.iter().enumerate() {
            let mut colour = members.iter().fold(kind ^ value(position), |all, &member| {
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

impl Feature {
    /// The feature of this `kind` which mentions these `objects`, of which some are in `class`.
    pub fn new(kind: u64, objects: &[SymbolId], class: &[SymbolId]) -> Self {
        let member = |object: &SymbolId| class.iter().position(|own| own == object);
        let kind = objects.iter().fold(kind, |kind, object| {
            mix(kind, member(object).map_or(object.0.into(), |_| u64::MAX))
        });
        Self {
            kind,
            members: objects.iter().filter_map(member).map(|position| position as u16).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Who knows whom among four objects, once they are renamed by their ranks.
    fn renamed(knows: &[[u32; 2]]) -> Vec<[usize; 2]> {
        let class = [0, 1, 2, 3].map(SymbolId);
        let pairs: Vec<_> = (0..16).map(|number| [number / 4, number % 4]).collect();
        let mut colouring = Colouring::new(
            4,
            pairs.iter().map(|pair| Feature::new(1, &pair.map(SymbolId), &class)).collect(),
        );
        let ranks = colouring.ranks(|feature| knows.contains(&pairs[feature]).into());
        let mut renamed: Vec<_> =
            knows.iter().map(|pair| pair.map(|object| ranks[object as usize])).collect();
        renamed.sort_unstable();
        renamed
    }

    #[test]
    fn symmetric_nodes_get_one_order() {
        assert_eq!(renamed(&[[0, 1], [1, 2]]), renamed(&[[3, 0], [0, 1]]));
        assert_ne!(renamed(&[[0, 1], [1, 2]]), renamed(&[[0, 1], [0, 2]]));
    }

    #[test]
    fn objects_that_nothing_tells_apart_are_still_put_in_order() {
        assert_eq!(
            renamed(&[[0, 1], [1, 2], [2, 3], [3, 0]]),
            renamed(&[[0, 2], [2, 1], [1, 3], [3, 0]])
        );
    }
}
