//! Why a task has no plan, and where a task means something else than it seems to.

use pjp::{Search, Status};

use crate::{edited, load, messages};

/// The advice for a task with no plan, which has these sections in its domain and in its problem.
fn advice(domain: &str, problem: &str) -> String {
    let text = format!("(define (domain d) {domain}) (define (problem p) {problem})");
    let outcome = load(&text).problem().search(&Search::new()).expect("a task that runs");
    assert_eq!(outcome.status, Status::Unsolvable, "{text}");
    outcome.advice.unwrap_or_default()
}

#[test]
fn a_goal_out_of_reach_is_traced_to_its_cause() {
    let rooms = "(:types room) (:predicates (door ?a ?b - room) (lit)) (:functions (at) - room)
        (:action go :parameters (?a ?b - room) :precondition (and (= (at) ?a) (door ?a ?b)) :effect (assign (at) ?b))
        (:action light :effect (lit))";
    let corridor = |length: usize| {
        let doors =
            (1..length).map(|n| format!("(door r{n} r{})", n + 1)).collect::<Vec<_>>().join(" ");
        let names = (0..=length).map(|n| format!("r{n}")).collect::<Vec<_>>().join(" ");
        format!(
            "(:objects {names} - room) (:init (= (at) r0) {doors}) (:goal (and (lit) (= (at) r{length})))"
        )
    };
    let spy = "(:predicates (near ?a - agent) (pass) (code))
        (:visibility (public near pass) (observes ?i (code) (near ?i)))
        (:action enter :parameters (?a - agent) :precondition (pass) :effect (near ?a))";
    let all = [
        advice(rooms, &corridor(2)),
        advice(rooms, &corridor(12)),
        advice(spy, "(:agents ann) (:init (code)) (:goal (believes ann (code)))"),
        advice(
            "(:predicates (egg) (hen)) (:action lay :precondition (hen) :effect (egg)) (:action hatch :precondition (egg) :effect (hen))",
            "(:goal (egg))",
        ),
        advice(
            "(:predicates (there)) (:functions (fuel)) (:ranges (fuel integer [0,9]))
             (:action burn :effect (decrease (fuel) 1)) (:action fly :precondition (> (fuel) 5) :effect (there))",
            "(:init (= (fuel) 3)) (:goal (there))",
        ),
        advice(
            "(:predicates (wet) (rain) (cloud)) (:event soak :precondition (and (rain) (not (wet))) :effect (wet))
             (:action dance :effect (when (cloud) (rain)))",
            "(:goal (wet))",
        ),
        advice(
            "(:predicates (paid)) (:functions (cash) (price)) (:action pay :effect (and (paid) (decrease (cash) (price))))",
            "(:init (= (cash) 3)) (:goal (paid))",
        ),
    ];
    insta::assert_snapshot!(all.join("\n\n"));
}

#[test]
fn nothing_is_blamed_where_each_part_is_within_reach() {
    let domain = "(:predicates (coin) (tea) (cake)) (:functions (tip))
        (:action tea :precondition (coin) :effect (and (tea) (not (coin))))
        (:action cake :precondition (coin) :effect (and (cake) (not (coin))))
        (:action thank :effect (increase (tip) 1))";
    assert_eq!(advice(domain, "(:init (coin)) (:goal (and (tea) (cake)))"), "");
}

#[test]
#[should_panic(expected = "nothing brings about (shop-open)")]
fn a_failed_assertion_gives_the_advice() {
    load(include_str!("../cases/messages/why-unsolvable.pddl")).problem().assert_shortest(3);
}

#[test]
fn a_warning_goes_when_its_cause_does() {
    for (text, edit) in [
        (include_str!("../cases/messages/knows-deduced.pddl"), ("(knows c", "(believes c")),
        (include_str!("../cases/messages/where-broken.pddl"), ("(:init)", "(:init (blown s2))")),
        (include_str!("../cases/messages/infers-never.pddl"), ("(- (balance) (claim))", "(claim)")),
        (
            include_str!("../cases/messages/infers-never.pddl"),
            ("(hidden balance)", "(observes ?i (balance) (> (claim) 9))"),
        ),
        (
            include_str!("../cases/messages/process-belief.pddl"),
            (r#"(@jp ("b[rex]") (ball))"#, "(ball)"),
        ),
        (include_str!("../cases/messages/process-belief.pddl"), ("(:semantics forward)", "")),
    ] {
        assert_eq!(messages(text).matches("Warning").count(), 1, "{text}");
        assert_eq!(messages(&edited(text, &[edit])), "", "{edit:?}");
    }
}
