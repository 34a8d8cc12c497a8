//! Who observes what in a picture, worked out from the last picture that was asked about.
//!
//! The pictures at one place of a graph differ in few variables, from one possibility to the next and from one step to
//! the next. So only the conditions that read one of those are looked at again.

use super::caches::SightId;
use super::decision_trees::{DecisionTrees, ObserverTrees, Verdict};
use super::pictures::{PictureId, PictureTable, Slots, bit};
use crate::task::{Group, Stance, Truth};
use crate::world::World;

/// Series beyond so many share their memory, which grows with the variables.
const MOST_SERIES: usize = 256;

/// A series of pictures that are much alike, and the observer who is asked about in them.
#[derive(Clone, Copy)]
pub(super) struct Series {
    pub number: usize,
    pub observer: Group,
}

/// Whether one variable is observed in one picture.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub truth: Truth,
    /// The variables that decide whether it is observed, and the variable itself if it is.
    pub watched: Slots,
    /// The bits of its value if it is observed, and else 0.
    observed: u64,
}

impl Condition {
    /// The condition of the variable in this `slot`, whose value has these `bits`.
    #[inline]
    pub fn new(Verdict { truth, reads }: Verdict, slot: usize, bits: u64) -> Self {
        let is_true = u64::from(truth.is_true());
        Self { truth, watched: reads | (bit(slot) * is_true), observed: bits * is_true }
    }
}

/// The visibility conditions on the latest picture of a series.
#[derive(Default)]
pub(super) struct Latest {
    observer: Group,
    /// `None` if the pictures have got other numbers since.
    picture: Option<PictureId>,
    /// One for each slot.
    pub conditions: Vec<Condition>,
    /// The sight of that picture by a believer or by an observation, if it is known.
    pub sight: Option<(Stance, SightId)>,
}

impl Latest {
    /// Works all conditions out on these `values`.
    #[cold]
    fn restart(&mut self, mut trees: ObserverTrees<'_>, values: &[u64]) {
        self.conditions.clear();
        self.conditions.extend((0..values.len()).map(|slot| condition(&mut trees, values, slot)));
        self.sight = None;
    }

    /// Works out again the conditions that watch a `changed` variable.
    #[inline]
    fn update(&mut self, mut trees: ObserverTrees<'_>, values: &[u64], changed: Slots) {
        let mut is_news = false;
        for (slot, own) in self.conditions.iter_mut().enumerate() {
            if own.watched & changed != 0 {
                let old = std::mem::replace(own, condition(&mut trees, values, slot));
                is_news |= old.truth.is_true() != own.truth.is_true();
                is_news |= old.observed != own.observed;
            }
        }
        if is_news {
            self.sight = None;
        }
    }
}

#[inline]
fn condition(trees: &mut ObserverTrees<'_>, values: &[u64], slot: usize) -> Condition {
    Condition::new(trees.verdict(slot, |slot| f64::from_bits(values[slot])), slot, values[slot])
}

/// The variables in which two pictures differ.
#[derive(Clone, Copy)]
struct Difference {
    pictures: [PictureId; 2],
    slots: Slots,
}

impl Difference {
    #[inline]
    fn new(table: &PictureTable, pictures: [PictureId; 2]) -> Self {
        let pairs = table.stored_bits(pictures[0]).iter().zip(table.stored_bits(pictures[1]));
        let slots =
            pairs.rfold(0, |slots: Slots, (a, b)| slots.rotate_left(1) | Slots::from(a != b));
        Self { pictures, slots }
    }
}

#[derive(Default)]
pub(super) struct Visibility {
    trees: DecisionTrees,
    series: Vec<Latest>,
    /// The latest one. All observers inside a picture are asked in turn, and most come from the same picture.
    difference: Option<Difference>,
}

impl Visibility {
    /// The conditions on `picture`, which is not past a limit on nesting.
    #[inline]
    pub fn on(
        &mut self,
        world: &World,
        pictures: &PictureTable,
        picture: PictureId,
        series: Series,
    ) -> &mut Latest {
        let position = series.number % MOST_SERIES;
        if self.series.len() <= position {
            self.series.resize_with(position + 1, Latest::default);
        }
        let (latest, observer) = (&mut self.series[position], series.observer);
        let old = latest.picture.replace(picture).filter(|_| latest.observer == observer);
        if old == Some(picture) {
            return latest;
        }
        let (trees, values) =
            (self.trees.of(world, pictures, observer), pictures.stored_bits(picture));
        if let Some(old) = old {
            let known = self.difference.filter(|own| own.pictures == [old, picture]);
            let difference = known.unwrap_or_else(|| Difference::new(pictures, [old, picture]));
            latest.update(trees, values, self.difference.insert(difference).slots);
        } else {
            latest.observer = observer;
            latest.restart(trees, values);
        }
        latest
    }

    /// The conditions on `picture`, and the trees that give those on a revision of it.
    #[inline]
    pub fn revising<'a>(
        &'a mut self,
        world: &'a World,
        pictures: &'a PictureTable,
        picture: PictureId,
        series: Series,
    ) -> (&'a [Condition], ObserverTrees<'a>) {
        self.on(world, pictures, picture, series);
        (
            &self.series[series.number % MOST_SERIES].conditions,
            self.trees.of(world, pictures, series.observer),
        )
    }

    /// Forgets the numbers of pictures and sights, which are about to change.
    pub fn forget_numbers(&mut self) {
        self.series.iter_mut().for_each(|latest| latest.picture = None);
        self.difference = None;
    }

    pub fn bytes(&self) -> usize {
        let slots = self.series.last().map_or(0, |latest| latest.conditions.len());
        self.trees.bytes() + self.series.len() * slots * size_of::<Condition>()
    }
}
