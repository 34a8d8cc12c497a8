//! Five stories in which agents are unsure. The answers of common sense are model-labelled.

use crate::eval;

/// A pea is under one of three cups, and each agent looks under one at a time.
const CUPS: &str = "
(define (domain cups) (:semantics forward) (:types agent cup)
  (:predicates (inside ?a - agent))
  (:functions (pea) (lifted ?a - agent) (hint ?a - agent) - cup)
  (:uncertain pea) (:momentary lifted hint)
  (:visibility (public inside)
    (observes ?i (lifted ?a) (inside ?i))
    (observes ?i (hint ?a) (= ?i ?a))
    (observes ?i (pea) (= (lifted ?i) (pea)))
    (infers ?i (pea) (hint ?i) (inside ?i))
    (witnesses ?i (boast ?a) (inside ?i)))
  (:action leave :parameters (?a - agent) :effect (not (inside ?a)))
  (:action enter :parameters (?a - agent) :effect (inside ?a))
  (:action lift :parameters (?a - agent ?c - cup) :effect (assign (lifted ?a) ?c))
  (:action tell :parameters (?a - agent ?c - cup) :effect (assign (hint ?a) ?c))
  (:action put :parameters (?c - cup) :effect (assign (pea) ?c))
  (:action boast :parameters (?a - agent)
    :precondition (believes-whether ?a (pea)) :effect ()))
(define (problem cups) (:agents ann bob) (:objects left middle right - cup)
  (:init (inside ann) (inside bob) (= (pea) right))
  (:goal (and)))";

const ANN_IS_SURE: &str = "(believes-whether ann (pea))";

/// The cups under which `agent` thinks that the pea may be.
fn candidates(story: &str, agent: &str) -> Vec<&'static str> {
    let is_possible =
        |cup: &&str| eval(CUPS, story, &format!("(possible {agent} (= (pea) {cup}))")) == "true";
    ["left", "middle", "right"].into_iter().filter(is_possible).collect()
}

#[test]
fn a_bystander_knows_that_a_searcher_has_found_out_and_not_what() {
    let story = "lift ann left, lift ann middle";
    assert_eq!(candidates(story, "ann"), ["right"]);
    assert_eq!(candidates(story, "bob"), ["left", "middle", "right"]);
    assert_eq!(eval(CUPS, story, &format!("(believes bob {ANN_IS_SURE})")), "true");
}

#[test]
fn one_who_was_away_does_not_suspect_a_look() {
    let story = "leave bob, lift ann right, enter bob";
    assert_eq!(candidates(story, "ann"), ["right"]);
    assert_eq!(eval(CUPS, story, &format!("(believes bob (not {ANN_IS_SURE}))")), "true");
}

#[test]
fn what_was_moved_unseen_may_be_anywhere_else() {
    let story = "lift ann right, leave ann, put left, enter ann";
    assert_eq!(candidates(story, "ann"), ["right"]);
    assert_eq!(candidates(&format!("{story}, lift ann right"), "ann"), ["left", "middle"]);
}

#[test]
fn a_boast_after_one_look_gives_the_place_away() {
    assert_eq!(candidates("lift ann right, boast ann", "bob"), ["right"]);
}

#[test]
fn finding_out_a_lie_loses_what_was_ruled_out_before() {
    // A person would conclude that it is on the right.
    let story = "lift ann left, tell ann middle, lift ann middle";
    assert_eq!(candidates(story, "ann"), ["left", "right"]);
}
