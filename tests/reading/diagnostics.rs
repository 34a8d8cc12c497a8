//! What is said about each kind of mistake. One mistake gives one message.

use pjp::files::{Source, check};

use crate::{COIN, catalogue, edited, messages};

#[test]
fn parentheses() {
    insta::assert_snapshot!(catalogue(
        COIN,
        &[
            ("(assign (peeking ann) 0)", "(assign (peeking ann) 0"),
            ("(assign (peeking bob) 0)", "(assign (peeking bob) 0))"),
            ("(= (peeking ?a) 0)", "(= (peeking ?a) 0"),
            ("(= (peeking ?a) 0)", "(= (peeking ?a) 0))"),
            ("(assign (peeking ?a) 1))", "(assign (peeking ?a) 1)"),
            ("(assign (peeking ?a) 1))", "(assign (peeking ?a) 1)))"),
            ("(public peeking clock)", "(public peeking clock"),
            ("(= (coin) 'tails')", "(= (coin) 'tails'"),
            ("(increase (coin) 1)))", "(increase (coin) 1))"),
            ("epi.true))))", "epi.true)))))"),
            ("(:rules (1st_poly (clock) [1,0]))", "(:rules (1st_poly (clock) [1,0])))"),
            ("[0,1]", "[0,1"),
            ("[0,1]", "0,1]"),
        ]
    ));
}

#[test]
fn names_and_types() {
    insta::assert_snapshot!(catalogue(
        COIN,
        &[
            ("(< (clock) 9)", "(< (clok) 9)"),
            ("(< (clock) 9)", "(< (clock ?a) 9)"),
            ("(< (clock) 9)", "(< (coin) 9)"),
            ("(< (clock) 9)", "(< (clock))"),
            ("(< (clock) 9)", "(clock)"),
            ("(< (clock) 9)", "(belives ?a (= (coin) heads))"),
            ("(< (clock) 9)", "(believes (al ann bob) (= (coin) heads))"),
            ("(= (peeking ?a) 0)", "(= (peeking ?b) 0)"),
            ("(= (peeking ?a) 0)", "(= (peeking a) 0)"),
            ("(= (peeking ?a) 0)", "(= (peeking heads) 0)"),
            ("(= (coin) 'tails')", "(= (coin) 'tials')"),
            ("(= (coin) 'tails')", "(= (coin) 1)"),
            (":parameters (?a - agent)", ":parameters (?a - agnet)"),
            (":precondition", ":precondtion"),
            ("(:functions", "(:function"),
            ("(:action leave", "(:action peek"),
            ("(assign (peeking ?a) 1)", "(= (peeking ?a) 1)"),
            ("(increase (coin) 1)", "(assign (coin) ann)"),
            ("(increase (coin) 1)", "(assign (clock) (@epi (\"b[ann]\") (= (coin) heads)))"),
            ("(:types agent)", "(:types agent - person person - agent)"),
        ]
    ));
}

#[test]
fn query_strings() {
    let queries = [
        "+x[ann]",
        "+b[ann",
        "+b ann",
        "+b[]",
        "+b[ann] -",
        "+b[ann,bob]",
        "+b[ann] k[bbo]",
        "",
        "b[?a]",
    ];
    let mut edits: Vec<_> = queries.iter().map(|query| ("+b[ann]", *query)).collect();
    edits.extend([
        ("(\"+b[ann]\")", "(b ann)"),
        ("(coin) 'tails'", "(@jp (\"-b[ann]\") (coin)) 'tails'"),
        ("(coin) 'tails'", "(@jp (\"cb[ann,bob]\") (coin)) 'tails'"),
    ]);
    insta::assert_snapshot!(catalogue(COIN, &edits));
}

#[test]
fn declarations() {
    insta::assert_snapshot!(catalogue(
        COIN,
        &[
            ("(assign (peeking bob) 0)", ""),
            ("(assign (peeking bob) 0)", "(assign (peeking bob) 2)"),
            ("(assign (peeking bob) 0)", "(assign (peeking bbo) 0)"),
            ("(assign (peeking bob) 0)", "(assign (peeking bob) 0) (assign (peeking bob) 1)"),
            ("(coin enumerate ['heads','tails'])", ""),
            ("integer [0,1]", "integer [1,0]"),
            ("integer [0,1]", "integr [0,1]"),
            ("(public peeking clock)", "(public peeking)"),
            ("(public peeking clock)", "(public peeking clok)"),
            ("(public peeking clock)", "(public peeking clock coin)"),
            ("(= (peeking ?i) 1)", "(believes ?i (= (clock) 1))"),
            ("[1,0]", "[1]"),
            ("[1,0]", "[1,0] [1,] :predict linear_reg"),
            ("[1,0]", "[1,0] :predict ransak"),
            ("[1,0]", "[1,0] (:for cat :predict static)"),
            ("(1st_poly (clock)", "(linear_reg (clock)"),
            ("(:rules", "(:rules (power (coin) [2])"),
            ("(:domain coin)", "(:rust (:term (f) f))"),
        ]
    ));
}

#[test]
fn warnings() {
    insta::assert_snapshot!(catalogue(
        COIN,
        &[
            ("(public peeking clock)", "(hidden peeking) (public clock)"),
            ("(assign (coin) 'heads')", "(assign (coin) 'heads') (assign (clock) 4)"),
            ("(:action flip", "(:action flip :precondition (= ann bob)"),
            ("(assign (peeking ?a) 1)", "(assign (peeking ?a) 2)"),
        ]
    ));
}

#[test]
fn several_errors_come_in_one_report_with_the_right_columns() {
    let text = edited(
        COIN,
        &[
            ("(< (clock) 9))", "(< (clock) 9)"),
            (
                "    :effect (assign (peeking ?a) 0))",
                "\t:effect (and (größe ?a) (assign (peeking ?b) 0)))",
            ),
            ("(assign (coin) 'heads')", "(assign (coin) 'edge')"),
        ],
    );
    assert!(messages(&text).contains("15:43 Error: unbound variable `?b`"), "{}", messages(&text));
    insta::assert_snapshot!(check([Source::new("task.pddl", &text)]));
}

#[test]
fn a_part_of_a_task_is_checked_as_far_as_it_can_be() {
    let (domain, problem) = COIN.split_once("\n\n").expect("two definitions");
    let parts =
        [domain, &edited(domain, &[("(clock) 9", "(clok) 9")]), problem, "", "hello", "\0\u{1}"];
    insta::assert_snapshot!(parts.map(messages).join("\n"));
}
