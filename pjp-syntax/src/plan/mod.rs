//! Plan files: one reader for each format, and one way to turn their words into actions.

mod json;
mod line;
mod log;
mod order;
mod reader;
mod resolve;
mod steps;

use self::reader::{Reader, Step};
pub use self::resolve::ReadStep;
use crate::diagnostic::Diagnostics;
use crate::interpret::Task;
use crate::markdown::{self, Fences};
use crate::source::Source;

/// The plans in `source`, which is input number `id`. There is at least one, and they are complete
/// only with no error. Of an object that names one plan and lists `several`, the list is read.
pub fn read_plans(
    task: &Task,
    source: &Source,
    id: usize,
    several: bool,
    diagnostics: &mut Diagnostics,
) -> Vec<Vec<ReadStep>> {
    let read_by = |fences| {
        let mut said = Diagnostics::default();
        (read(Reader::new(task, source, id, &mut said), fences, several), said)
    };
    let (mut plans, mut said) = read_by(Fences::CommonMark);
    if !said.is_empty() {
        let (loose, said_of_loose) = read_by(Fences::Loose);
        if said_of_loose.is_empty() || (said.errors() > 0 && said_of_loose.errors() == 0) {
            (plans, said) = (loose, said_of_loose);
        }
    }
    diagnostics.absorb(said, |_| true);
    plans
}

fn read(mut reader: Reader<'_>, fences: Fences, several: bool) -> Vec<Vec<ReadStep>> {
    let (blocks, skipped) = markdown::plan(reader.source.text(), fences);
    for line in skipped.into_iter().flat_map(|block| block.lines) {
        reader.warn_if_step(line);
    }
    let mut plans: Vec<Vec<Step>> = Vec::new();
    for block in &blocks {
        let (found, are_apart) = if let Some(found) = reader.json(&block.lines, several) {
            (found, false)
        } else if let Some(found) = reader.log(&block.lines) {
            found
        } else {
            (vec![reader.steps(&block.lines)], false)
        };
        let are_apart = are_apart || found.len() > 1;
        for mut steps in found {
            reader.order(&mut steps);
            match plans.last_mut().filter(|_| !are_apart) {
                Some(plan) => reader.join(plan, steps),
                None => plans.push(steps),
            }
        }
    }
    plans.resize_with(plans.len().max(1), Vec::new);
    plans
        .iter()
        .map(|steps| steps.iter().filter_map(|step| reader.resolve(step)).collect())
        .collect()
}
