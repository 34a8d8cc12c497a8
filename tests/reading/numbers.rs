//! Overflow, NaN and infinity never yield a wrong plan.

use crate::{eval, messages, solve};

fn task(range: &str, start: &str, effect: &str, goal: &str) -> String {
    format!(
        "(define (domain d) (:functions (n)) (:action step :effect {effect}))
         (define (problem p) (:ranges (n {range})) (:init (= (n) {start})) (:goal {goal}))"
    )
}

#[test]
fn an_integer_that_would_lose_digits_is_none() {
    let near = "9007199254740990";
    assert_eq!(
        solve(&task("integer", near, "(increase (n) 1)", "(= (+ (n) 4) (+ (n) 5))")),
        "no plan exists"
    );
    assert_eq!(
        solve(&task("integer", "3", "(assign (n) (* (n) (n)))", "(< (n) 0)")),
        "no plan exists"
    );
    assert_eq!(
        eval(&task("integer", near, "(increase (n) 1)", "(and)"), "step", "(n)"),
        "9007199254740991"
    );
}

#[test]
fn infinity_and_nan_forbid_an_action() {
    assert_eq!(
        solve(&task("real", "1e300", "(scale-up (n) 1e300)", "(> (n) 1e301)")),
        "no plan exists"
    );
    let divided = task("real", "0", "(assign (n) (/ (n) (n)))", "(!= (n) 0)");
    assert_eq!(
        (solve(&divided), eval(&divided, "", "(/ 1 (n))")),
        ("no plan exists".into(), "none".into())
    );
    assert!(eval(&divided, "step", "(n)").contains("needs: (n) stays in any finite number"));
}

#[test]
fn a_rule_that_overflows_or_leaves_its_range_ends_time() {
    let ruled = |range, rule| {
        task(range, "1", "()", "(< (n) 0)").replace("(:init", &format!("(:rules {rule}) (:init"))
    };
    assert_eq!(solve(&ruled("real", "(power (n) [1e100])")), "no plan exists");
    assert_eq!(solve(&ruled("integer [-9,9]", "(1st_poly (n) [1,1])")), "no plan exists");
}

#[test]
fn a_variable_that_the_goal_ignores_still_bounds_the_plan() {
    let text = |steps| {
        format!(
        "(define (domain d) (:functions (n) (fuel) (clock)) (:action step :effect (and (increase (n) 1) (decrease (fuel) 1))))
         (define (problem p) (:ranges (fuel integer [0,9]) (clock real [0,4])) (:rules (1st_poly (clock) [1,0]))
           (:init (= (n) 0) (= (fuel) {})) (:goal (= (n) {steps})))", if steps == 3 { 2 } else { 9 })
    };
    assert_eq!(
        [3, 4, 5].map(|steps| solve(&text(steps))),
        ["no plan exists".into(), "(step)\n".repeat(4), "no plan exists".into()]
    );
}

#[test]
fn a_number_that_cannot_be_held_is_refused() {
    let refusals = ["1e999", "9007199254740993", "nan", "inf"]
        .map(|start| messages(&task("real", start, "()", "(and)")));
    insta::assert_snapshot!(refusals.concat());
}

#[test]
fn decimals_decide_equality_and_integers_are_rounded() {
    let real = task("real [0,9] :decimals 1", "1.04", "()", "(and)");
    assert_eq!(
        ["(= (n) 1)", "(> (n) 1)", "(= (n) 1.1)", "(= 1.04 1)"].map(|query| eval(&real, "", query)),
        ["true", "false", "false", "false"]
    );
    assert_eq!(
        eval(&task("integer", "-5", "(assign (n) (/ (n) 2))", "(and)"), "step", "(n)"),
        "-3"
    );
}
