//! No command aborts on a task that is too large for it. The benchmark `limits` measures how closely
//! the limits hold.

#![cfg(target_os = "linux")]

mod support;

use std::process::{Command, Stdio};

use self::support::{Output, finish, pjp};

const FOLDER: &str = "tests/cases/limits";
const LIMITS: [&str; 4] = ["--time-limit", "1", "--memory-limit", "100"];

/// Runs the command where the system allows it 1 GiB of address space.
fn capped(arguments: &[&str]) -> Output {
    let script = r#"ulimit -v 1048576; exec "$0" "$@""#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_pjp")]).args(arguments).current_dir("..");
    finish(shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), "")
}

#[test]
fn each_task_ends_with_an_answer_or_at_a_limit() {
    let tasks = std::fs::read_dir(format!("../{FOLDER}")).expect("the folder is there");
    let names: Vec<_> = tasks.map(|task| task.expect("an entry").file_name()).collect();
    assert!(!names.is_empty());
    for name in names {
        let task = format!("{FOLDER}/{}", name.display());
        for command in ["solve", "explain"] {
            let output = capped(&[&[command, &task], &LIMITS[..]].concat());
            assert!([0, 3].contains(&output.code), "{command} {task}: {}", output.err);
        }
    }
}

#[test]
fn the_message_names_the_limit_that_was_reached() {
    for (task, options, limit) in [
        ("many-agents-abort", ["--memory-limit", "30"], "memory"),
        ("first-split-outruns-memory-limit", ["--memory-limit", "30"], "memory"),
        ("grounding-outruns-memory-limit", ["--memory-limit", "30"], "memory"),
        ("common-outruns-time-limit", ["--time-limit", "0.1"], "time"),
    ] {
        let task = format!("{FOLDER}/{task}.pddl");
        let output = pjp(&[&["solve", &task, "--json"], &options[..]].concat());
        assert_eq!((output.code, output.json()["limit"].as_str()), (3, Some(limit)), "{task}");
    }
}

#[test]
fn eval_and_validate_give_an_error_where_the_system_allows_no_more() {
    let task = format!("{FOLDER}/many-agents-abort.pddl");
    for command in [&["validate"][..], &["eval", "--query", "(steps-up c0)"]] {
        let output = capped(&[command, &[&task, "--plan", "announce, ask"]].concat());
        assert!(output.code == 3 && output.err.contains("system's cap"), "{}", output.err);
    }
}
