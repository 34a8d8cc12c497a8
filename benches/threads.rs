//! Two threads against one. They take turns, so that a machine whose speed drifts treats both alike.

use pjp::Search;
use pjp::files::Loaded;

const TURNS: usize = 9;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let files =
        ["domain", "relay-parabola-8"].map(|name| format!("../examples/grapevine/{name}.pddl"));
    let task = Loaded::from_files(files)?;
    // No plan of 12 steps reaches this goal, so the same nodes are searched each time.
    let problem = task.problem().with_goal(task.goal("(believes c (= (said sa) 0.123))")?);
    let seconds = |threads| {
        let outcome = problem.search(&Search::new().max_depth(12).threads(threads));
        outcome.map(|outcome| outcome.statistics.elapsed.as_secs_f64())
    };
    let mut ratios = Vec::new();
    for _ in 0..TURNS {
        let (one, two) = (seconds(1)?, seconds(2)?);
        println!("one thread {one:.2} s, two {two:.2} s: {:.2} times", one / two);
        ratios.push(one / two);
    }
    ratios.sort_by(f64::total_cmp);
    println!("median: {:.2} times", ratios[TURNS / 2]);
    Ok(())
}
