//! Pictures, each kept once and known by its number.

use std::sync::Arc;

use super::interner::Interner;
use crate::belief::forward::{Observations, Picture};
use crate::belief::views::Allowance;
use crate::task::{NONE, Observability, Observation, PredictorKind, Signature, Time, VarId, same};

/// What an observation holds for a variable that it leaves out. It reads as none.
pub(crate) const LEFT_OUT: f64 = f64::from_bits(NONE.to_bits() | 1);

/// A time at which any picture can be loaded, since only the ages of its observations are stored.
const ANY_TIME: Time = Time(usize::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PictureId(pub u32);

impl PictureId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The bits of `value`, which are the same for equal values.
#[inline]
pub(super) fn bits(value: f64) -> u64 {
    if value.is_nan() && value.to_bits() != LEFT_OUT.to_bits() {
        NONE.to_bits()
    } else {
        value.to_bits()
    }
}

/// Some stored variables, as a bit for each. Those whose slots are 64 apart share a bit.
pub(super) type Slots = u64;

#[inline]
pub(super) fn bit(slot: usize) -> Slots {
    1 << (slot % Slots::BITS as usize)
}

/// Which variables a picture stores. The others are public and never change, so all share them.
pub(super) struct Columns {
    /// The stored variables, in ascending order.
    pub free: Vec<VarId>,
    /// For each variable its position in `free`, or one past any.
    slots: Vec<u32>,
    /// A state with the values of the shared variables.
    pub shared: Vec<f64>,
    /// The variables that all pictures share.
    common: Vec<VarId>,
    /// The variables that some agent fits a predictor to. A picture has a list for each.
    pub predicted: Vec<VarId>,
}

impl Columns {
    /// The words of the picture with this `allowance`, these stored `values` and no observations.
    #[inline]
    fn unpredicted<'w>(
        &self,
        allowance: Allowance,
        values: impl Iterator<Item = u64>,
        words: &'w mut Vec<u64>,
    ) -> &'w [u64] {
        words.clear();
        words.push(allowance.code());
        words.extend(values);
        words.extend(self.predicted.iter().map(|_| 0));
        words
    }
}

#[derive(Clone)]
pub(crate) struct PictureTable {
    pub(super) columns: Arc<Columns>,
    /// Each is its allowance, its stored values, and each list as its length and its pairs of an age
    /// and a value.
    all: Interner<u64>,
    buffer: Vec<u64>,
}

/// The variables that some agent does not just keep as they were.
fn predicted(signature: &Signature) -> impl Iterator<Item = VarId> {
    signature.ids().filter(|&var| {
        signature.rule(var).predictions().any(|own| own.kind != PredictorKind::Static)
    })
}

impl PictureTable {
    /// A table for the states that agree with `state`, at least on the public variables that nothing moves
    /// and that `varies` does not name.
    pub fn new(signature: &Signature, state: &[f64], varies: impl Fn(VarId) -> bool) -> Self {
        let predicted: Vec<_> = predicted(signature).collect();
        let is_free = |&var: &VarId| {
            signature.function(var).observability != Observability::Public
                || signature.can_change(var)
                || predicted.binary_search(&var).is_ok()
                || varies(var)
        };
        Self::storing(signature.ids().filter(is_free).collect(), state, predicted)
    }

    /// An empty table that stores all the variables that this one does, but the `ignored`.
    pub fn without(&self, ignored: &[VarId]) -> Self {
        let Columns { free, shared, predicted, .. } = &*self.columns;
        Self::storing(
            free.iter().copied().filter(|var| ignored.binary_search(var).is_err()).collect(),
            shared,
            predicted.clone(),
        )
    }

    /// An empty table that stores only those of its variables that are `kept`. The others are as in `state`.
    pub fn only(&self, state: &[f64], kept: impl Fn(VarId) -> bool) -> Self {
        let Columns { free, predicted, .. } = &*self.columns;
        let is_kept = |var: &VarId| kept(*var) || predicted.binary_search(var).is_ok();
        Self::storing(free.iter().copied().filter(is_kept).collect(), state, predicted.clone())
    }

    fn storing(free: Vec<VarId>, state: &[f64], predicted: Vec<VarId>) -> Self {
        let (mut slots, mut shared) = (vec![u32::MAX; state.len()], state.to_vec());
        for (slot, var) in (0..).zip(&free) {
            (slots[var.index()], shared[var.index()]) = (slot, NONE);
        }
        let common =
            (0..state.len()).filter(|&var| slots[var] == u32::MAX).map(VarId::new).collect();
        Self::with_columns(Arc::new(Columns { free, slots, shared, common, predicted }))
    }

    /// An empty table that stores the same variables.
    pub fn emptied(&self) -> Self {
        Self::with_columns(Arc::clone(&self.columns))
    }

    /// Moves into the memory of an `old` table, which is left empty.
    pub(super) fn take_memory(&mut self, old: &mut Self) {
        self.all.take_memory(std::mem::take(&mut old.all));
    }

    fn with_columns(columns: Arc<Columns>) -> Self {
        Self { columns, all: Interner::default(), buffer: Vec::new() }
    }

