//! The command gives what `tests/cases/expected.json` lists, for the groups that are about
//! searching, reading and messages. `tests/compiled/back_ends.rs` has the others.

mod support;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use self::support::pjp;

const GROUPS: [&str; 14] = [
    "answers/",
    "reading/",
    "witnessed/",
    "uncertain/",
    "as-agent/",
    "forms/",
    "exact/",
    "messages/",
    "files/",
    "telling/",
    "ticks/",
    "policy/",
    "contingent/",
    "wants/",
];
/// These take too long without optimisation.
const LARGE: &str = "uncertain/large/";

fn run(command: &str, case: &Value, more: &[&str]) -> (i32, Value) {
    let files = case["files"].as_array().expect("files").iter().filter_map(Value::as_str);
    let arguments: Vec<_> =
        [command, "--json"].into_iter().chain(files).chain(more.iter().copied()).collect();
    let output = pjp(&arguments);
    (output.code, output.json())
}

fn check_message(case: &Value, severity: &str) {
    let (code, result) = run("check", case, &[]);
    let first = &result["diagnostics"][0];
    assert_eq!(
        (code, &first["severity"]),
        (if severity == "error" { 2 } else { 0 }, &json!(severity)),
        "{case}"
    );
    assert!(
        first.to_string().contains(case[severity].as_str().expect("a text")),
        "{case}: {first}"
    );
}

fn check_search(case: &Value, search: &str) {
    let options = case["options"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let options: Vec<_> = options.chain(["--search", search, "--time-limit", "60"]).collect();
    let (code, result) = run("solve", case, &options);
    let context = format!("{case} by {search}: {result}");
    assert_eq!(code, i32::from(case.get("shortest") == Some(&Value::Null)), "{context}");
    if let Some(length) =
        case["shortest"].as_u64().filter(|_| result["optimal"] == true || search != "fast")
    {
        assert_eq!(
            result["plan"].as_array().map(|plan| plan.len() as u64),
            Some(length),
            "{context}"
        );
    }
    if let Some((expected, found)) = case["cheapest"].as_f64().zip(result["cost"].as_f64()) {
        assert!((expected - found).abs() < 1e-9, "{context}");
    }
    assert!(case.get("optimal").is_none_or(|optimal| *optimal == result["optimal"]), "{context}");
    let advises =
        |key: &str| case[key].as_str().map(|text| result["advice"].to_string().contains(text));
    assert!(advises("advice") != Some(false) && advises("not_advice") != Some(true), "{context}");
    if let Some(most) = case["at_most"].as_u64() {
        assert!(
            result["plan"].as_array().is_some_and(|plan| plan.len() as u64 <= most),
            "{context}"
        );
    }
}

fn check_policy(case: &Value, search: &str) {
    let options: Vec<_> =
        case["options"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    let (code, result) = run("policy", case, &[&options[..], &["--search", search]].concat());
    assert_eq!(
        code,
        i32::from(case.get("policy") == Some(&Value::Null)),
        "{case} by {search}: {result}"
    );
    if code == 0 {
        let (_folder, path) = support::file(&result.to_string());
        let judged = run(
            "validate",
            case,
            &[&options[..options.len().min(2)], &["--policy", &path]].concat(),
        )
        .1;
        assert_eq!((&judged["valid"], &judged["cost"]), (&json!(true), &result["cost"]), "{case}");
        assert!(
            search == "fast" || case["policy"].as_f64().is_none_or(|cost| result["cost"] == cost),
            "{case}: {result}"
        );
    }
}

fn check_motives(case: &Value, expected: &serde_json::Map<String, Value>) {
    let options: Vec<_> =
        case["options"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    let listed = run("motives", case, &options).1["motives"].take();
    let gains = listed
        .as_array()
        .expect("a list")
        .iter()
        .map(|own| (own["action"].as_str(), own["gain"].as_f64()));
    let expected = expected.iter().map(|(action, gain)| (Some(&**action), gain.as_f64()));
    assert_eq!(gains.collect::<BTreeMap<_, _>>(), expected.collect(), "{case}");
}

#[test]
fn each_case_gives_its_result() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../../tests/cases/expected.json")).expect("JSON");
    let is_here = |case: &&Value| {
        GROUPS.iter().any(|group| {
            case["name"]
                .as_str()
                .is_some_and(|name| name.starts_with(group) && !name.starts_with(LARGE))
        })
    };
    for case in cases.iter().filter(is_here) {
        if let Some(severity) =
            ["error", "warning"].into_iter().find(|&key| case.get(key).is_some())
        {
            check_message(case, severity);
        } else if let Some(file) = case["plan_file"].as_str() {
            assert_eq!(
                run("validate", case, &["--plan", file]).0 == 0,
                case["accepted"] != false,
                "{case}"
            );
        } else if let Some(values) = case["values"].as_object() {
            let steps = case
                .get("history")
                .unwrap_or(&case["plan"])
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_str);
            let plan = steps.collect::<Vec<_>>().join(",");
            let queries = values.keys().flat_map(|query| ["--query", query]);
            let options: Vec<_> =
                queries.chain(["--plan", &plan].into_iter().filter(|_| !plan.is_empty())).collect();
            let found = run("eval", case, &options).1;
            for (position, expected) in values.values().enumerate() {
                let found = &found["values"][position];
                let is_close = found
                    .as_f64()
                    .zip(expected.as_f64())
                    .is_some_and(|(a, b)| (a - b).abs() < 1e-5);
                assert!(is_close || found == expected, "{case}: {found} at {position}");
            }
        } else if let Some(motives) = case["motives"].as_object() {
            check_motives(case, motives);
        } else if let Some(steps) = case["plan"].as_array() {
            let plan = steps.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(",");
            let verdict = run("validate", case, &["--plan", &plan]).1;
            assert_eq!(
                (&verdict["valid"], &verdict["failed_step"]),
                (&case["valid"], &case["failed_step"]),
                "{case}"
            );
        } else if case.get("policy").is_some() || case["contingent"] == "policy" {
            check_policy(case, "optimal");
            check_policy(case, "fast");
        } else if let Some(search) = case["search"].as_str() {
            check_search(case, search);
        } else {
            check_search(case, "optimal");
            // `fast` has no search from the goal backwards, which alone proves this one in time.
            if case["name"] != "exact/backward-deadline" {
                check_search(case, "fast");
            }
        }
    }
}

#[test]
fn a_plan_is_called_optimal_only_under_a_metric_that_is_followed_and_never_falls() {
    let task = |effect: &str, metric: &str| {
        format!(
            "(define (domain d) (:predicates (done)) (:functions (fuel) (gain))
      (:action fly :effect (and (done) (increase (fuel) 9))) (:action earn :effect {effect})
      (:action walk :effect (and (done) (increase (fuel) 2))))
    (define (problem p) (:init (= (fuel) 1) (= (gain) 0)) (:goal (done)) (:metric {metric}))"
        )
    };
    for (effect, metric, cost, optimal, warning) in [
        ("()", "minimize (+ (* 2 (fuel)) (total-time) 1)", 8.0, true, ""),
        ("(decrease (gain) 1)", "minimize (- (fuel) (gain))", 3.0, true, ""),
        (
            "(increase (gain) 1)",
            "minimize (- (fuel) (* 0 (gain)) (total-time))",
            2.0,
            false,
            "may lower",
        ),
        ("()", "maximize (fuel)", 1.0, false, "only `minimize`"),
        ("()", "minimize (* (fuel) (gain))", 1.0, false, "not a constant multiple"),
        ("(assign (gain) (fuel))", "minimize (fuel)", 1.0, false, "reads (fuel)"),
        ("(assign (fuel) 0)", "minimize (fuel)", 1.0, false, "does more to (fuel)"),
    ] {
        let (_folder, path) = support::file(&task(effect, metric));
        let result = pjp(&["solve", &path, "--json", "--time-limit", "60"]).json();
        assert_eq!(
            (&result["cost"], &result["optimal"]),
            (&json!(cost), &json!(optimal)),
            "{metric}"
        );
        let said = result["diagnostics"][0]["message"].as_str().unwrap_or_default();
        assert!(
            said.contains(warning) && said.is_empty() == warning.is_empty(),
            "{metric}: {said}"
        );
    }
}

