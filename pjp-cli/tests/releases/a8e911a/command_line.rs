//! Every command, flag, JSON field and exit code.

use serde_json::{Value, json};

fn run(arguments: &[&str]) -> (i32, String) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_pjp"))
        .args(arguments).args(["problem.pddl", "domain.pddl"])
        .current_dir("tests/releases/a8e911a").output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

/// Asserts the exit code, and that the JSON has all that `expected` has. "*" stands for any value.
fn expect(arguments: &[&str], code: i32, expected: Value) {
    fn has(found: &Value, expected: &Value) -> bool {
        match (found, expected) {
            (Value::Object(found), Value::Object(expected)) => expected.iter().all(|(key, value)| found.get(key).is_some_and(|found| has(found, value))),
            (Value::Array(found), Value::Array(expected)) => found.len() >= expected.len() && found.iter().zip(expected).all(|(a, b)| has(a, b)),
            _ => expected == "*" || found == expected || found.as_f64().is_some_and(|number| expected.as_f64() == Some(number)),
        }
    }
    let (found, text) = run(&[arguments, &["--json"]].concat());
    assert!(found == code && has(&serde_json::from_str(&text).unwrap(), &expected), "{arguments:?} gave {found} and {text}");
}

#[test]
fn check() {
    assert_eq!(run(&["check"]), (0, "ok\n".into()));
    assert_eq!(run(&["check", "--no-such-flag"]).0, 2);
    let diagnostic = json!({"severity": "error", "message": "*", "help": "*", "file": "missing.pddl", "line": 1, "column": 1});
    expect(&["check", "missing.pddl"], 2, json!({"error": "*", "diagnostics": [diagnostic]}));
}

#[test]
fn solve() {
    assert_eq!(run(&["solve"]).1.lines().filter(|line| line.starts_with('(')).count(), 3);
    for search in ["optimal", "bfs", "fast"] {
        expect(&["solve", "--search", search, "--threads", "2", "--time-limit", "600", "--memory-limit", "900", "--semantics", "pjp"], 0, json!({
            "status": "solved", "plan": ["look ann", "*", "turn ann"], "optimal": "*", "limit": null, "depth_ruled_out": "*",
            "generated": "*", "expanded": "*", "memory_bytes": "*", "search_seconds": "*", "diagnostics": []}));
    }
    expect(&["solve"], 0, json!({"optimal": true, "depth_ruled_out": 2}));
    expect(&["solve", "--max-depth", "1"], 3, json!({"status": "limit", "limit": "depth", "plan": null}));
    expect(&["solve", "--time-limit", "0"], 3, json!({"limit": "time"}));
    expect(&["solve", "--memory-limit", "1"], 3, json!({"limit": "memory"}));
    expect(&["solve", "never.pddl"], 1, json!({"status": "unsolvable", "plan": null}));
}

#[test]
fn validate() {
    expect(&["validate", "--plan", "dawn.plan"], 0, json!({"valid": true, "failed_step": null, "failure": null}));
    expect(&["validate", "--plan", "dawn.plan", "--semantics", "jp"], 1, json!({"valid": false, "failed_step": null}));
    expect(&["validate", "--plan", "-"], 1, json!({"valid": false}));
    expect(&["validate", "--plan", r#"["look ann", "look ann"]"#], 1, json!({"failed_step": 2, "failure": {
        "step": 2, "action": "look ann", "condition": "(not (looking ann))", "truth": "false",
        "values": [{"perspective": "", "variable": "(looking ann)", "value": "true"}]}}));
}

#[test]
fn eval() {
    let queries = ["(boat)", "(lamp)", r#"(@jp ("b[bob]") (boat))"#, "(knows (common ann bob) (= (tries) 1))", "(believes bob (> (boat) 0))"];
    let mut arguments = vec!["eval", "--plan", "look ann, wait"];
    arguments.extend(queries.iter().flat_map(|&query| ["--query", query]));
    expect(&arguments, 0, json!({"values": [5, "red", null, "true", "unknown"]}));
    assert_eq!(run(&["eval", "--query", "(boat)"]), (0, "1\n".into()));
}

#[test]
fn explain() {
    let page = format!("{}/a8e911a.html", env!("CARGO_TARGET_TMPDIR"));
    expect(&["explain", "--plan", "dawn.plan", "--at", "3", "--why", "--html", &page, "--query", r#"(@jp ("b[ann]") (boat))"#], 0, json!({
        "valid": true, "failed_step": null, "failure": null, "actions": [null, "look ann"],
        "rows": [{"variable": "(boat)", "perspective": "", "cells": [{"origin": "real"}]}, {
            "perspective": "b[ann]", "predictor": "1st_poly", "model": "*",
            "cells": [{"value": 1, "origin": "predicted", "rests_on": [1, 2]}, {"origin": "observed"}]}],
        "goal": [{"text": "(not (looking ann))", "truths": ["true", "false"], "true_since": 3}]}));
    assert!(std::fs::read_to_string(page).unwrap().starts_with("<!DOCTYPE html>"));
    expect(&["explain", "--search", "fast"], 0, json!({"status": "solved", "valid": true}));
}
