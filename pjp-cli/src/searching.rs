//! Running a search with its limits, a progress line and Ctrl-C.

use std::fmt::Write as _;
use std::num::NonZeroUsize;
use std::sync::Arc;

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use pjp::files::{GroundAction, Task};
use pjp::{Cancel, Limit, Plan, Problem, Search, Statistics, Status};
use serde_json::{Value, json};

use crate::arguments::{SearchOptions, Strategy};
use crate::console::{CommandError, Console, Exit};
use crate::limits::Limits;

/// Calls `find` with the settings for a search that shows its progress, and that Ctrl-C stops.
pub fn watched<T>(
    options: &SearchOptions,
    console: &Console,
    limits: &Arc<Limits>,
    find: impl FnOnce(&Search) -> T,
) -> T {
    let cancel = Cancel::new();
    let interrupt = cancel.clone();
    // This fails where the signal is ignored, as in a background job, and it stays ignored.
    let _ = ctrlc::try_set_handler(move || {
        if interrupt.is_cancelled() {
            std::process::exit(Exit::Limit as i32);
        }
        interrupt.cancel();
    });
    // The line draws itself only on a terminal.
    let line = if console.quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
    line.set_style(ProgressStyle::default_spinner());
    let (progress, watched) = (line.clone(), Arc::clone(limits));
    let search = settings(options, limits).cancel_with(&cancel).on_progress(move |statistics| {
        progress.set_message(format!("depth {}, {}", statistics.lower_bound, effort(statistics)));
        progress.tick();
        watched.note_progress(statistics);
    });
    let found = find(&search);
    line.finish_and_clear();
    // From here on Ctrl-C ends the process at once.
    cancel.cancel();
    found
}

/// Searches, and reports how it went. The plans themselves are left to the caller.
pub fn search(
    problem: &Problem<Task>,
    options: &SearchOptions,
    several: Option<NonZeroUsize>,
    console: &Console,
    limits: &Arc<Limits>,
) -> Result<(Vec<Plan<GroundAction>>, Exit), CommandError> {
    let (plans, cut_short, outcome) = watched(options, console, limits, |search| match several {
        Some(count) => problem
            .best_plans(search, count.get())
            .map(|best| (best.plans, best.cut_short, best.outcome)),
        None => problem
            .search(search)
            .map(|outcome| (outcome.plan().cloned().into_iter().collect(), None, outcome)),
    })?;
    let (statistics, advice) = (&outcome.statistics, outcome.advice.as_deref());
    let result = match &outcome.status {
        Status::Solved(plan) => Ok(Found {
            json: json!(names(plan)),
            cost: Some(plan.cost()),
            is_cheapest: plan.is_cheapest(),
            quality: quality(plan, statistics),
        }),
        Status::Stopped(limit) => Err(Some(*limit)),
        _ => Err(None),
    };
    let mut exit = Report { sought: "plan", result, statistics, advice }.give(console);
    if several.is_some() {
        console.record(json!({ "plans": plans.iter().map(names).collect::<Vec<_>>() }));
    }
    if let Some(limit) = cut_short.filter(|_| exit == Exit::Success) {
        console.record(json!({ "limit": name(limit) }));
        console.remark(format_args!("there may be more best plans: {limit}"));
        exit = Exit::Limit;
    }
    Ok((plans, exit))
}

fn names(plan: &Plan<GroundAction>) -> Vec<String> {
    plan.iter().map(ToString::to_string).collect()
}

fn settings(options: &SearchOptions, limits: &Limits) -> Search {
    let search = if options.first { Search::new().first() } else { Search::new() };
    let search = limits.time_left().into_iter().fold(search, Search::time_limit);
    options
        .seed
        .into_iter()
        .fold(search, Search::seed)
        .strategy(match options.search {
            Strategy::Optimal => pjp::Strategy::Optimal,
            Strategy::Bfs => pjp::Strategy::Bfs,
            Strategy::Fast => pjp::Strategy::Fast,
        })
        .memory_limit(limits.memory_left())
        .max_depth(options.max_depth.unwrap_or(usize::MAX))
        .threads(options.threads.map_or(0, usize::from))
}

/// How a search ended.
pub struct Report<'a> {
    /// `plan` or `policy`.
    pub sought: &'static str,
    /// What it found, or else the limit that stopped it. With neither it is proved that there is nothing to find.
    pub result: Result<Found, Option<Limit>>,
    pub statistics: &'a Statistics,
    pub advice: Option<&'a str>,
}

/// A plan or a policy.
pub struct Found {
    pub json: Value,
    pub cost: Option<f64>,
    pub is_cheapest: bool,
    /// How large and how dear it is, and what is proved about that.
    pub quality: String,
}

impl Report<'_> {
    pub fn give(self, console: &Console) -> Exit {
        let Self { sought, result, statistics, advice } = self;
        let ruled_out = statistics.lower_bound.checked_sub(1);
        let (status, limit, exit, summary) = match &result {
            Ok(found) => ("solved", None, Exit::Success, format!("solved: {}", found.quality)),
            Err(Some(limit)) => {
                let mut progress = ruled_out.map_or("no depth is ruled out".into(), |depth| {
                    format!("no {sought} has {} or fewer", steps(depth))
                });
                if statistics.cost_bound > 0.0 {
                    let _ =
                        write!(progress, "; no {sought} costs less than {}", statistics.cost_bound);
                }
                ("limit", Some(name(*limit)), Exit::Limit, format!("stopped: {limit}; {progress}"))
            }
            Err(None) => {
                ("unsolvable", None, Exit::Negative, format!("unsolvable: no {sought} exists"))
            }
        };
        let found = result.as_ref().ok();
        console.record(json!({
            "status": status,
            sought: found.map(|found| &found.json),
            "optimal": found.is_some_and(|found| found.is_cheapest),
            "cost": found.and_then(|found| found.cost),
            "limit": limit,
            "advice": advice,
            "depth_ruled_out": ruled_out,
            "generated": statistics.generated,
            "expanded": statistics.expanded,
            "memory_bytes": statistics.memory,
            "search_seconds": statistics.elapsed.as_secs_f64(),
        }));
        let lines = advice.filter(|_| found.is_none()).into_iter().flat_map(str::lines);
        let help: String = lines.flat_map(|line| ["\nhelp: ", line]).collect();
        console.remark(format_args!(
            "{summary}{help}\n{} in {:.2?}",
            effort(statistics),
            statistics.elapsed
        ));
        exit
    }
}

/// How long and how dear a plan is, and what is proved about that.
fn quality(plan: &Plan<GroundAction>, statistics: &Statistics) -> String {
    let (length, cost) = (steps(plan.len()), plan.cost());
    // Without a metric the cost is the length, and so a plan is cheapest if it is shortest.
    if cost != plan.len() as f64 || plan.is_cheapest() != plan.is_shortest() {
        format!(
            "{length}, cost {cost} ({}cheapest)",
            if plan.is_cheapest() { "" } else { "not known to be " }
        )
    } else if plan.is_shortest() {
        format!("{length} (shortest)")
    } else if statistics.lower_bound == 0 {
        format!("{length} (not known to be shortest)")
    } else {
        format!(
            "{length} (not known to be shortest; any plan has at least {})",
            steps(statistics.lower_bound)
        )
    }
}

/// What JSON calls `limit`.
pub fn name(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "time",
        Limit::Memory | Limit::AddressSpace => "memory",
        Limit::Depth => "depth",
        Limit::Effort => "effort",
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