#[test]
fn validate_judges_each_plan_and_gives_its_cost() {
    let (task, plans) =
        ("tests/cases/reading/other-metric.pddl", "; plan 1 of 2\n(fly)\n; plan 2 of 2\n(walk)\n");
    let output = pjp(&["validate", task, "--plan", plans, "--json"]);
    let result = output.json();
    assert_eq!((output.code, &result["valid"]), (1, &json!(false)));
    assert_eq!(
        (&result["plans"][0]["valid"], &result["plans"][0]["cost"]),
        (&json!(true), &json!(9.0))
    );
    assert_eq!(
        pjp(&["validate", task, "--plan", "walk, walk-on, fly"]).out,
        "valid: the goal holds after 3 steps, at a cost of 11\n"
    );
    assert!(
        pjp(&["eval", task, "--plan", plans, "--query", "(fuel)"]).err.contains("holds 2 plans")
    );
}

#[test]
fn quiet_leaves_only_errors_on_standard_error() {
    let output = pjp(&["solve", "tests/cases/reading/init-undeclared.pddl", "--quiet"]);
    assert_eq!((&*output.out, &*output.err), ("(busk)\n(busk)\n", ""));
    assert!(
        pjp(&["solve", "tests/cases/reading/constraint.pddl", "--quiet"])
            .err
            .contains("not supported")
    );
}

#[test]
fn the_manual_page_cites_no_other() {
    let page = pjp(&["man"]).out;
    assert!(page.contains("PJP SOLVE") && !page.contains("(1)"), "{page}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_plan_file_keeps_its_access_control_list() {
    const NAME: &str = "system.posix_acl_access";
    // The owner and user 4242 may write, and the group may only read.
    let entries = [
        (1_u16, 6_u16, u32::MAX),
        (2, 6, 4242),
        (4, 4, u32::MAX),
        (16, 6, u32::MAX),
        (32, 0, u32::MAX),
    ];
    let entries = entries.map(|(tag, rights, id)| {
        [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
    });
    let list = [&2_u32.to_le_bytes()[..], &entries.concat()].concat();
    let (_folder, out) = support::file("old");
    // Not every file system has such lists.
    let expected = xattr::set(&out, NAME, &list).is_ok().then_some(list);
    pjp(&["solve", "tests/cases/reading/lamp.pddl", "--plan-file", &out]);
    assert_eq!(std::fs::read_to_string(&out).expect("it is there"), "(on)\n");
    assert_eq!(xattr::get(&out, NAME).ok().flatten(), expected);
}
