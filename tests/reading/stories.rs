//! Five stories under `forward`. In two, common sense believes more than one value for each variable can say.

use crate::eval;

const HOUSE: &str = "
(define (domain house) (:semantics forward) (:types agent place)
  (:predicates (inside ?a - agent) (spying ?a - agent) (on) (open) (delayed))
  (:functions (heat) (train) - number (marble) (claim ?a - agent) (searching ?a - agent) - place)
  (:derived (watching ?a - agent) (or (inside ?a) (spying ?a)))
  (:visibility (public inside searching) (hidden delayed)
    (observes ?i (spying ?a) (claim ?a) (= ?i ?a))
    (observes ?i (on) (heat) (open) (watching ?i))
    (observes ?i (marble) (or (and (open) (watching ?i)) (= (searching ?i) (marble))))
    (observes ?i (train) (= (train) 3))
    (infers ?i (marble) (claim ?i) (not (inside ?i))))
  (:process warm :precondition (on) :effect (increase (heat) 1))
  (:event boil :precondition (= (heat) 3) :effect (not (on)))
  (:process roll :precondition (and (< (train) 9) (not (delayed))) :effect (increase (train) 1))
  (:action leave :parameters (?a - agent) :effect (not (inside ?a)))
  (:action enter :parameters (?a - agent) :effect (inside ?a))
  (:action spy :parameters (?a - agent) :effect (spying ?a))
  (:action search :parameters (?a - agent ?p - place) :effect (assign (searching ?a) ?p))
  (:action tell :parameters (?a - agent ?p - place) :effect (assign (claim ?a) ?p))
  (:action put :parameters (?p - place) :effect (assign (marble) ?p))
  (:action close :effect (not (open))) (:action start :effect (on)) (:action stop :effect (not (on)))
  (:action delay :effect (delayed)) (:action wait :effect ()))
(define (problem house) (:agents ann bob) (:objects basket box - place)
  (:init (inside ann) (inside bob) (open) (= (heat) 0) (= (marble) basket) (= (train) 0)
         (believes ann (= (train) 0)) (believes ann (not (delayed))))
  (:goal (and)))";

fn belief(story: &str, chain: &str, variable: &str) -> String {
    eval(HOUSE, story, &format!(r#"(@jp ("{chain}") ({variable}))"#))
}

#[test]
fn a_kettle_that_was_switched_off_unseen_is_believed_to_have_boiled() {
    let story = "start, leave ann, stop, wait, wait, wait";
    assert_eq!(
        ["b[ann]", "b[bob]", "b[bob] b[ann]"].map(|chain| belief(story, chain, "heat")),
        ["3", "2", "3"]
    );
}

#[test]
fn a_spy_knows_and_knows_that_the_other_thinks_not() {
    let story = "leave ann, spy ann, put box";
    assert_eq!(
        ["b[ann]", "b[bob] b[ann]", "b[ann] b[bob] b[ann]"]
            .map(|chain| belief(story, chain, "marble")),
        ["box", "basket", "basket"]
    );
}

#[test]
fn a_lie_is_given_up_once_it_is_checked() {
    let story = "close, leave ann, tell ann box";
    assert_eq!(belief(story, "b[ann]", "marble"), "box");
    assert_eq!(belief(&format!("{story}, enter ann, search ann box"), "b[ann]", "marble"), "none");
}

#[test]
fn no_one_reasons_by_elimination() {
    // With two places, a person would conclude that it is in the box.
    assert_eq!(belief("close, put box, search ann basket", "b[ann]", "marble"), "none");
}

#[test]
fn a_train_that_is_late_is_not_believed_to_be_still_coming() {
    // A person would believe that it is somewhere before the platform, which is at 3.
    assert_eq!(belief("delay, wait", "b[ann]", "train"), "2");
    assert_eq!(eval(HOUSE, "delay, wait, wait", "(believes ann (< (train) 3))"), "unknown");
}
