//! What each step changes, in sentences.

use super::explanation::{Cell, Origin, Timeline};
use super::motive::Motive;
use super::reasons::Reasons;
use super::words::{Decimals, together};
use crate::task::{Time, Truth, Value};

/// A step has up to this many sentences about changes. The table has them all.
const CHANGES_IN_A_STEP: usize = 4;

/// A real variable that changes in each of more than this many steps moves by itself, which is no news.
const STEPS_OF_MOTION: usize = 2;

/// For each time, the `motives` of its step and then what it changed in the `rows`.
///
/// Each cell of those is as it stood at its own time, and each variable's real row comes first.
pub(crate) fn story(
    rows: &[Timeline],
    start: Time,
    motives: &[Vec<Motive<String>>],
) -> Vec<Vec<String>> {
    let variables: Vec<_> =
        rows.chunk_by(|one, next| one.variable == next.variable).map(Variable::new).collect();
    let of_step = |(position, motives): (usize, &Vec<Motive<String>>)| {
        let mut changes: Vec<_> =
            variables.iter().flat_map(|own| own.changes(start, position)).collect();
        if changes.len() > CHANGES_IN_A_STEP + 1 {
            changes.truncate(CHANGES_IN_A_STEP);
            changes.push("The table has more.".to_owned());
        }
        motives.iter().map(ToString::to_string).chain(changes).collect()
    };
    motives.iter().enumerate().map(of_step).collect()
}

/// The rows of one variable.
struct Variable<'a> {
    real: &'a Timeline,
    beliefs: &'a [Timeline],
    decimals: Decimals,
    moves: bool,
}

impl<'a> Variable<'a> {
    fn new(rows: &'a [Timeline]) -> Self {
        let (real, beliefs) = (&rows[0], &rows[1..]);
        let decimals = real.decimals(rows.iter().flat_map(|row| &row.cells));
        let mut this = Self { real, beliefs, decimals, moves: false };
        this.moves = real.cells.len() > STEPS_OF_MOTION + 1
            && (1..real.cells.len()).all(|position| this.is_changed(real, position));
        this
    }

    /// What a reader can tell of `cell`, besides its origin.
    fn shown(&self, cell: &Cell) -> (String, String, Truth) {
        (self.decimals.show(&cell.value), self.decimals.list(&cell.possible), cell.knows_which)
    }

    fn is_changed(&self, row: &Timeline, position: usize) -> bool {
        position > 0 && self.shown(&row.cells[position - 1]) != self.shown(&row.cells[position])
    }

    fn is_wrong(&self, row: &Timeline, position: usize) -> bool {
        let [believed, real] = [row, self.real].map(|own| &own.cells[position].value);
        *believed != Value::None && self.decimals.show(believed) != self.decimals.show(real)
    }

    /// Whether the belief in `row` is worth a sentence. A prediction that only goes on is not.
    fn is_news(&self, row: &Timeline, position: usize) -> bool {
        let (cell, is_wrong) = (&row.cells[position], self.is_wrong(row, position));
        let Some(before) = position.checked_sub(1) else {
            return is_wrong || cell.origin == Origin::Uncertain;
        };
        let was_wrong = self.is_wrong(row, before);
        let goes_on = (self.moves || matches!(cell.origin, Origin::Predicted))
            && was_wrong == is_wrong
            && ![&row.cells[before].value, &cell.value].contains(&&Value::None);
        (is_wrong && !was_wrong) || (self.is_changed(row, position) && !goes_on)
    }

    /// The sentences about the time at this `position`. Agents who come to the same belief share one.
    fn changes(&self, start: Time, position: usize) -> Vec<String> {
        let mut groups: Vec<Vec<&Timeline>> = Vec::new();
        for row in
            self.beliefs.iter().filter(|row| row.observers.is_belief && self.is_news(row, position))
        {
            let is_alike = |other: &Timeline| {
                other.observers.are_beside(&row.observers)
                    && self.shown(&other.cells[position]) == self.shown(&row.cells[position])
            };
            match groups.iter_mut().find(|group| is_alike(group[0])) {
                Some(group) => group.push(row),
                None => groups.push(vec![row]),
            }
        }
        let (really, mut sentences) =
            (self.decimals.show(&self.real.cells[position].value), Vec::new());
        let is_real_news = self.is_changed(self.real, position) && !self.moves;
        if is_real_news {
            let is_right = |group: &Vec<&Timeline>| {
                group[0].observers.is_first_order()
                    && self.shown(&group[0].cells[position])
                        == self.shown(&self.real.cells[position])
            };
            let right = groups.iter().position(is_right).map(|found| groups.remove(found));
            let believed = right.map(|group| {
                let observers = together(group.iter().map(|row| &row.observers));
                format!(", as {}", observers.label())
            });
            sentences.push(format!(
                "{} is now {really}{}.",
                self.real.variable,
                believed.unwrap_or_default()
            ));
        }
        for group in groups {
            let (row, observers) = (group[0], together(group.iter().map(|row| &row.observers)));
            let statement = Reasons { row, start, decimals: self.decimals }
                .statement(&observers, &row.cells[position]);
            sentences.push(match (self.is_wrong(row, position), is_real_news) {
                (false, _) => format!("{statement}."),
                (true, true) => format!("{statement}, wrongly."),
                (true, false) => format!("{statement}, but it is {really}."),
            });
        }
        sentences
    }
}
