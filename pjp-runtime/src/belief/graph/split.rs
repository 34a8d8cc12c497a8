//! Giving values to the uncertain variables that have none, by backtracking.
//!
//! A test waits for the first open variable that it reads. So it is run again only when that
//! changes, and a copy is given up as soon as a test fails without having read an open one. A
//! constraint also fails once it is false for all values that the open variables can take.

use std::cell::Cell;

use super::journal::{Notes, Objection};
use crate::belief::unanswered::Unanswered;
use crate::budget::{self, Meter};
use crate::code::Lookup;
use crate::task::{Bounded, Group, Interval, NONE, OpenFacts, Settled, Truth, VarId};
use crate::world::World;

/// How many partial copies may be tried for each possibility that is allowed. Tests that only fail
/// on whole copies could otherwise take for ever.
pub(crate) const TRIES_PER_POSSIBILITY: usize = 64;

/// The none that a split has yet to replace. Its lowest bits are its position in the split.
const OPEN: u64 = NONE.to_bits() | 1 << 32;

/// What the variable at this `position` of a split holds until it is given a value.
fn unset(position: usize) -> f64 {
    f64::from_bits(OPEN + position as u64)
}

#[inline]
fn is_open(value: f64) -> bool {
    value.to_bits() >> u32::BITS == OPEN >> u32::BITS
}

enum Verdict {
    Passes,
    Fails,
    /// The test reads the open variable at this position.
    Waits(usize),
}

/// One way to split pictures.
pub(super) struct Split<'a> {
    pub world: &'a World,
    pub observer: Group,
    /// The most copies.
    pub limit: usize,
}

impl Split<'_> {
    /// Whether `objection` holds against a picture in which nothing is open.
    pub fn objects(&self, objection: Objection, values: &[f64]) -> bool {
        matches!(self.judge(objection, values), Verdict::Fails)
    }

    fn judge(&self, objection: Objection, values: &[f64]) -> Verdict {
        let earliest = &Cell::new(u32::MAX);
        let read = &|var: VarId| {
            let value = values[var.index()];
            if is_open(value) {
                earliest.set(earliest.get().min(value.to_bits() as u32));
            }
            value
        };
        let mut waits = u32::MAX;
        let mut passes = |passed: bool| {
            let read = earliest.replace(u32::MAX);
            waits = waits.min(read);
            passed || read != u32::MAX
        };
        let may_pass = match objection {
            Objection::Constraint(id) => {
                self.world
                    .code
                    .constraint(id, Lookup(read), &mut |truth| passes(truth != Truth::False))
            }
            Objection::Missed(var) => {
                passes(self.world.observes_in(self.observer, var, read) != Truth::True)
            }
            Objection::Sighted(var) => {
                passes(self.world.observes_in(self.observer, var, read) != Truth::False)
            }
            Objection::Action | Objection::Unexpected(_) => true,
        };
        match waits {
            _ if !may_pass => Verdict::Fails,
            u32::MAX => Verdict::Passes,
            _ if self.is_hopeless(objection, values) => Verdict::Fails,
            position => Verdict::Waits(position as usize),
        }
    }

    /// Whether `objection` is a constraint that no values of the open variables can meet.
    fn is_hopeless(&self, objection: Objection, values: &[f64]) -> bool {
        let Objection::Constraint(id) = objection else { return false };
        let bounds = |var: VarId| match values[var.index()] {
            value if is_open(value) => Interval::between(self.world.signature.range(var).bounds()),
            value => Interval::exactly(value),
        };
        self.world.code.is_constraint_false(id, Bounded(&bounds))
    }

    /// Calls `keep` with each way to settle those of the `open` facts that are none. The ways are counted first, so that
    /// too many are refused before any picture is made.
    pub fn settle(
        &self,
        values: &[f64],
        open: &OpenFacts,
        mut keep: impl FnMut(&mut Vec<f64>) -> Result<bool, Unanswered>,
    ) -> Result<(), Unanswered> {
        let settling = || {
            open.settling(|fact| {
                Some(values[fact.index()]).filter(|value| !value.is_nan()).map(|value| value == 1.0)
            })
        };
        let (mut ways, mut dead_ends, mut meter) = (0, 0, Meter::default());
        for settled in settling() {
            *(if settled == Settled::Way { &mut ways } else { &mut dead_ends }) += 1;
            if ways > self.limit {
                return Err(Unanswered::TooMany);
            }
            if dead_ends / TRIES_PER_POSSIBILITY > self.limit {
                return Err(Unanswered::TooManyTries);
            }
            if meter.is_due(open.facts.len()) {
                budget::check(0)?;
            }
        }
        let (mut settling, mut copy) = (settling(), values.to_vec());
        while let Some(settled) = settling.next() {
            if settled == Settled::Way {
                settling.way().for_each(|(fact, value)| copy[fact.index()] = value.into());
                keep(&mut copy)?;
            }
        }
        Ok(())
    }

    /// Calls `keep` with each way to give the `open` variables values that none of the `objections`
    /// holds against. It says whether it kept that copy. Unless it fails, they are none again afterwards.
    pub fn run(
        &self,
        values: &mut Vec<f64>,
        open: &[VarId],
        objections: &[Objection],
        notes: &mut Notes,
        mut keep: impl FnMut(&mut Vec<f64>) -> Result<bool, Unanswered>,
    ) -> Result<(), Unanswered> {
        open.iter().enumerate().for_each(|(position, var)| values[var.index()] = unset(position));
        // Each test with the position that it waits for. A position's entries stay while it has a value.
        let mut waiting: Vec<(Objection, usize)> = Vec::new();
        let admit = |objection, values: &[f64], waiting: &mut Vec<_>, notes: &mut Notes| match self
            .judge(objection, values)
        {
            Verdict::Passes => true,
            Verdict::Waits(position) => {
                waiting.push((objection, position));
                true
            }
            Verdict::Fails => {
                notes.rule_out(|var| values[var.index()], objection);
                false
            }
        };
        let is_possible =
            objections.iter().all(|&objection| admit(objection, values, &mut waiting, notes));
        // For each variable that has a value: the position of its next, and how many tests were waiting.
        let mut chosen: Vec<(u32, usize)> =
            if is_possible { vec![(0, waiting.len())] } else { Vec::new() };
        let (mut copies, mut tries, mut meter) = (0, 0, Meter::default());
        while let Some(position) = chosen.len().checked_sub(1)
            && copies <= self.limit
            && tries / TRIES_PER_POSSIBILITY <= self.limit
        {
            let (var, (next, tests)) = (open[position], &mut chosen[position]);
            waiting.truncate(*tests);
            let Some(value) = self.world.signature.range(var).value_at(*next) else {
                values[var.index()] = unset(position);
                chosen.pop();
                continue;
            };
            (values[var.index()], *next, tries) = (value, *next + 1, tries + 1);
            if meter.is_due(*tests * values.len()) {
                budget::check(0)?;
            }
            let passes = (0..*tests).all(|test| {
                waiting[test].1 != position || admit(waiting[test].0, values, &mut waiting, notes)
            });
            if passes && position + 1 < open.len() {
                chosen.push((0, waiting.len()));
            } else if passes {
                copies += usize::from(keep(values)?);
            }
        }
        for var in open {
            values[var.index()] = NONE;
        }
        if chosen.is_empty() {
            Ok(())
        } else {
            Err(if copies > self.limit { Unanswered::TooMany } else { Unanswered::TooManyTries })
        }
    }
}
