//! What one observer holds at one time, where that and the next state decide the next picture.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::coverage::{Coverage, Private};
use crate::belief::bytes::{Reader, put};
use crate::task::{Domain, Group, Happening, NONE, Observation, Row, Signature, Time, VarId};
use crate::transition::Motion;
use crate::world::World;

/// Observations of one variable, oldest first.
pub(crate) type Observations = SmallVec<[Observation; 3]>;

/// One time of one perspective, with all that later times need of the earlier ones.
#[derive(Default)]
pub(crate) struct Picture {
    /// The value of each variable. Those outside the [`Coverage`] are not kept up to date.
    pub values: Vec<f64>,
    /// Further numbers that the semantics keeps. An observation keeps 1 for each private variable
    /// that it leaves out.
    pub notes: Vec<f64>,
    /// The observations of each predicted variable.
    pub lists: Vec<Observations>,
}

impl Clone for Picture {
    fn clone(&self) -> Self {
        Self { values: self.values.clone(), notes: self.notes.clone(), lists: self.lists.clone() }
    }

    /// It keeps its memory, which a derived `Clone` would not.
    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.values.clone_from(&other.values);
        self.notes.clone_from(&other.notes);
        self.lists.clone_from(&other.lists);
    }
}

impl Picture {
    /// The picture before time 0.
    pub fn blank(signature: &Signature, coverage: &Coverage) -> Self {
        let values = vec![NONE; signature.variables.len()];
        Self {
            values,
            notes: Vec::new(),
            lists: vec![Observations::new(); coverage.predicted.len()],
        }
    }

    /// Appends what it holds of the private variables. Times are written as their distance from
    /// `now`.
    #[inline]
    pub fn write(&self, coverage: &Coverage, now: Time, bytes: &mut Vec<u8>) {
        coverage.private.iter().for_each(|private| put(bytes, self.values[private.var.index()]));
        put(bytes, self.notes.len() as f64);
        self.notes.iter().for_each(|&note| put(bytes, note));
        for list in &self.lists {
            put(bytes, list.len() as f64);
            for seen in list {
                put(bytes, (now.0 - seen.time.0) as f64);
                put(bytes, seen.value);
            }
        }
    }

    /// Reads that back.
    #[inline]
    pub fn read(&mut self, coverage: &Coverage, now: Time, reader: &mut Reader<'_>) {
        coverage
            .private
            .iter()
            .for_each(|private| self.values[private.var.index()] = reader.value());
        self.notes.clear();
        self.notes.extend((0..reader.count()).map(|_| reader.value()));
        for list in &mut self.lists {
            list.clear();
            for _ in 0..reader.count() {
                list.push(Observation {
                    time: Time(now.0 - reader.count()),
                    value: reader.value(),
                });
            }
        }
    }
}

/// One step of one observer: the state that its picture is brought up to.
pub(crate) struct Scene<'a, D> {
    pub world: &'a World<D>,
    pub coverage: &'a Coverage,
    pub observer: Group,
    /// The real state, or the picture outside this one, at `time`.
    pub outer: &'a [f64],
    pub time: Time,
    /// The targets of hearsay, which no one observes.
    pub unassigned: &'a [VarId],
}

impl<D: Domain> Scene<'_, D> {
    /// Whether `observer` observes a private variable in the outer state.
    #[inline]
    pub fn is_seen_by(&self, observer: Group, private: &Private) -> bool {
        !self.unassigned.contains(&private.var)
            && (private.always_seen_by.meets(observer)
                || self.world.sees(observer, private.var, Row(self.outer)))
    }

    /// The private variables that its observer can ever observe.
    pub(super) fn visible(&self) -> Vec<Private> {
        let visible =
            |&private: &Private| match self.world.fixed_visibility(self.observer, private.var) {
                Some(false) => None,
                Some(true) => Some(Private { always_seen_by: self.observer, ..private }),
                None => Some(private),
            };
        self.coverage.private.iter().filter_map(visible).collect()
    }

    #[inline]
    pub fn copy_public(&self, values: &mut [f64]) {
        self.coverage.public.iter().for_each(|var| values[var.index()] = self.outer[var.index()]);
    }

    /// Makes `picture` the observation of the outer state, which may itself leave out variables.
    pub fn observe(&self, picture: &mut Picture, left_out: Option<&[f64]>) {
        self.copy_public(&mut picture.values);
        picture.notes.clear();
        for (position, private) in self.coverage.private.iter().enumerate() {
            let seen = self.is_seen_by(self.observer, private);
            picture.values[private.var.index()] =
                if seen { self.outer[private.var.index()] } else { NONE };
            picture.notes.push(if seen {
                left_out.map_or(0.0, |outer| outer[position])
            } else {
                1.0
            });
        }
    }
}

/// Where the value in a picture comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// A predictor gave it.
    Predicted,
    Simulated(Happening),
    /// A simulation left its range.
    OutOfRange,
    Prior,
    /// The `infers` clause with this number gave it.
    Inferred(usize),
    Observed,
    /// It was dropped, because this variable was looked for and not found.
    Missed(VarId),
    /// It is momentary, and its step has passed.
    Passed,
    /// A witnessed action wrote it.
    Witnessed,
    /// It was dropped, because it made a witnessed action look impossible.
    Refuted,
    /// It was dropped, because it does not fit the constraint with this number.
    Unfit(usize),
    /// It was dropped, because this variable was seen where it seemed out of sight.
    Sighted(VarId),
    /// It is one of the values that were left when the picture was split.
    Split,
    /// It is the hidden cause that explains a surprise.
    Supposed,
}

/// Memory for bringing the pictures of one coverage up to date.
#[derive(Clone, Default)]
pub(crate) struct Scratch {
    pub previous: Vec<f64>,
    pub observation: Vec<f64>,
    /// For each observer so far, the private variables that it can ever observe.
    pub visible: HashMap<Group, Vec<Private>>,
    /// The private variables that are observed, and those of the others that can be missed.
    pub observed: Vec<VarId>,
    pub missable: Vec<VarId>,
    /// The variables that were given a value or lost theirs, other than by expectation.
    pub informed: Vec<VarId>,
    pub motion: Motion,
}
