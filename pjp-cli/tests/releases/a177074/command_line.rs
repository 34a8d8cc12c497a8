//! The flags, JSON fields and forms of plans that it added.

use serde_json::{Value, json};

fn run(arguments: &[&str]) -> (i32, String, String) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_pjp")).args(arguments).arg("task.pddl").current_dir("tests/releases/a177074").output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn object(arguments: &[&str]) -> Value {
    serde_json::from_str(&run(&[arguments, &["--json"]].concat()).1).unwrap()
}

#[test]
fn solve() {
    assert_eq!(object(&["solve", "--as", "ann"])["plan"].as_array().unwrap().len(), 3);
    assert_eq!(object(&["solve", "--as", "ann", "--hopeful"])["plan"].as_array().unwrap().len(), 1);
    assert_eq!(object(&["solve", "--only", "lift"])["status"], "unsolvable");
    assert_eq!(run(&["solve", "--search", "fast", "--first", "--seed", "7", "--quiet"]), (0, "(pick ann right)\n".into(), String::new()));
    assert_eq!(run(&["solve", "--as", "ann", "--max-possibilities", "2"]).0, 3);
}

#[test]
fn validate() {
    let judged = object(&["validate", "--plan", "; plan 1 of 2\n(pick ann right)\n; plan 2 of 2\n(pick ann left)"]);
    assert_eq!((&judged["valid"], &judged["plans"][0]["valid"], &judged["plans"][1]["valid"]), (&json!(false), &json!(true), &json!(false)));
    for plan in [
        "pick(ann, right)",
        "[[\"pick\", \"ann\", \"right\"]]",
        "Step 1:\n(pick ann right)\nand that is all",
        "> ```\n> (pick ann right)\n> ```",
        "[t=0.1s, 9 KB] Solution found!\npick ann right (1)\n[t=0.1s, 9 KB] Plan length: 1 step(s).\nSearch done",
        "Here is my plan\n(pick ann right)\n; cost = 1 (unit cost)",
        "Parsing done\n; Plan found\n0.000: (pick ann right) [0.001]\nGoodbye",
        "Found Plan:\n0.0: (pick ann right)\n\nPlan-Length:1\nExpanded Nodes:2",
    ] {
        assert_eq!(run(&["validate", "--plan", plan]).0, 0, "{plan}");
    }
}

#[test]
fn eval() {
    let asked = ["--query", "(possible ann (= (pea) left))", "--query", "(believes-whether bob (pea))"];
    assert_eq!(object(&[&["eval", "--plan", "lift bob middle"], &asked[..]].concat())["values"], json!(["true", "true"]));
}
