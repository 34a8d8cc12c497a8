//! Who observes what in a picture, worked out from the last picture that was asked about.
//!
//! The pictures at one place of a graph differ in few variables, from one possibility to the next and from one step to
//! the next. So only the conditions that read one of those are looked at again.

use super::caches::SightId;
use super::decision_trees::{DecisionTrees, Slots, Verdict, bit};
use super::pictures::{PictureId, PictureTable};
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

/// The visibility conditions on the latest picture of a series.
#[derive(Default)]
pub(super) struct Latest {
    observer: Group,
    /// `None` if the pictures have got other numbers since.
    picture: Option<PictureId>,
    /// For each slot, its value and the condition of its variable.
    values: Vec<u64>,
    verdicts: Vec<Verdict>,
    /// The sight of that picture by a believer or by an observation, if it is known.
    pub sight: Option<(Stance, SightId)>,
}

impl Latest {
    #[inline]
    pub fn truth(&self, slot: usize) -> Truth {
        self.verdicts[slot].truth
    }
}

#[derive(Default)]
pub(super) struct Visibility {
    pub trees: DecisionTrees,
    series: Vec<Latest>,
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
        let (position, values) = (series.number % MOST_SERIES, pictures.stored_bits(picture));
        if self.series.len() <= position {
            self.series.resize_with(position + 1, Latest::default);
        }
        let (latest, mut trees) =
            (&mut self.series[position], self.trees.of(world, pictures, series.observer));
        let value = |slot: usize| f64::from_bits(values[slot]);
        if latest.observer != series.observer || latest.verdicts.len() != values.len() {
            let verdicts = (0..values.len()).map(|slot| trees.verdict(slot, value)).collect();
            *latest = Latest {
                observer: series.observer,
                picture: Some(picture),
                values: values.to_vec(),
                verdicts,
                sight: None,
            };
            return latest;
        }
        if latest.picture.replace(picture) == Some(picture) {
            return latest;
        }
        let (mut changed, mut is_news): (Slots, _) = (0, false);
        for (slot, ((old, &new), verdict)) in
            latest.values.iter_mut().zip(values).zip(&latest.verdicts).enumerate()
        {
            let differs = std::mem::replace(old, new) != new;
            changed |= bit(slot) * Slots::from(differs);
            is_news |= differs & verdict.truth.is_true();
        }
        for (slot, verdict) in
            latest.verdicts.iter_mut().enumerate().filter(|own| own.1.reads & changed != 0)
        {
            let before = std::mem::replace(verdict, trees.verdict(slot, value));
            is_news |= before.truth.is_true() != verdict.truth.is_true();
        }
        if is_news {
            latest.sight = None;
        }
        latest
    }

    /// Forgets the numbers of pictures and sights, which are about to change.
    pub fn forget_numbers(&mut self) {
        self.series.iter_mut().for_each(|latest| (latest.picture, latest.sight) = (None, None));
    }

    pub fn bytes(&self) -> usize {
        let slots = self.series.last().map_or(0, |latest| latest.values.len());
        self.trees.bytes() + self.series.len() * slots * size_of::<(u64, Verdict)>()
    }
}
