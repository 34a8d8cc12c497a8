//! The dialect of the paper's authors, as it is really written.

use pjp::files::{Loaded, Source};

use crate::{COIN, COIN_PLAN, catalogue, edited, eval, messages, solve};

#[test]
fn loose_spellings_mean_the_same() {
    let edits: &[&[(&str, &str)]] = &[
        &[("(and (= (peeking ?a) 0)", "((= (peeking ?a) 0)")],
        &[(":effect (assign (peeking ?a) 1))", ":effect ((assign (peeking ?a) 1)))")],
        &[("(:agents ann bob", "(:agents ann, bob")],
        &[("(define (problem", "( define\n(problem")],
        &[
            ("(:domain coin)", "(:domain coin) (:objects ) (:rules)"),
            ("(:action flip", "(:action flip :parameters () :precondition ( )"),
        ],
        &[("(:types agent)", "(:types agent - agent)")],
        &[("(:types agent)", "(:types agent coin)")],
        &[("(:rules", "(:rules (static (coin) [])")],
        &[("\"+b[ann]\"", "\"+ b [ann] \""), ("@epi", "@ep"), ("epi.true", "ep.true")],
        &[("'tails')\n", "tails)\n"), ("(assign (coin) 'heads')", "(= (coin) \"heads\")")],
        &[("(peeking ?a) 0)\n", "(peeking?a) 0)\n")],
    ];
    for edits in edits {
        let text = edited(COIN, edits);
        assert_eq!((messages(&text), solve(&text)), (String::new(), COIN_PLAN.into()), "{edits:?}");
    }
}

#[test]
fn two_slips_are_only_warnings() {
    let slips = [
        ("(:domain coin)", "(:domain coin01)"),
        ("(:rules", "(:rules (static (peeking cat) [] [])"),
    ];
    assert_eq!(solve(&edited(COIN, &slips)), COIN_PLAN);
    insta::assert_snapshot!(catalogue(COIN, &slips));
}

#[test]
fn visibility_may_stand_in_a_file_of_its_own() {
    let section =
        "(:visibility\n    (public peeking clock)\n    (observes ?i (coin) (= (peeking ?i) 1)))";
    let without = Source::new("task.pddl", &edited(COIN, &[(section, "")]));
    insta::assert_snapshot!(
        Loaded::from_sources([without.clone()]).expect_err("beliefs need visibility")
    );
    let task = Loaded::from_sources([Source::new("visibility.pddl", section), without])
        .expect("a well-formed task");
    assert_eq!(task.problem().solve().map(|plan| plan.to_string()), Ok(COIN_PLAN.into()));
}

#[test]
fn the_problem_wins_entry_by_entry() {
    let text = edited(
        COIN,
        &[
            (
                "(:types agent)",
                "(:types agent) (:rules (1st_poly (clock) [5,0]) (mod_1st (coin))) (:ranges (peeking real))",
            ),
            ("(:domain coin)", "(:visibility (public coin))"),
        ],
    );
    let values = ["(clock)", "(coin)", "(sees bob (coin))", "(sees bob (clock))"]
        .map(|query| eval(&text, "leave ann", query));
    assert_eq!(values, ["1", "tails", "true", "true"]);
}

#[test]
fn a_declared_function_wins_over_a_built_in_term() {
    assert_eq!(eval(&COIN.replace("clock", "count"), "flip, flip", "(+ (count) (abs -1))"), "3");
}
