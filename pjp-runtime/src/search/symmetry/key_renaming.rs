//! Renaming interchangeable objects that share parts of a key, so that symmetric keys mostly agree.

use smallvec::SmallVec;

use super::colouring::{Colouring, Feature};
use super::in_keys::{KeyEntry, Relation};
use crate::belief::mix;

#[derive(Clone)]
pub(crate) struct Renaming {
    /// The colouring's features are the bytes at these places of a key.
    pub colouring: Colouring,
    places: Vec<usize>,
    /// For each object, the places that trade their bytes when it trades with the first.
    exchanges: Vec<Vec<(usize, usize)>>,
}

impl Renaming {
    /// `places_of` gives those of an entry in a key, unless it takes more than single bytes.
    pub fn new(
        relation: &Relation,
        places_of: &dyn Fn(KeyEntry) -> Option<Vec<usize>>,
    ) -> Option<Self> {
        let (mut features, mut places, mut exchanges) = (Vec::new(), Vec::new(), Vec::new());
        for mention in &relation.mentions {
            for (part, place) in (0..).zip(places_of(mention.entry)?) {
                features.push(Feature::new(
                    mix(mention.function.0.into(), part),
                    &mention.objects,
                    &relation.class,
                ));
                places.push(place);
            }
        }
        for pairs in &relation.exchanges {
            let exchange = exchanges.push_mut(Vec::new());
            for &[a, b] in pairs {
                exchange.extend(places_of(a)?.into_iter().zip(places_of(b)?));
            }
        }
        Some(Self { colouring: Colouring::new(relation.class.len(), features), places, exchanges })
    }

    pub fn apply(&mut self, key: &mut [u8]) {
        let mut ranks = SmallVec::<[usize; 16]>::from_slice(
            self.colouring.ranks(|feature| key[self.places[feature]].into()),
        );
        // Each exchange takes the first object to its place, or brings there one that is out of place.
        while let Some(other) = Some(ranks[0])
            .filter(|&rank| rank != 0)
            .or_else(|| (1..ranks.len()).find(|&own| ranks[own] != own))
        {
            ranks.swap(0, other);
            self.exchanges[other].iter().for_each(|&(a, b)| key.swap(a, b));
        }
    }
}
