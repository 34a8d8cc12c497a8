//! The parts of the random tasks in which agents witness actions, hear things once and are unsure.
//!
//! A bell rings and a shout is heard for one step. A whim, which no one knows, can move the cat.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;

use crate::extras::{pick, some};

pub const EFFECTS: &[&str] = &[
    "(bell)",
    "(assign (shout ?a) (cat))",
    "(assign (shout ?a) 1)",
    "(when (= (cat) (room ?a)) (bell))",
    "(when (> (cat) 0) (lamp))",
    "(when (believes-whether ?a (cat)) (bell))",
    "(when (not (believes ?a (lamp))) (assign (cat) 0))",
    r#"(assign (shout ?a) (@jp ("b[?a]") (cat)))"#,
];

pub const FACTS: &[&str] = &[
    "(bell)",
    "(not (lamp))",
    "(!= (cat) 0)",
    "(= (cat) 2)",
    "(near 1)",
    "(or (lamp) (= (cat) 0))",
];

const ACTIONS: &[&str] = &[
    "(:action put :parameters (?n - (integer [1,2])) :precondition (and (near ?n) (= (room a) 1)) :effect (assign (cat) ?n))",
    "(:action admit :precondition (possible b (= (cat) 1)) :effect (bell))",
    "(:action tell :precondition (believes a (!= (cat) 0)) :effect ())",
    "(:action feed :precondition (and (lamp) (< (cat) 2)) :effect (assign (fuel) 2))",
];

const WITNESSES: &[&str] = &[
    "(and)",
    "(and)",
    "(= (room ?i) 1)",
    "(= (room ?i) (room a))",
    "(= ?i a)",
    "(lamp)",
    "(!= (cat) (room ?i))",
];

const UNCERTAIN: &[&str] = &[
    "(:uncertain cat)",
    "(:uncertain cat)",
    "(:uncertain lamp)",
    "(:uncertain cat lamp)",
    "(:uncertain (cat) (lamp) :where (imply (lamp) (> (cat) 0)))",
    "(:uncertain cat :where (!= (cat) (room b)))",
    "(:uncertain cat) (:uncertain dial :where (!= (dial) 'z'))",
    "(:uncertain cat (room b))",
    "(:uncertain cat whim) (:process stray :precondition (and (whim) (< (cat) 2)) :effect (increase (cat) 1))",
];

const INFERENCES: &[&str] = &[
    "(infers ?i (cat) (shout ?g) (!= ?g ?i))",
    "(infers a (cat) jp.none (bell))",
    "(infers ?i (lamp) epi.true (bell))",
    "(infers ?i (gauge) jp.none (= (room ?i) 2))",
];

const PRIORS: &[&str] = &[
    "(believes b (believes a (= (cat) 1)))",
    "(believes a (believes (all a b) (= (dial) 'y')))",
    "(believes a (believes b (believes a (not (lamp)))))",
    "(forall (?o - agent) (believes ?o (= (fuel) 2)))",
];

/// They need `cat` to be uncertain.
const FORMULA_PRIORS: &[&str] = &[
    "(believes a (!= (cat) 0))",
    "(believes a (believes b (or (lamp) (< (cat) 2))))",
    "(believes (all a b) (<= (cat) (room a)))",
];

/// Further actions, some of which ask what is possible.
pub fn actions(random: &mut Rng) -> String {
    some(random, ACTIONS, 4)
}

/// Further sections for a domain with these `actions`, and for its problem.
pub fn sections(random: &mut Rng, semantics: Semantics, actions: &str) -> (String, String) {
    let heard = [
        "(public bell) (observes ?i (shout ?a) (= (room ?i) (room ?a)))",
        "(public shout) (observes ?i (bell) (> (room ?i) 0))",
    ];
    let (mut visibility, mut init, mut uncertain) =
        (pick(random, &heard).to_owned(), String::new(), "");
    if semantics == Semantics::Forward {
        let (is_witnessed, is_uncertain) =
            [(true, false), (false, true), (true, true), (true, true)][random.usize(..4)];
        for action in actions.split("(:action ").skip(1).filter(|_| is_witnessed) {
            let name = action.split_whitespace().next().expect("a name");
            let argument = if action.contains(":parameters") { "?x" } else { "" };
            for _ in 0..[0, 1, 1, 1, 2][random.usize(..5)] {
                let _ = write!(
                    visibility,
                    "(witnesses ?i ({name} {argument}) {})",
                    pick(random, WITNESSES)
                );
            }
        }
        uncertain = if is_uncertain { pick(random, UNCERTAIN) } else { "" };
        visibility += &some(random, INFERENCES, 6);
        init = some(random, PRIORS, 6)
            + &some(random, if uncertain.contains("cat") { FORMULA_PRIORS } else { &[] }, 5);
    }
    let domain = format!(
        "(:predicates (bell) (whim)) (:functions (shout ?a - agent)) (:momentary bell shout whim) {uncertain}
           (:derived (near ?x - number) (<= (abs (- ?x (cat))) 1)) (:visibility (hidden whim) {visibility})"
    );
    (domain, format!("(:init {init}) (:ranges (shout integer [0,2]))"))
}
