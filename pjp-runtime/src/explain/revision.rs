//! What each step changes in a row of an explanation.

use super::explanation::{Cell, Timeline};

/// What one step changed in one row.
#[derive(Clone, Debug, PartialEq)]
pub struct Revision {
    /// As [`Timeline::model`], after that step.
    pub model: Option<String>,
    /// The cells that are new or different, each with its position in the row.
    pub cells: Vec<(usize, Cell)>,
}

impl Revision {
    /// What turns the cells that a row had `before` into those of `row`.
    pub(crate) fn between(before: &[Cell], row: &Timeline) -> Self {
        let changed = row
            .cells
            .iter()
            .enumerate()
            .filter(|&(position, cell)| before.get(position) != Some(cell));
        Self {
            model: row.model.clone(),
            cells: changed.map(|(position, cell)| (position, cell.clone())).collect(),
        }
    }

    /// The revision of each step of `row`, where a step only adds its own cell. `models` is empty, or
    /// has the model of each time.
    pub(crate) fn of_each_step(row: Timeline, models: &[&str]) -> Vec<Self> {
        let model = |position: usize| models.get(position).map(|&model| model.to_owned());
        row.cells
            .into_iter()
            .enumerate()
            .map(|(position, cell)| Self { model: model(position), cells: vec![(position, cell)] })
            .collect()
    }
}
