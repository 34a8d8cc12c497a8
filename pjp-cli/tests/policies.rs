//! `policy`, and `validate` and `explain` with `--policy`.

mod support;

use self::support::{command, file, finish, pjp};

const HOUSE: &str = "examples/house.pddl";

#[test]
fn what_policy_prints_is_valid_also_as_people_save_it() {
    let found = pjp(&["policy", HOUSE]);
    assert!(found.out.contains("if (= (mug) kitchen):"), "{}", found.out);
    let saved =
        format!("\u{feff}; found today\n{}", found.out.to_uppercase()).replace('\n', " \r\n");
    for text in [&found.out, &saved, &pjp(&["policy", HOUSE, "--json"]).out] {
        let judged = finish(&mut command(&["validate", HOUSE, "--policy", "-"]), text);
        assert_eq!(
            judged.out, "valid: the goal holds in every possibility, at a cost of at most 7\n",
            "{}",
            judged.err
        );
    }
}

#[test]
fn a_policy_goes_on_after_some_steps_with_the_actions_allowed() {
    let cost =
        |more: &[&str]| pjp(&[&["policy", HOUSE, "--json"], more].concat()).json()["cost"].as_f64();
    assert_eq!(cost(&["--after", "ask"]), Some(8.0));
    assert_eq!(cost(&["--only", "go", "--only", "ask"]), None);
    assert_eq!(pjp(&["policy", HOUSE, "--max-depth", "2"]).code, 3);
}

#[test]
fn an_invalid_policy_is_told_from_one_that_cannot_be_read() {
    for (text, code, words) in [
        ("(go study) (take)", 1, "the policy fails where (mug) = "),
        ("(go cellar)", 2, "the task has no action `(go cellar)`"),
        ("(go study)\nelse: (take)", 2, "line 2"),
        (r#"[{"action": "ask", "next": [{"node": 0}]}]"#, 2, "loop"),
    ] {
        let (_folder, path) = file(text);
        let output = pjp(&["validate", HOUSE, "--policy", &path]);
        assert!(
            output.code == code && (output.out.clone() + &output.err).contains(words),
            "{}{}",
            output.out,
            output.err
        );
    }
}

#[test]
fn explain_draws_the_tree_and_one_branch() {
    let (_folder, path) = file(&pjp(&["policy", HOUSE]).out);
    insta::assert_snapshot!("tree", pjp(&["explain", HOUSE, "--policy", &path]).out);
    insta::assert_snapshot!(
        "branch",
        pjp(&["explain", HOUSE, "--policy", &path, "--branch", "2"]).out
    );
    assert_eq!(pjp(&["explain", HOUSE, "--policy", &path, "--branch", "99"]).code, 2);
}

#[test]
fn too_many_possibilities_are_refused_with_that_cause() {
    let objects: Vec<_> = (0..40).map(|number| format!("d{number}")).collect();
    let unknown: Vec<_> = objects.iter().map(|name| format!("(unknown (open {name}))")).collect();
    let (_folder, path) = file(&format!(
        "(define (domain d) (:predicates (open ?d)) (:action look :parameters (?d) :observe (open ?d)))
         (define (problem p) (:objects {}) (:init {}) (:goal (open d0)))",
        objects.join(" "),
        unknown.join(" ")
    ));
    let output = pjp(&["policy", &path]);
    assert!(output.code == 3 && output.err.contains("possibilities"), "{}", output.err);
}
