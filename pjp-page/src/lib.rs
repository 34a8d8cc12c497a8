//! The page that `pjp explain --html` writes, a notebook shows and the playground draws.

mod policy;

use std::slice;

use pjp::__private::{Decimals, Reasons, Revision};
use pjp::explain::{Cell, Explainer, Timeline};
use pjp::files::Task;
use pjp::{Error, Time};
use serde_json::{Value, json};

pub use self::policy::render_policy;

/// The page, with its style, script and data in it.
///
/// # Errors
///
/// If a limit stops the work.
pub fn render(title: &str, explainer: &Explainer<Task>) -> Result<String, Error> {
    // With no `<` in the data, no name can end the script element that holds it.
    let data = data(title, explainer)?.to_string().replace('<', "\\u003c");
    Ok(format!(
        include_str!("page.html"),
        style = concat!(include_str!("base.css"), include_str!("page.css")),
        script = concat!(include_str!("plot.js"), include_str!("page.js")),
        data = data
    ))
}

/// The last explanation, and for each step the cells that it changed.
fn data(title: &str, explainer: &Explainer<Task>) -> Result<Value, Error> {
    let (last, revisions) = (explainer.try_as_of(usize::MAX)?, explainer.revisions()?);
    let rows: Vec<_> = last.rows.iter().zip(&revisions).collect();
    let variable = |rows: &[(&Timeline, &Vec<Revision>)]| {
        let cells = rows.iter().flat_map(|own| own.1).flat_map(|own| &own.cells).map(|own| &own.1);
        let decimals = rows[0].0.decimals(cells);
        let row = |&(row, revisions): &(&Timeline, &Vec<Revision>)| json!({ "label": row.label, "steps": changes(row, revisions, last.start, decimals) });
        json!({ "name": rows[0].0.variable, "rows": rows.iter().map(row).collect::<Vec<_>>() })
    };
    let variables = rows.chunk_by(|one, next| one.0.variable == next.0.variable).map(variable);
    let failure = last.failure.as_ref().map(|failure| match failure.step {
        Some(_) => format!("Invalid: {failure}"),
        None => format!("Not there yet: {failure}"),
    });
    Ok(json!({
        "title": title,
        "start": last.start.0,
        "believedBy": last.believed_by,
        "actions": last.actions,
        "story": last.story,
        "happenings": last.happenings,
        "variables": variables.collect::<Vec<_>>(),
        "goal": last.goal,
        "failure": failure,
    }))
}

/// For each step, the cells of `row` that it changed. Each is a list, whose entries `page.js` names.
fn changes(
    row: &Timeline,
    revisions: &[Revision],
    start: Time,
    decimals: Decimals,
) -> Vec<Vec<Value>> {
    // The reasons of a step read the row as it stood then.
    let mut row = row.clone();
    let of_step = |Revision { model, cells }: &Revision| {
        row.model.clone_from(model);
        for (position, cell) in cells {
            row.cells[*position].clone_from(cell);
        }
        let reasons = Reasons { row: &row, start, decimals };
        let cell = |&(position, ref cell): &(usize, Cell)| {
            let values = if cell.possible.is_empty() {
                slice::from_ref(&cell.value)
            } else {
                &cell.possible
            };
            let texts: Vec<_> = values.iter().map(|value| decimals.show(value)).collect();
            let numbers: Vec<_> = values.iter().filter_map(pjp::Value::as_number).collect();
            let why =
                [reasons.of_value(position)].into_iter().chain(reasons.of_ruled_out(position));
            json!([
                position,
                cell.origin,
                cell.knows_which,
                texts,
                numbers,
                why.collect::<Vec<_>>()
            ])
        };
        cells.iter().map(cell).collect()
    };
    revisions.iter().map(of_step).collect()
}
