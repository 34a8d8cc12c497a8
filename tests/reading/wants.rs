//! Messages about `:wants` and `:foresight`, and everyday situations. The answers to those are model-labelled, and were decided
//! before they were run.

use pjp::files::{Loaded, Source};

fn task(sections: &str, init: &str) -> String {
    format!(
        "(define (domain d) (:semantics forward) (:agents ann bob) {sections}) (define (problem p) (:init {init}) (:goal (and)))"
    )
}

/// The first message about a task with these further `sections`.
fn message(sections: &str) -> String {
    let text = task(
        &format!(
            "(:predicates (lit) (day)) (:visibility (public lit day)) (:action light :by (ann) :effect (lit)) {sections}"
        ),
        "",
    );
    pjp::files::check([Source::new("task", &text)])
        .as_slice()
        .first()
        .map(|own| own.message.clone())
        .unwrap_or_default()
}

#[test]
fn mistakes_are_named() {
    for (sections, words) in [
        ("(:wants (ann (day)))", "nothing can change this want"),
        ("(:wants (bob (lit)))", "`bob` has wants, but is no action's actor"),
        (
            "(:wants (ann (lit))) (:action meet :by (ann bob) :effect (lit))",
            "`ann`, who has wants, and `bob`, who has none",
        ),
        ("(:wants (ann))", "an agent, a formula or a term"),
        ("(:wants (ann (lit) much))", "a number for the weight"),
        ("(:wants (anne (lit)))", "anne"),
        ("(:wants (ann bob))", "a number"),
        ("(:foresight :steps 0)", "from 1 to 1000"),
        ("(:foresight :depth 1.5)", "from 1 to 8"),
        ("(:foresight :step 3)", ":step"),
        ("(:foresight :steps)", "a key and a number"),
        ("(:foresight :steps 3 :steps 4)", "given twice"),
    ] {
        assert!(message(sections).contains(words), "{sections}: {}", message(sections));
    }
    assert_eq!(
        message(
            "(:wants (ann (lit) (/ 1 2))) (:wants (ann (believes bob (day)))) (:foresight :caution 0)"
        ),
        ""
    );
}

/// What Ann would do after `steps`.
fn motives(sections: &str, init: &str, steps: &str) -> Vec<String> {
    let loaded = Loaded::from_sources([Source::new("task", &task(sections, init))])
        .unwrap_or_else(|error| panic!("{error}"));
    let steps: Vec<_> =
        steps.split_terminator(", ").map(|step| loaded.action(step).expect("an action")).collect();
    let run = loaded.problem().after(&steps).expect("they apply");
    run.motives(loaded.agent("ann").expect("an agent"))
        .expect("an answer")
        .iter()
        .map(|own| own.action.to_string())
        .collect()
}

#[test]
fn ann_hides_her_cake_from_a_greedy_brother_only_once_he_is_home() {
    let sections = "(:predicates (home) (tucked) (eaten)) (:visibility (public home tucked eaten)) (:foresight :caution 1)
        (:wants (ann (eaten) -1) (bob (eaten)))
        (:action arrive :effect (home)) (:action tuck :by (ann) :effect (tucked))
        (:action eat :by (bob) :precondition (and (home) (not (tucked))) :effect (eaten))";
    assert!(motives(sections, "", "").is_empty());
    assert_eq!(motives(sections, "", "arrive"), ["tuck"]);
}

#[test]
fn ann_runs_for_a_train_that_she_does_not_know_has_gone() {
    let sections = "(:predicates (gone) (there) (aboard)) (:wants (ann (aboard)))
        (:visibility (public there aboard) (known-at-start gone) (observes ?i (gone) (there)))
        (:action leave :effect (gone)) (:action phone :by (bob) :precondition (gone) :effect (believes ann (gone)))
        (:action run :by (ann) :effect (there)) (:action board :by (ann) :precondition (and (there) (not (gone))) :effect (aboard))";
    assert_eq!(motives(sections, "", "leave"), ["run"]);
    assert!(motives(sections, "", "leave, phone").is_empty());
}

#[test]
fn ann_shuts_the_curtain_before_she_wraps_a_present() {
    let sections = "(:predicates (shut) (wrapped)) (:wants (ann (wrapped)) (ann (believes bob (wrapped)) -2))
        (:visibility (public shut) (known-at-start wrapped) (observes ?i (wrapped) (or (= ?i ann) (not (shut)))))
        (:action draw :by (ann) :effect (shut)) (:action wrap :by (ann) :effect (wrapped))";
    assert_eq!(motives(sections, "", ""), ["draw"]);
}

/// Common sense says that she waits for Bob, who will wash up anyway. She sees no gain in that, since washing is as quick, and
/// sparing herself the work does not count until a want says so.
#[test]
fn ann_washes_up_although_bob_would() {
    let sections = "(:predicates (clean)) (:visibility (public clean)) (:wants (ann (clean)) (bob (clean)))
        (:action wait :by (ann) :effect ()) (:action wash :parameters (?a - agent) :by (?a) :effect (clean))";
    assert_eq!(motives(sections, "", ""), ["wash ann"]);
}

/// Common sense says that she does not stake 100 on a coin to win 1. An agent is hopeful, so one possibility is enough.
#[test]
fn ann_takes_a_bad_bet() {
    let sections = "(:predicates (heads) (won) (lost)) (:uncertain heads) (:visibility (public won lost) (hidden heads))
        (:wants (ann (won)) (ann (lost) -100))
        (:action bet :by (ann) :effect (and (when (heads) (won)) (when (not (heads)) (lost))))";
    assert_eq!(motives(sections, "", ""), ["bet"]);
}
