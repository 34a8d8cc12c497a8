//! A saved run of each format.

use pjp::files::Loaded;
use pjp::{SavedRun, Value};

#[test]
fn format_1() -> Result<(), Box<dyn std::error::Error>> {
    let task = Loaded::from_files([
        "tests/releases/a8e911a/domain.pddl",
        "tests/releases/a8e911a/problem.pddl",
    ])?;
    let run = task
        .problem()
        .restore(&serde_json::from_str::<SavedRun>(include_str!("format_1.json"))?)?;
    assert_eq!(run.time(), pjp::Time(4));
    assert_eq!(run.state().get("lamp")?, Value::from("green"));
    assert_eq!(run.believed_by([task.agent("ann")?]).get("boat")?, Value::Number(3.0));
    Ok(())
}
