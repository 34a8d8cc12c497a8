//! What one observer holds at one time, where that and the next state decide the next picture.

use smallvec::SmallVec;

use super::coverage::Coverage;
use crate::belief::bytes::{Reader, put};
use crate::belief::views::Allowance;
use crate::task::{Happening, NONE, Observation, Signature, Time, VarId};

/// Observations of one variable, oldest first.
pub(crate) type Observations = SmallVec<[Observation; 3]>;

/// One time of one perspective, with all that later times need of the earlier ones.
#[derive(Default)]
pub(crate) struct Picture {
    /// How much deeper a chain may go from here.
    pub allowance: Allowance,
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
        Self {
            values: self.values.clone(),
            notes: self.notes.clone(),
            lists: self.lists.clone(),
            allowance: self.allowance,
        }
    }

    /// The picture keeps its memory, which a derived `Clone` would not.
    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.values.clone_from(&other.values);
        self.notes.clone_from(&other.notes);
        self.lists.clone_from(&other.lists);
        self.allowance = other.allowance;
    }
}

impl Picture {
    /// The picture before time 0.
    pub fn blank(signature: &Signature, coverage: &Coverage) -> Self {
        let values = vec![NONE; signature.variables.len()];
        Self {
            values,
            allowance: Allowance::Unlimited,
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

/// Where the value in a picture comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// A predictor gave it.
    Predicted,
    Simulated(Happening),
    /// A simulation left its range.
    OutOfRange,
    /// The variable is known at the start.
    Known,
    Prior,
    /// The `infers` clause with this number gave it.
    Inferred(usize),
    /// An effect in a mind gave it. Its action has this position in the step.
    Told(usize),
    Observed,
    /// The value was dropped, because this variable was looked for and not found.
    Missed(VarId),
    /// The variable is momentary, and its step has passed.
    Passed,
    /// A witnessed action wrote it.
    Witnessed,
    /// The value was dropped, because it made a witnessed action look impossible.
    Refuted,
    /// The value was dropped, because it does not fit the constraint with this number.
    Unfit(usize),
    /// The value was dropped, because this variable was seen where it seemed out of sight.
    Sighted(VarId),
    /// The value is one of the values that were left when the picture was split.
    Split,
    /// The value is the hidden cause that explains a surprise.
    Supposed,
}
