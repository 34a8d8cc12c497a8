//! The command line: output, JSON fields and exit codes.

mod support;

use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};

use self::support::{DEADLINE, command, file, finish, output_of, pjp};

const DOMAIN: &str = "examples/grapevine/domain.pddl";
const G1: &str = "examples/grapevine/g1.pddl";
const G4: &str = "examples/grapevine/g4.pddl";
const MARBLE: [&str; 2] = ["examples/marble/domain.pddl", "examples/marble/surprise.pddl"];

const COUNTER: &str = "(define (domain d) (:functions (n)) (:action up :effect (increase (n) 2)))
    (define (problem p) (:init (= (n) 0)) (:goal (= (n) 5))";

#[test]
fn a_printed_plan_validates() {
    let solved = pjp(&["solve", G4, DOMAIN]);
    assert_eq!((solved.code, solved.out.lines().count()), (0, 7));
    assert!(solved.err.starts_with("solved: 7 steps (shortest)\n"), "{}", solved.err);
    let validated = finish(&mut command(&["validate", DOMAIN, G4, "--plan", "-"]), &solved.out);
    assert_eq!((validated.code, &*validated.out), (0, "valid: the goal holds after 7 steps\n"));
}

#[test]
fn solve_reports_as_json() {
    for search in ["optimal", "bfs", "fast"] {
        let result =
            pjp(&["solve", DOMAIN, G1, "--json", "--search", search, "--threads", "2"]).json();
        assert_eq!(result["plan"], json!(["share a sa", "stop", "share a sa", "stop"]));
        assert_eq!((&result["status"], &result["optimal"]), (&json!("solved"), &json!(true)));
        assert!(
            result["generated"].as_u64() > result["expanded"].as_u64()
                && result["search_seconds"].is_f64()
        );
    }
}

#[test]
fn a_first_plan_with_no_bound_claims_none() {
    let output = pjp(&["solve", DOMAIN, G1, "--search", "fast", "--first"]);
    assert!(output.err.contains("steps (not known to be shortest)"), "{}", output.err);
}

#[test]
fn no_plan_and_each_limit_have_their_status() {
    let (_bounded, bounded) = file(&format!("{COUNTER} (:ranges (n integer [0,9])))"));
    let unsolvable = pjp(&["solve", &bounded, "--json"]);
    assert_eq!(
        (unsolvable.code, &unsolvable.json()["status"], &unsolvable.json()["plan"]),
        (1, &json!("unsolvable"), &Value::Null)
    );

    let (_endless, endless) = file(&format!("{COUNTER})"));
    for (flag, value, limit) in [
        ("--max-depth", "3", "depth"),
        ("--time-limit", "0.05", "time"),
        ("--memory-limit", "1", "memory"),
    ] {
        let stopped = pjp(&["solve", &endless, "--json", flag, value]);
        assert_eq!(
            (stopped.code, &stopped.json()["status"], &stopped.json()["limit"]),
            (3, &json!("limit"), &json!(limit))
        );
    }
    assert!(
        pjp(&["solve", &endless, "--max-depth", "3"])
            .err
            .starts_with("stopped: the depth limit was reached; no plan has 3 steps or fewer")
    );
}

#[test]
fn validate_names_the_step_and_the_condition() {
    let invalid = pjp(&["validate", DOMAIN, G1, "--plan", "share a sa, move b"]);
    assert_eq!(invalid.code, 1);
    insta::assert_snapshot!(invalid.out, @r"
    invalid: step 2, (move b), does not apply
      needs: (= (talking) 0)
      which is false, with
        (talking) = 1
    ");
    let step = |plan| {
        pjp(&["validate", DOMAIN, G1, "--json", "--plan", plan]).json()["failed_step"].clone()
    };
    assert_eq!([step("stop"), step("move a, move a")], [json!(1), Value::Null]);
}

#[test]
fn eval_gives_each_kind_of_value() {
    let queries = [
        "(moving)",
        r#"(@jp ("b[sally]") (marble))"#,
        r#"(@jp ("s[sally]") (marble))"#,
        "(knows sally (= (moving) 1))",
    ];
    let mut arguments =
        [&["eval"], &MARBLE[..], &["--plan", "close, walk sally, put box", "--semantics", "jp"]]
            .concat();
    arguments.extend(queries.into_iter().flat_map(|query| ["--query", query]));
    assert_eq!(pjp(&arguments).out, "1\nbasket\nnone\nfalse\n");
    arguments.push("--json");
    assert_eq!(pjp(&arguments).json()["values"], json!([1.0, "basket", null, "false"]));
    assert_eq!(pjp(&["eval", DOMAIN, G1, "--query", "(truth sa)"]).out, "3\n");
    assert_eq!(pjp(&["eval", DOMAIN, G1, "--query", "(truth sa)", "--plan", "stop"]).code, 1);
}

#[test]
fn explain_gives_table_1() {
    let mut arguments = vec![
        "explain",
        DOMAIN,
        "examples/grapevine/example1.pddl",
        "--plan",
        "examples/grapevine/example1.plan",
    ];
    let chains =
        ["s[b]", "s[c]", "b[b]", "b[c]", "b[a] b[b]", "b[c] b[b]", "b[a] b[c]", "b[b] b[c]"];
    let queries = chains.map(|chain| format!(r#"(@jp ("{chain}") (said sa))"#));
    arguments.extend(
        ["(truth sa)", "(fib a)"]
            .into_iter()
            .chain(queries.iter().map(String::as_str))
            .flat_map(|query| ["--query", query]),
    );
    insta::assert_snapshot!(pjp(&arguments).out);

    arguments.extend(["--json", "--at", "5"]);
    let cell = &pjp(&arguments).json()["rows"][5]["cells"][4];
    assert_eq!(
        *cell,
        json!({ "value": 7.0, "origin": "predicted", "rests_on": [1, 3], "because": null, "possible": [], "ruled_out": [] })
    );
}

#[test]
fn explain_finds_a_plan_and_fits_80_columns() {
    insta::assert_snapshot!(pjp(&[&["explain"], &MARBLE[..]].concat()).out);
    let long = ["share a sa, stop, move c"; 9].join(", ");
    let explained = pjp(&["explain", DOMAIN, G4, "--why", "--plan", &long]);
    assert_eq!(explained.code, 1);
    assert!(
        explained.out.lines().all(|line| line.chars().count() <= 80)
            && explained.out.contains(" 27"),
        "{}",
        explained.out
    );
}

#[test]
fn a_page_replaces_a_file_only_when_it_is_whole() {
    let (folder, path) = file("before");
    let page = |out: &str, plan: &str| {
        pjp(&["explain", MARBLE[0], MARBLE[1], "--plan", plan, "--html", out]).code
    };
    assert_eq!(
        (
            page(&path, "dance sally"),
            page(&format!("{path}/page.html"), "close"),
            page(MARBLE[1], "close")
        ),
        (2, 2, 2)
    );
    #[cfg(unix)]
    {
        // A limit on the size of files makes the write itself fail, part of the way through.
        let script = format!(
            "trap '' XFSZ; ulimit -f 4; exec \"$0\" explain {} {} --html \"$1\"",
            MARBLE[0], MARBLE[1]
        );
        let mut limited = Command::new("sh");
        limited.args(["-c", &script, env!("CARGO_BIN_EXE_pjp"), &path]).current_dir("..");
        let output = limited.output().expect("a shell");
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains("cannot write")
        );
    }
    assert_eq!(std::fs::read_to_string(&path).expect("it is there"), "before");
    page(&path, "close");
    assert!(std::fs::read_to_string(&path).expect("it is there").ends_with("</html>\n"));
    assert_eq!(folder.path().read_dir().expect("a folder").count(), 1);
}

#[test]
fn bad_input_gives_a_diagnostic_and_code_2() {
    let (_folder, path) =
        file("(define (domain d) (:functions (n))\n\t(:action é :effect (increase (m) 1)))");
    for verb in ["check", "solve", "explain"] {
        let output = pjp(&[verb, &path, "--json"]);
        let diagnostics = output.json()["diagnostics"].clone();
        assert_eq!((output.code, &diagnostics[0]["file"]), (2, &json!(path)), "{verb}");
    }
    let error = &pjp(&["check", &path, "--json"]).json()["diagnostics"][1];
    assert_eq!(
        [&error["severity"], &error["message"], &error["line"], &error["column"]],
        [&json!("error"), &json!("unknown function `m`"), &json!(2), &json!(32)]
    );
    for arguments in [
        &["check", "missing.pddl"][..],
        &["check", "examples"],
        &["solve"],
        &["solve", DOMAIN, G1, "--time-limit", "nan"],
        &["validate", DOMAIN, G1, "--plan", "missing"],
        &["eval", DOMAIN, G1, "--query", "(truth"],
    ] {
        let output = pjp(arguments);
        assert_eq!(
            (output.code, &*output.out, output.err.contains("error")),
            (2, "", true),
            "{arguments:?}"
        );
    }
}

#[test]
fn colour_follows_the_environment() {
    let coloured = |settings: &[&str]| {
        let mut command = command(&["check", G1]);
        finish(command.envs(settings.iter().map(|name| (name, "1"))), "").err.contains('\u{1b}')
    };
    assert_eq!(
        [coloured(&[]), coloured(&["CLICOLOR_FORCE"]), coloured(&["CLICOLOR_FORCE", "NO_COLOR"])],
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().expect("a pipe");
    drop(reader);
    let output = finish(command(&["explain", DOMAIN, G1, "--json"]).stdout(writer), "");
    assert_eq!((output.code, &*output.err), (0, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_reports_how_far_the_search_came() {
    let (_folder, endless) = file(&format!("{COUNTER})"));
    // A background job ignores SIGINT and so would its child. A handler is not inherited.
    ctrlc::set_handler(|| std::process::exit(130)).expect("no other test sets one");
    let child = command(&["solve", &endless, "--json", "--time-limit", "100"])
        .spawn()
        .expect("the binary starts");
    // The thread that waits for the signal is started after the handler is in place.
    let ready = || {
        let threads =
            std::fs::read_dir(format!("/proc/{}/task", child.id())).expect("it runs").flatten();
        threads.into_iter().any(|thread| {
            std::fs::read_to_string(thread.path().join("comm"))
                .is_ok_and(|name| name.trim() == "ctrl-c")
        })
    };
    let began = std::time::Instant::now();
    while !ready() {
        assert!(began.elapsed() < DEADLINE, "the command never listens for an interrupt");
        std::thread::sleep(Duration::from_millis(1));
    }
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .expect("a shell");
    let output = output_of(child);
    let result: Value = serde_json::from_slice(&output.stdout).expect("one JSON object");
    assert_eq!((output.status.code(), &result["limit"]), (Some(3), &json!("interrupt")));
}

#[test]
fn a_plan_goes_on_from_another_and_as_an_agent() {
    let (_folder, task) = file(
        "(define (domain d) (:types agent room) (:constants hall vault yard - room) (:functions (at) (gem) - room)
           (:visibility (public at) (observes ?i (gem) (= (at) (gem))))
           (:action walk :parameters (?r - room) :effect (assign (at) ?r))
           (:action steal :precondition (= (gem) vault) :effect (assign (gem) yard)))
         (define (problem p) (:agents guard) (:init (= (at) vault) (= (gem) vault)) (:goal (= (at) (gem))))",
    );
    let after = |more: &[&str]| pjp(&[more, &[&task, "--after", "walk hall, steal"]].concat());
    assert_eq!(after(&["solve"]).out, "(walk yard)\n");
    assert_eq!(after(&["solve", "--as", "Guard"]).out, "(walk vault)\n");
    assert_eq!(
        after(&["explain", "--as", "guard", "--json"]).json()["actions"],
        json!([null, null, null, "walk vault"])
    );
    assert_eq!(after(&["solve", "--as", "hall"]).code, 2);
    assert_eq!(pjp(&["solve", &task, "--after", "steal, steal"]).code, 1);
}

#[test]
fn a_plan_is_made_and_judged_in_a_nested_view() {
    let (_folder, task) = file(
        "(define (domain d) (:semantics forward) (:types agent room)
           (:predicates (away ?a - agent)) (:functions (mug) (fetched) - room)
           (:visibility (public away fetched) (observes ?i (mug) (not (away ?i))))
           (:action leave :parameters (?a - agent) :effect (away ?a))
           (:action put :parameters (?r - room) :effect (assign (mug) ?r))
           (:action fetch :parameters (?r - room) :effect (assign (fetched) ?r)))
         (define (problem p) (:agents robot ann - agent) (:objects hall lab attic - room)
           (:init (= (mug) hall) (= (fetched) attic)) (:goal (= (fetched) (mug))))",
    );
    let history = "(and (leave robot) (put lab))";
    let after = |more: &[&str]| pjp(&[more, &[&task, "--after", history]].concat());
    assert_eq!(after(&["solve", "--only", "fetch", "--as", "ann"]).out, "(fetch lab)\n");
    assert_eq!(after(&["solve", "--only", "fetch", "--as", "robot ann"]).out, "(fetch hall)\n");
    assert_eq!(after(&["solve", "--as", "robot lab"]).code, 2);

    assert_eq!(after(&["validate", "--plan", "fetch lab"]).code, 0);
    let judged = after(&["validate", "--plan", "fetch lab", "--as", "robot ann", "--json"]);
    assert_eq!(
        (judged.code, &judged.json()["failure"]["believed_by"]),
        (1, &json!(["robot", "ann"]))
    );
    assert_eq!(pjp(&["validate", &task, "--plan", history]).code, 2);
}

#[test]
fn several_plans_and_a_plan_file() {
    let (folder, task) = file(
        "(define (domain d) (:predicates (on ?x)) (:action set :parameters (?x) :effect (on ?x)))
         (define (problem p) (:objects a b c) (:goal (forall (?x) (on ?x))))",
    );
    let count = |wanted| {
        pjp(&["solve", &task, "--plans", wanted, "--json"]).json()["plans"].as_array().map(Vec::len)
    };
    assert_eq!((count("4"), count("99")), (Some(4), Some(6)));

    let out = folder.path().join("plan").display().to_string();
    assert_eq!(pjp(&["solve", &task, "--max-depth", "1", "--plan-file", &out]).code, 3);
    assert!(!std::path::Path::new(&out).exists());
    let solved = pjp(&["solve", &task, "--plan-file", &out]);
    assert_eq!(std::fs::read_to_string(&out).expect("it was written"), solved.out);
    assert_eq!(pjp(&["solve", &task, "--plan-file", &task]).code, 2);
}

#[cfg(target_os = "linux")]
#[test]
fn writing_keeps_logs_links_and_permissions() {
    let (folder, _) = file(
        "(define (domain d) (:predicates (on)) (:action set :effect (on))) (define (problem p) (:goal (on)))",
    );
    let script = r#"set -e; solve() { "$0" solve task.pddl --plan-file "$@" 2>/dev/null; }
        echo old > log; solve /dev/stdout >> log; solve /dev/fd/3 3>> log > /dev/null; solve /dev/stdout | cat >> log
        echo old > real; chmod 640 real; ln -s real soft; solve soft > /dev/null
        echo a longer text > first; ln first second; solve first > /dev/null
        ln -s later dangling; solve dangling > /dev/null
        cat log real second later; stat -c '%a %F' real soft"#;
    let output = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_pjp")])
        .current_dir(&folder)
        .output()
        .expect("a shell");
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        format!("old\n{}640 regular file\n777 symbolic link\n", "(set)\n".repeat(8))
    );
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_interrupt_stays_ignored() {
    let (_folder, endless) = file(&format!("{COUNTER})"));
    let script = r#"trap '' INT; "$0" solve "$1" --json --time-limit 0.5 & while kill -INT $! 2>/dev/null && [ -s /proc/$!/cmdline -o -e /proc/$!/exe ]; do sleep 0.02; done"#;
    let output = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_pjp"), &endless])
        .output()
        .expect("a shell");
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).expect("one JSON object")["limit"],
        "time"
    );
}

#[test]
fn messages_come_one_to_a_line_on_request() {
    let (_folder, task) = file("(define (domain d))\n(define (problem p) (:goal (lit)))");
    let output = pjp(&["check", &task, "--message-format", "short"]);
    assert_eq!(
        (output.code, output.err),
        (2, format!("{task}:2:29: error: unknown predicate or operator `lit`\n"))
    );
}

#[test]
fn a_negative_number_is_a_query() {
    assert_eq!(pjp(&["eval", DOMAIN, G1, "--query", "-3"]).out, "-3\n");
}

#[test]
fn completions_and_the_manual_page_know_the_options() {
    assert!(pjp(&["completions", "bash"]).out.contains("--plan-file"));
    assert!(pjp(&["man"]).out.contains(r"\-\-plan\-file"));
}

#[cfg(target_os = "linux")]
#[test]
fn too_many_possibilities_are_reported_under_a_cap_of_one_gibibyte() {
    let (_folder, path) = file(
        "(define (domain d) (:semantics forward) (:predicates (on ?n - (integer [1,60]))) (:uncertain on)
       (:visibility (hidden on)) (:action set :effect (on 1)))
     (define (problem p) (:agents ann bob) (:goal (believes ann (believes bob (on 1)))))");
    let mut capped = Command::new("sh");
    capped.args([
        "-c",
        "ulimit -v 1048576; exec \"$0\" solve \"$1\"",
        env!("CARGO_BIN_EXE_pjp"),
        &path,
    ]);
    let output = capped.output().expect("a shell");
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(3)
            && message.contains("possibilities")
            && message.contains("on"),
        "{output:?}"
    );
}
