//! A saved run of each format.

use pjp::files::Loaded;
use pjp::{SavedRun, Value};

#[test]
fn format_1() -> Result<(), Box<dyn std::error::Error>> {
    let task = Loaded::from_files([
        "tests/releases/a8e911a/domain.pddl",
        "tests/releases/a8e911a/problem.pddl",
    ])?;
    let saves: [SavedRun; 2] = [
        serde_json::from_str(include_str!("format_1.json"))?,
        postcard::from_bytes(include_bytes!("format_1.postcard"))?,
    ];
    for saved in saves {
        let run = task.problem().restore(&saved)?;
        assert_eq!(run.time(), pjp::Time(4));
        assert_eq!(run.state().get("lamp")?, Value::from("green"));
        assert_eq!(run.believed_by([task.agent("ann")?]).get("boat")?, Value::Number(3.0));
    }
    Ok(())
}

#[test]
fn format_2() -> Result<(), Box<dyn std::error::Error>> {
    let task = Loaded::from_files(["tests/releases/saved_runs/pocket.pddl"])?;
    let run = task.problem().restore(&serde_json::from_str(include_str!("format_2.json"))?)?;
    let [ann, cy] = [task.agent("ann")?, task.agent("cy")?];
    assert!(run.time() == pjp::Time(3) && run.as_of(0).is_none());
    assert_eq!(run.believed_by([ann]).get("key")?, Value::from("yard"));
    assert_eq!(run.believed_by([ann, cy]).get("key")?, Value::from("hall"));
    Ok(())
}

#[test]
fn format_3() -> Result<(), Box<dyn std::error::Error>> {
    let task = Loaded::from_files(["tests/releases/saved_runs/pocket.pddl"])?;
    let run = task.problem().restore(&serde_json::from_str(include_str!("format_3.json"))?)?;
    let [ann, cy] = [task.agent("ann")?, task.agent("cy")?];
    assert_eq!(run.time(), pjp::Time(2));
    // Ann saw Bob take the key as Cy left. Cy saw that too, but was then introduced anew.
    assert_eq!(run.believed_by([ann]).get("key")?, Value::from("yard"));
    assert_eq!(run.as_of(1).expect("it is kept").believed_by([cy]).get("key")?, Value::None);
    assert_eq!(run.believed_by([ann, cy]).get("(carries bob)")?, Value::from(false));
    Ok(())
}
