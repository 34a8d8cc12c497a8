//! Which events need not be tried, because nothing that they read has changed since they last did not fire.
//!
//! The states that one step, or one search, tries events on are much alike. So most of a large task's events are never evaluated.

use fixedbitset::FixedBitSet;

use crate::code::Uses;
use crate::task::{Happening, VarId};
use crate::world::World;

/// With fewer events than this, trying them all takes no longer than comparing the states.
const LEAST_EVENTS: usize = 6;

/// A variable that some precondition reads.
#[derive(Clone)]
struct Watched {
    var: VarId,
    /// Its bits in the last state, and the positions of the events that read it.
    last: u64,
    readers: Vec<u32>,
}

#[derive(Clone, Default)]
pub(super) struct Watch {
    events: Vec<Happening>,
    variables: Vec<Watched>,
    /// The positions of the events that may hold in the last state.
    pub open: FixedBitSet,
}

impl Watch {
    /// Makes ready to try these `events`.
    #[inline]
    pub fn begin(&mut self, world: &World, events: &[Happening]) {
        if self.events != events {
            *self = Self::new(world, events);
        }
    }

    fn new(world: &World, events: &[Happening]) -> Self {
        let mut open = FixedBitSet::with_capacity(events.len());
        open.insert_range(..);
        let mut pairs = Vec::new();
        for (position, &event) in (0..).zip(events).filter(|_| events.len() >= LEAST_EVENTS) {
            pairs.extend(
                Uses::of(|lister| world.code.list_trigger(event, lister))
                    .read
                    .into_iter()
                    .map(|var| (var, position)),
            );
        }
        pairs.sort_unstable();
        pairs.dedup();
        let watched = |own: &[(VarId, u32)]| Watched {
            var: own[0].0,
            last: 0,
            readers: own.iter().map(|pair| pair.1).collect(),
        };
        Self {
            events: events.to_vec(),
            variables: pairs.chunk_by(|a, b| a.0 == b.0).map(watched).collect(),
            open,
        }
    }

    /// Opens each event that reads a variable in which `state` differs from the last.
    #[inline]
    pub fn look_at(&mut self, state: &[f64]) {
        for Watched { var, last, readers } in &mut self.variables {
            let bits = state[var.index()].to_bits();
            if std::mem::replace(last, bits) != bits {
                self.open.extend(readers.iter().map(|&position| position as usize));
            }
        }
    }

    /// Notes that the event at this `position` does not hold in the last state.
    #[inline]
    pub fn close(&mut self, position: usize) {
        if self.events.len() >= LEAST_EVENTS {
            self.open.remove(position);
        }
    }
}
