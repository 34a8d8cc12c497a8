//! What a row holds at one time, and why, in sentences.

use super::explanation::{Cell, Origin, RuledOut, Timeline};
use super::words::{Decimals, Observers};
use crate::task::{Time, Truth, Value};

/// A reason names up to this many of the observations that a value rests on.
const OBSERVATIONS_IN_TEXT: usize = 6;

/// The sentences about one row, whose first cell is of the time `start`.
#[derive(Clone, Copy)]
pub struct Reasons<'a> {
    /// The row.
    pub row: &'a Timeline,
    /// The time of its first cell.
    pub start: Time,
    /// The decimals of its variable.
    pub decimals: Decimals,
}

impl Timeline {
    /// The decimals that tell apart the values of these `cells`, which are of this row's variable.
    #[doc(hidden)]
    pub fn decimals<'c>(&self, cells: impl Iterator<Item = &'c Cell>) -> Decimals {
        let values = cells.flat_map(|cell| {
            let ruled_out = cell.ruled_out.iter().flat_map(|own| &own.values);
            [&cell.value].into_iter().chain(&cell.possible).chain(ruled_out)
        });
        Decimals::telling_apart(values, self.tolerance)
    }
}

impl Reasons<'_> {
    /// What `cell` holds for these `observers`, with no reason: `b thinks c believes (coin) is heads`.
    pub(super) fn statement(self, observers: &Observers, cell: &Cell) -> String {
        let (variable, label) = (&self.row.variable, observers.label());
        let (is, knows) = (observers.verb("is", "are"), observers.verb("knows", "know"));
        let (Observers { outer, before, last, .. }, values) =
            (observers, self.decimals.list(&cell.possible));
        match (cell.origin, cell.knows_which, &cell.value) {
            (Origin::Real, ..) => format!("{variable} is {}", self.decimals.show(&cell.value)),
            (Origin::Uncertain, Truth::True, _) => format!(
                "{outer}{last} {knows} whether {variable} is {values}, but {before} does not know which"
            ),
            (Origin::Uncertain, Truth::Unknown, _) => {
                format!("{outer}{last} may or may not know whether {variable} is {values}")
            }
            (Origin::Uncertain, ..) => {
                format!("{outer}{last} {is} unsure whether {variable} is {values}")
            }
            (.., Value::None) => format!("{label} nothing about {variable}"),
            (.., value) => format!("{label} {variable} is {}", self.decimals.show(value)),
        }
    }

    /// What the cell at this `position` holds, and why.
    #[must_use]
    pub fn of_value(self, position: usize) -> String {
        let (cell, time) = (&self.row.cells[position], self.start.0 + position);
        let why = self.cause(cell, time).map(|why| format!(": {why}")).unwrap_or_default();
        format!("at {time}, {}{why}", self.statement(&self.row.observers, cell))
    }

    /// A sentence for each thing that ruled values out at this `position`.
    pub fn of_ruled_out(self, position: usize) -> impl Iterator<Item = String> {
        let (Timeline { variable, observers, cells, .. }, time) =
            (self.row, self.start.0 + position);
        cells[position].ruled_out.iter().map(move |RuledOut { values, because }| {
            let (Observers { outer, last, .. }, values) = (observers, self.decimals.list(values));
            format!("at {time}, {outer}{last} rules out that {variable} is {values}: {because}")
        })
    }

    fn cause(self, cell: &Cell, time: usize) -> Option<String> {
        let (from, model) = (self.observations(&cell.rests_on), self.model());
        let since = cell.rests_on.first().map_or(time, |then| then.0);
        let because = cell.because.as_deref().unwrap_or_default();
        Some(match cell.origin {
            Origin::Simulated if cell.rests_on.is_empty() => format!("simulated by {because}"),
            Origin::Simulated => format!("simulated by {because} from {from}"),
            Origin::Inferred => format!("inferred at {since} by {because}"),
            Origin::Witnessed => format!("from witnessing {because} at {since}"),
            Origin::Deduced if because.is_empty() => format!("the only value left at {since}"),
            Origin::Deduced => format!("the only value left at {since}, since {because}"),
            Origin::Uncertain | Origin::Refuted | Origin::Real => return cell.because.clone(),
            Origin::Remembered if cell.rests_on.is_empty() && self.start.0 > 0 => {
                format!("believed since before {}", self.start)
            }
            Origin::Expected => "expected from the start".into(),
            Origin::Known => "known from the start".into(),
            Origin::Told => format!("told at {since} by {because}"),
            Origin::Observed => format!("observed{model}"),
            Origin::Remembered => format!("remembered from {from}{model}"),
            Origin::Predicted => format!("predicted from {from}{model}"),
            Origin::Dropped if because.is_empty() => {
                format!("what follows from {from} would have been seen{model}")
            }
            Origin::Dropped => format!("{because} was looked for and not found"),
            Origin::None if because.is_empty() => "not observed".into(),
            Origin::None => because.into(),
        })
    }

    /// The values at these `times`, as `4 at 1, 6 at 3`.
    fn observations(self, times: &[Time]) -> String {
        let point = |time: &Time| {
            format!(
                "{} at {time}",
                self.decimals.show(&self.row.cells[time.0 - self.start.0].value)
            )
        };
        match times {
            [] => "known coefficients".into(),
            [first, .., last] if times.len() > OBSERVATIONS_IN_TEXT => {
                format!("{} observations, {} to {}", times.len(), point(first), point(last))
            }
            _ => times.iter().map(point).collect::<Vec<_>>().join(", "),
        }
    }

    fn model(self) -> String {
        match (self.row.predictor.as_deref(), self.row.model.as_deref()) {
            (Some("auto"), Some(model)) => format!(" (auto chose {model})"),
            (Some(predictor), Some(model)) if predictor != model => {
                format!(" ({predictor} has no fit)")
            }
            (Some(predictor), _) => format!(" ({predictor})"),
            (None, _) => String::new(),
        }
    }
}
