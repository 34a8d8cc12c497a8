//! Running a search with its limits, a progress line and Ctrl-C.

use std::time::Duration;

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use pjp::files::{GroundAction, Task};
use pjp::{Cancel, Limit, Outcome, Problem, Search, Statistics, Status};
use serde_json::json;

use crate::arguments::{SearchOptions, Strategy};
use crate::console::{CommandError, Console, Exit};

/// Searches, and reports how it went. The plan itself is left to the caller.
pub fn search(
    problem: &Problem<Task>,
    options: &SearchOptions,
    console: &mut Console,
) -> Result<(Outcome<GroundAction>, Exit), CommandError> {
    let cancel = Cancel::new();
    let interrupt = cancel.clone();
    // Without a handler Ctrl-C still ends the process, only with no report.
    let _ = ctrlc::set_handler(move || {
        if interrupt.is_cancelled() {
            std::process::exit(Exit::Limit as i32);
        }
        interrupt.cancel();
    });
    // The line draws itself only on a terminal.
    let line = ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner());
    let progress = line.clone();
    let search = settings(options).cancel_with(&cancel).on_progress(move |statistics| {
        progress.set_message(format!("depth {}, {}", statistics.lower_bound, effort(statistics)));
    });
    let outcome = problem.search(&search);
    line.finish_and_clear();
    let outcome = outcome?;
    // From here on Ctrl-C ends the process at once.
    cancel.cancel();
    let exit = report(&outcome, console);
    Ok((outcome, exit))
}

fn settings(options: &SearchOptions) -> Search {
    // The limit is on the process, and the library's on the search alone.
    let taken = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
    let allowed =
        usize::try_from(options.memory_limit.saturating_mul(1 << 20)).unwrap_or(usize::MAX);
    Search::new()
        .strategy(match options.search {
            Strategy::Optimal => pjp::Strategy::Optimal,
            Strategy::Bfs => pjp::Strategy::Bfs,
            Strategy::Fast => pjp::Strategy::Fast,
        })
        .time_limit(options.time_limit.unwrap_or(Duration::MAX))
        .memory_limit(allowed.saturating_sub(taken))
        .max_depth(options.max_depth.unwrap_or(usize::MAX))
        .threads(options.threads.map_or(0, usize::from))
}

fn report(outcome: &Outcome<GroundAction>, console: &mut Console) -> Exit {
    let statistics = &outcome.statistics;
    let ruled_out = statistics.lower_bound.checked_sub(1);
    let (status, limit, exit, summary) = match &outcome.status {
        Status::Solved(plan) => {
            let quality = match statistics.lower_bound {
                _ if plan.is_shortest() => "shortest".into(),
                bound => {
                    format!("not known to be shortest; any plan has at least {}", steps(bound))
                }
            };
            ("solved", None, Exit::Success, format!("solved: {} ({quality})", steps(plan.len())))
        }
        Status::Stopped(limit) => {
            let progress = ruled_out.map_or("no depth is ruled out".into(), |depth| {
                format!("no plan has {} or fewer", steps(depth))
            });
            ("limit", Some(name(*limit)), Exit::Limit, format!("stopped: {limit}; {progress}"))
        }
        _ => ("unsolvable", None, Exit::Negative, "unsolvable: no plan exists".into()),
    };
    let plan = outcome.plan();
    console.record(json!({
        "status": status,
        "plan": plan.map(|plan| plan.iter().map(ToString::to_string).collect::<Vec<_>>()),
        "optimal": plan.is_some_and(pjp::Plan::is_cheapest),
        "cost": plan.map(pjp::Plan::cost),
        "limit": limit,
        "depth_ruled_out": ruled_out,
        "generated": statistics.generated,
        "expanded": statistics.expanded,
        "memory_bytes": statistics.memory,
        "search_seconds": statistics.elapsed.as_secs_f64(),
    }));
    console.remark(format_args!("{summary}\n{} in {:.2?}", effort(statistics), statistics.elapsed));
    exit
}

fn name(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "time",
        Limit::Memory => "memory",
        Limit::Depth => "depth",
        _ => "interrupt",
    }
}

pub fn steps(count: usize) -> String {
    format!("{count} step{}", if count == 1 { "" } else { "s" })
}

fn effort(statistics: &Statistics) -> String {
    let rate = statistics.generated as f64 / statistics.elapsed.as_secs_f64().max(1e-9);
    let (nodes, memory) = (HumanCount(statistics.generated), HumanBytes(statistics.memory as u64));
    format!("{nodes} nodes, {}/s, {memory}", HumanCount(rate as u64))
}
