//! What each reduction, bound and search is worth: `techniques LIST...`.
//!
//! A LIST is a JSON array of cases, as `tests/cases/expected.json` is, with paths from its own folder. Each of
//! those tasks, and each of the generated ones, is solved on one thread by `optimal` and by `fast --first`, and
//! again without each technique that was used. It prints the table of
//! `docs/performance.md`.

mod tasks;

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::Path;
use std::time::Duration;

use pjp::__private::Reduction;
use pjp::files::{Loader, Source, Task};
use pjp::{Problem, Search, Semantics, Statistics, Status, Strategy};
use serde_json::Value;

/// A task that takes longer with all techniques is left out.
const LONGEST: Duration = Duration::from_secs(2);
/// Without a technique a search is stopped at so many times as long,
const MOST: u32 = 5;
/// and no sooner than this: a game's slice of a frame. No ratio counts below it.
const SHORTEST: Duration = Duration::from_millis(2);
/// A search that takes less than this is timed several times, since one pause of the machine would be much of it.
const NOISY: Duration = Duration::from_millis(100);

/// What a technique has been worth so far.
#[derive(Default)]
struct Worth {
    tasks: usize,
    /// The tasks that take at least twice as long without it, and their families.
    halved: usize,
    families: BTreeSet<String>,
    /// The greatest ratio, whether that search was stopped, and its task.
    best: (f64, bool, String),
}

/// The problem of a case that is about searching for a plan or a policy. Of its options only `--as` and `--hopeful` are followed.
fn problem(case: &Value, folder: &Path) -> Option<Problem<Task>> {
    ["shortest", "at_most", "cheapest", "policy", "contingent"]
        .iter()
        .find_map(|key| case.get(key))?;
    let read = |file: &Value| Source::open(folder.join(file.as_str()?)).ok();
    let loader =
        Loader::new(case["files"].as_array()?.iter().map(read).collect::<Option<Vec<_>>>()?);
    let semantics = case["semantics"].as_str().and_then(Semantics::named);
    let task = semantics.into_iter().fold(loader, Loader::semantics).load().ok()?;
    let options: Vec<_> =
        case["options"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    match options[..] {
        [] => Some(task.problem()),
        ["--as", agent] => Some(task.problem().as_agent(task.agent(agent).ok()?)),
        ["--as", agent, "--hopeful"] => {
            Some(task.problem().as_hopeful_agent(task.agent(agent).ok()?))
        }
        _ => None,
    }
}

/// What is searched for.
#[derive(Clone, Copy)]
enum Sought<'a> {
    Plan(&'a Problem<Task>),
    Policy(&'a Problem<Task>),
}

/// The statistics of a search at its fastest, and whether its `limit` stopped it.
fn run(
    sought: Sought<'_>,
    search: &Search,
    limit: Duration,
) -> Result<(Statistics, bool), pjp::Error> {
    let search = search.clone().time_limit(limit);
    let once = || match sought {
        Sought::Plan(problem) => problem
            .search(&search)
            .map(|own| (own.statistics, matches!(own.status, Status::Stopped(_)))),
        Sought::Policy(problem) => {
            problem.search_policy(&search).map(|own| (own.statistics, own.stopped.is_some()))
        }
    };
    let mut runs = vec![once()?];
    if runs[0].0.elapsed < NOISY {
        runs.extend([once()?, once()?]);
    }
    runs.sort_by_key(|(statistics, _)| statistics.elapsed);
    Ok(runs.swap_remove(0))
}

fn measure(
    name: &str,
    sought: Sought<'_>,
    strategy: Strategy,
    table: &mut BTreeMap<Reduction, Worth>,
) -> Result<(), pjp::Error> {
    let search = Search::new().strategy(strategy).first().threads(1);
    let (all, false) = run(sought, &search, LONGEST)? else { return Ok(()) };
    for technique in all.reductions.members() {
        let (without, worth) =
            (search.clone().without(technique), table.entry(technique).or_default());
        let limit = SHORTEST.max(MOST * all.elapsed);
        let (first, is_stopped) = run(sought, &without, limit)?;
        worth.tasks += 1;
        if first.elapsed < SHORTEST {
            continue;
        }
        let ratio = first.elapsed.div_duration_f64(all.elapsed);
        if ratio >= 2.0 {
            worth.halved += 1;
            worth.families.insert(name.split('/').next().unwrap_or(name).to_owned());
        }
        if (ratio.min(MOST.into()), is_stopped) > (worth.best.0, worth.best.1) {
            worth.best = (ratio.min(MOST.into()), is_stopped, name.to_owned());
        }
        eprintln!("{technique:?} {name} {strategy:?} {ratio:.2} {:.1?}", all.elapsed);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut table, mut known) = (BTreeMap::new(), BTreeSet::new());
    let mut both = |name: &str, sought: Sought<'_>| {
        [Strategy::Optimal, Strategy::Fast]
            .into_iter()
            .try_for_each(|strategy| measure(name, sought, strategy, &mut table))
    };
    for (name, text) in tasks::unseen() {
        for semantics in [Semantics::Pjp, Semantics::Forward] {
            let task = Loader::new([Source::new("task", &text)]).semantics(semantics).load()?;
            both(&format!("unseen/{name}, {semantics}"), Sought::Plan(&task.problem()))?;
        }
    }
    let floor = Loader::new([Source::new("floor", include_str!("tasks/floor.pddl"))]).load()?;
    both(
        "floor/a hopeful guard",
        Sought::Plan(&floor.problem().as_hopeful_agent(floor.agent("guard")?)),
    )?;
    for list in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        let cases: Vec<Value> = serde_json::from_slice(&std::fs::read(&list)?)?;
        let folder = Path::new(&list).parent().unwrap_or(Path::new(""));
        for case in &cases {
            let is_new =
                known.insert(["files", "semantics", "options"].map(|key| case[key].to_string()));
            if let Some(problem) = problem(case, folder).filter(|_| is_new) {
                let is_policy = case.get("policy").is_some() || case["contingent"] == "policy";
                both(
                    case["name"].as_str().unwrap_or_default(),
                    if is_policy { Sought::Policy(&problem) } else { Sought::Plan(&problem) },
                )?;
            }
        }
    }
    println!(
        "| Technique | Tasks that use it | It halves the time of | In families | Without it, at most | On |\n|---|---|---|---|---|---|"
    );
    for technique in Reduction::ALL {
        let Worth { tasks, halved, families, best: (ratio, is_stopped, task) } =
            table.remove(technique).unwrap_or_default();
        let (families, over) = (families.len(), if is_stopped { "over " } else { "" });
        println!(
            "| {technique:?} | {tasks} | {halved} | {families} | {over}{ratio:.1} times | `{task}` |"
        );
    }
    Ok(())
}