    /// The shared variables that have another value in `state`.
    pub fn misfits<'a>(&'a self, state: &'a [f64]) -> impl Iterator<Item = VarId> {
        self.columns
            .common
            .iter()
            .copied()
            .filter(|var| !same(self.columns.shared[var.index()], state[var.index()]))
    }

    /// The variables that pictures store.
    pub fn stored(&self) -> &[VarId] {
        &self.columns.free
    }

    /// The variables that a picture has a list of observations for.
    pub fn predicted(&self) -> &[VarId] {
        &self.columns.predicted
    }

    /// The observations in `draft` of `var`, which some agent predicts.
    pub fn list<'d>(&self, draft: &'d Picture, var: VarId) -> &'d Observations {
        &draft.lists[self.columns.predicted.partition_point(|&other| other < var)]
    }

    /// The position of `var` among the stored variables.
    #[inline]
    pub(super) fn slot(&self, var: VarId) -> usize {
        self.columns.slots[var.index()] as usize
    }

    /// The slots of some stored `variables`.
    #[inline]
    pub(super) fn slots(&self, variables: impl Iterator<Item = VarId>) -> Slots {
        variables.fold(0, |slots, var| slots | bit(self.slot(var)))
    }

    #[inline]
    pub fn stores(&self, var: VarId) -> bool {
        self.columns.slots[var.index()] != u32::MAX
    }

    /// The picture before time 0.
    pub fn blank(&self) -> Picture {
        let Columns { shared, predicted, .. } = &*self.columns;
        Picture {
            allowance: Allowance::Unlimited,
            values: shared.clone(),
            notes: Vec::new(),
            lists: vec![Observations::new(); predicted.len()],
        }
    }

    /// The number of `draft`, as a picture of the time `now`.
    pub fn intern(&mut self, draft: &Picture, now: Time) -> PictureId {
        let words = &mut self.buffer;
        words.clear();
        words.push(draft.allowance.code());
        words.extend(self.columns.free.iter().map(|var| bits(draft.values[var.index()])));
        for list in &draft.lists {
            words.push(list.len() as u64);
            words.extend(
                list.iter().flat_map(|seen| [(now.0 - seen.time.0) as u64, seen.value.to_bits()]),
            );
        }
        PictureId(self.all.intern(words))
    }

    /// The picture with this `allowance`, these stored `values` and no observations.
    pub(super) fn intern_values(
        &mut self,
        allowance: Allowance,
        values: impl Iterator<Item = u64>,
    ) -> PictureId {
        PictureId(self.all.intern(self.columns.unpredicted(allowance, values, &mut self.buffer)))
    }

    /// The picture that is the real `state`.
    pub fn intern_state(&mut self, state: &[f64]) -> PictureId {
        let Self { columns, all, buffer } = self;
        let values = columns.free.iter().map(|var| bits(state[var.index()]));
        PictureId(all.intern(columns.unpredicted(Allowance::Unlimited, values, buffer)))
    }

    /// The picture with this `allowance` in which nothing stored has a value.
    pub(super) fn intern_blank(&mut self, allowance: Allowance) -> PictureId {
        self.intern_values(allowance, std::iter::repeat_n(NONE.to_bits(), self.columns.free.len()))
    }

    /// The number here of a picture of `other`.
    pub fn import(&mut self, other: &Self, id: PictureId) -> PictureId {
        if Arc::ptr_eq(&self.columns, &other.columns) {
            return PictureId(self.all.intern(other.all.get(id.0)));
        }
        let mut draft = other.blank();
        other.load(id, ANY_TIME, &mut draft);
        self.intern(&draft, ANY_TIME)
    }

    /// Makes `draft`, which is one of these pictures already, the picture `id` of the time `now`.
    pub fn load(&self, id: PictureId, now: Time, draft: &mut Picture) {
        let (words, Columns { free, shared, .. }) = (self.all.get(id.0), &*self.columns);
        let before = std::mem::replace(&mut draft.allowance, Allowance::from_code(words[0]));
        match (before == Allowance::Spent, draft.allowance == Allowance::Spent) {
            (false, true) => draft.values.fill(NONE),
            (true, false) => draft.values.copy_from_slice(shared),
            _ => {}
        }
        let (values, mut rest) = words[1..].split_at(free.len());
        free.iter()
            .zip(values)
            .for_each(|(var, &value)| draft.values[var.index()] = f64::from_bits(value));
        for list in &mut draft.lists {
            let pairs;
            (pairs, rest) = rest[1..].split_at(2 * rest[0] as usize);
            list.clear();
            list.extend(pairs.as_chunks().0.iter().map(|&[age, value]| Observation {
                time: Time(now.0 - age as usize),
                value: f64::from_bits(value),
            }));
        }
    }

    /// The value of each variable in the picture `id`.
    pub fn state(&self, id: PictureId) -> Vec<f64> {
        let mut draft = self.blank();
        self.load(id, ANY_TIME, &mut draft);
        draft.values
    }

    /// The bits of the value in each slot.
    #[inline]
    pub(super) fn stored_bits(&self, id: PictureId) -> &[u64] {
        self.all.part(id.0, 1, self.columns.free.len())
    }

    #[inline]
    pub fn allowance(&self, id: PictureId) -> Allowance {
        Allowance::from_code(self.all.part(id.0, 0, 1)[0])
    }

    #[inline]
    pub fn value(&self, id: PictureId, var: VarId) -> f64 {
        let words = self.all.get(id.0);
        match self.columns.slots[var.index()] {
            u32::MAX if self.allowance(id) == Allowance::Spent => NONE,
            u32::MAX => self.columns.shared[var.index()],
            slot => f64::from_bits(words[1 + slot as usize]),
        }
    }

    #[inline]
    pub(super) fn hash(&self, id: PictureId) -> u64 {
        self.all.hash(id.0)
    }

    pub fn bytes(&self) -> usize {
        self.all.bytes()
    }
}
