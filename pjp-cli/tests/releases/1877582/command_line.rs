//! The flags and JSON fields that it added.

use serde_json::{Value, json};

fn run(arguments: &[&str]) -> (i32, String, String) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_pjp")).args(arguments).current_dir("tests/releases/1877582").output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn object(arguments: &[&str]) -> Value {
    serde_json::from_str(&run(&[arguments, &["task.pddl", "--json"]].concat()).1).unwrap()
}

#[test]
fn solve() {
    let best = object(&["solve", "--plans", "5", "--semantics", "forward"]);
    assert_eq!((&best["cost"], &best["optimal"], &best["advice"]), (&json!(1.5), &json!(true), &Value::Null));
    assert_eq!(best["plans"].as_array().unwrap().len(), 2);
    assert_eq!(object(&["solve", "--after", "tell", "--as", "ann"])["plan"], json!(["turn ann"]));

    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("plan").display().to_string();
    assert_eq!(run(&["solve", "task.pddl", "--plan-file", &out]).0, 0);
    assert_eq!(object(&["validate", "--plan", &out])["valid"], true);
}

#[test]
fn explain() {
    let explained = object(&["explain", "--plan", "turn ann, tell", "--query", "(believes ann (= (ball) 2))"]);
    assert_eq!(explained["happenings"][2], json!({"processes": ["roll"], "events": ["ring"]}));
    assert_eq!((&explained["rows"][1]["cells"][2]["origin"], &explained["rows"][1]["cells"][2]["because"]), (&json!("simulated"), &json!("(roll)")));
}

#[test]
fn help() {
    assert!(run(&["check", "missing.pddl", "--message-format", "short"]).2.starts_with("missing.pddl:1:1: error: "));
    assert_eq!((run(&["man"]).0, run(&["completions", "bash"]).0), (0, 0));
}
