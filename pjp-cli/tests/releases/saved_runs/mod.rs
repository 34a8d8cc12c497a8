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

#[test]
fn tmp_write() {
    let task = Loaded::from_files([
        "tests/releases/a8e911a/domain.pddl",
        "tests/releases/a8e911a/problem.pddl",
    ])
    .unwrap();
    let plan = task
        .read_plan(&pjp::files::Source::new("", "look ann, wait, turn ann, write ann"))
        .unwrap();
    let run = task
        .problem()
        .with_coefficients(task.variable("boat").unwrap(), &[0.5, 1.0])
        .unwrap()
        .after(&plan)
        .unwrap();
    std::fs::write(
        "tests/releases/saved_runs/format_1.json",
        serde_json::to_string(&run).unwrap() + "\n",
    )
    .unwrap();
}
