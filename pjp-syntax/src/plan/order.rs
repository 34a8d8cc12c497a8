//! The order of steps, by their stamps.

use super::reader::{Label, Reader, Step};

/// How far stamps may be from one unit apart. Planners add about this much to separate steps.
const STAMP_TOLERANCE: f64 = 0.01;

impl Reader<'_> {
    /// Sorts `steps` by their stamps. One with none follows the step before it, and where the
    /// numbers start again so does the sorting.
    pub fn order(&mut self, steps: &mut Vec<Step>) {
        let (mut part, mut time) = (0, f64::NEG_INFINITY);
        let mut numbers: Option<(f64, f64)> = None;
        let mut keyed = Vec::new();
        for step in steps.drain(..) {
            if let Some(Label { number, is_stamp, at }) = step.label {
                let (first, last) = numbers.get_or_insert((number, number));
                if number == *first && number < *last {
                    part += 1;
                    self.diagnostics.warning(
                        at,
                        "the numbers start again here; the steps are joined in the order written",
                    );
                }
                *last = number;
                time = if is_stamp { number } else { time };
            }
            keyed.push((part, time, step));
        }
        keyed.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for same in keyed.chunk_by(|a, b| a.0 == b.0) {
            self.check_stamps(same.iter().map(|(_, _, step)| step));
        }
        steps.extend(keyed.into_iter().map(|(_, _, step)| step));
    }

    /// Where processes run, the time between steps matters, and it is always one unit.
    fn check_stamps<'s>(&mut self, steps: impl Iterator<Item = &'s Step>) {
        if self.task.model().signature.schemas.iter().all(|schema| schema.is_event) {
            return;
        }
        let stamps: Vec<_> = (0_u32..)
            .zip(steps)
            .filter_map(|(position, step)| Some((position, step.label.filter(|own| own.is_stamp)?)))
            .collect();
        let is_off = |[(a, first), (b, second)]: &&[(u32, Label); 2]| {
            (second.number - first.number - f64::from(b - a)).abs() > STAMP_TOLERANCE
        };
        if let Some([(_, first), (_, second)]) = stamps.array_windows().find(is_off) {
            self.diagnostics
                .error(second.at, format!("the time stamps {} and {} are not one unit apart, and the task has a process", first.number, second.number))
                .help("here each step takes one unit of time; fill a gap with steps of `(:action wait :effect ())`");
        }
    }

    /// Appends the `steps` of a further block to `plan`.
    pub fn join(&mut self, plan: &mut Vec<Step>, steps: Vec<Step>) {
        if let Some(first) = steps.first().filter(|_| !plan.is_empty()) {
            self.diagnostics.warning(
                first.at,
                "this is a further block of steps; the blocks are joined in the order written",
            );
        }
        plan.extend(steps);
    }
}
