//! How the searches grow where agents move unseen: with the floor, the agents and the depth.
//!
//! It prints the tables of `docs/performance.md`. Each search runs once, for at most ten seconds.

mod tasks;

use std::time::Duration;

use pjp::files::{Loader, Source};
use pjp::{Outcome, Search, Semantics, Status, Strategy};

use self::tasks::{theft, unseen};

fn run(text: &str, semantics: Semantics, strategy: Strategy) -> Outcome<pjp::files::GroundAction> {
    let task = Loader::new([Source::new("task", text)])
        .semantics(semantics)
        .load()
        .expect("a well-formed task");
    task.problem()
        .search(&Search::new().strategy(strategy).time_limit(Duration::from_secs(10)))
        .expect("no `common` group")
}

fn row(name: &str, text: &str) {
    let cell = |(semantics, strategy)| match run(text, semantics, strategy) {
        Outcome { status: Status::Solved(plan), statistics, .. } => {
            format!("{} in {:.0?}", plan.len(), statistics.elapsed)
        }
        Outcome { status: Status::Unsolvable, statistics, .. } => {
            format!("no plan, in {:.0?}", statistics.elapsed)
        }
        _ => "-".to_owned(),
    };
    let columns = [Semantics::Pjp, Semantics::Forward].map(|semantics| {
        [Strategy::Optimal, Strategy::Fast].map(|strategy| cell((semantics, strategy)))
    });
    println!("| {name} | {} |", columns.as_flattened().join(" | "));
}

fn main() {
    println!(
        "| Task | `pjp`, `optimal` | `pjp`, `fast` | `forward`, `optimal` | `forward`, `fast` |\n|---|---|---|---|---|"
    );
    for (name, text) in unseen() {
        row(&name, &text);
    }

    let texts = [true, false].map(|by_process| theft(8, 1, by_process));
    let turn = |_| {
        texts.each_ref().map(|text| {
            run(text, Semantics::Jp, Strategy::Optimal).statistics.elapsed.as_secs_f64()
        })
    };
    let mut ratios: Vec<_> =
        (0..101).map(turn).map(|[process, actions]| process / actions).collect();
    ratios.sort_by(f64::total_cmp);
    println!(
        "\nMotion as a process takes {:.2} of the time of motion in each action (jp, median of 101).",
        ratios[50]
    );
}
