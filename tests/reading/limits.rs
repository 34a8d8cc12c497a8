//! Past each limit the refusal names it.

use pjp::files::Source;

use crate::{COIN, COIN_PLAN, edited, messages, solve};

fn names(prefix: &str, count: usize) -> String {
    (0..count).map(|number| format!("{prefix}{number}")).collect::<Vec<_>>().join(" ")
}

fn nested(open: &str, depth: usize) -> String {
    format!("{}(= (coin) 'heads'){}", open.repeat(depth), ")".repeat(depth))
}

#[test]
fn each_limit_is_named() {
    let condition = |text: &str| edited(COIN, &[("(< (clock) 9)", text)]);
    let with_objects = |text: &str| {
        edited(text, &[("(:domain coin)", &format!("(:objects {})", names("o", 200)))])
    };
    let tasks = [
        "(".repeat(100_000),
        condition(&nested("(not ", 5_000)),
        edited(COIN, &[("+b[ann]", &"b[ann]".repeat(5_000))]),
        condition(&nested("(knows ann ", 40)),
        with_objects(&condition("(forall (?x ?y ?z ?w) (= ?x ?y))")),
        condition(&format!("(forall ({}) (and))", names("?x", 70))),
        with_objects(&edited(
            COIN,
            &[
                ("(clock))", "(clock) (cube ?x ?y ?z))"),
                ("(increase (coin) 1)", "(assign (cube ann ann ann) 1)"),
            ],
        )),
        with_objects(&edited(COIN, &[("(:action flip", "(:action flip :parameters (?x ?y ?z)")])),
        edited(COIN, &[("ann bob", &names("a", 200))]),
        edited(COIN, &[("(:domain coin)", &format!("(:objects {})", names("o", 60_000)))]),
        edited(COIN, &[("(:types agent", &format!("(:types agent {}", names("t", 2_000)))]),
    ];
    insta::assert_snapshot!(tasks.map(|task| messages(&task)).join("\n"));
}

#[test]
fn an_endless_file_is_refused() {
    let refusal = Source::read("endless", std::io::repeat(b' ')).expect_err("it is too large");
    assert_eq!(
        refusal.to_string(),
        "error: cannot read `endless`: it is over the file size limit of 16 MiB\n"
    );
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let report = messages(&edited(COIN, &[("(< (clock) 9)", &"(nothing)".repeat(5_000))]));
    assert_eq!(report.matches("Error").count(), 101);
    assert!(report.ends_with("further problems are not shown after the first 100\n"));
}

#[test]
fn the_deepest_formulas_allowed_still_work() {
    for open in ["(believes ann ", "(and (= 1 1) "] {
        assert_eq!(
            solve(&edited(
                COIN,
                &[("(= (coin) 'heads')) epi", &format!("{}) epi", nested(open, 190)))]
            )),
            COIN_PLAN
        );
    }
}
