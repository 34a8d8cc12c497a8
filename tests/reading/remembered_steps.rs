//! Tasks in which a step looks like one that has been worked out already, and is not.

use pjp::tracking::Keep;

use crate::{eval, load};

/// A sign always points left, and ann goes by it unless she is just being told otherwise.
const SIGN: &str = "
(define (domain sign) (:semantics forward) (:types agent way)
  (:functions (exit) (sign) - way)
  (:visibility (public sign) (hidden exit) (infers ?i (exit) (sign) (and)))
  (:action wait :effect ())
  (:action tell :effect (believes ann (= (exit) right))))
(define (problem sign) (:agents ann) (:objects left right - way)
  (:init (= (exit) right) (= (sign) left))
  (:goal (and)))";

#[test]
fn a_clue_that_stays_in_sight_counts_again_after_a_message() {
    let believes_right = |story| eval(SIGN, story, "(believes ann (= (exit) right))");
    assert_eq!(believes_right("wait, tell"), "true");
    assert_eq!(believes_right("wait, tell, wait"), "false");
}

const AGENTS: [&str; 3] = ["ann", "bob", "cat"];
const ROOMS: [&str; 4] = ["hall", "yard", "den", "shed"];

/// Agents walk about and carry a knife. Between their places and its place lie so many variables that no one sees.
fn house(unrelated: usize) -> String {
    let boxes: Vec<_> = (0..unrelated).map(|number| format!("box{number}")).collect();
    format!(
        "(define (domain house) (:semantics forward) (:types agent room box)
           (:functions (at ?a - agent) (kept ?b - box) (knife) - room) (:uncertain knife)
           (:visibility (hidden kept)
             (observes ?i (at ?a) (or (= ?i ?a) (= (at ?i) (at ?a))))
             (observes ?i (knife) (= (knife) (at ?i)))
             (witnesses ?i (go ?a ?r) (or (= ?i ?a) (= (at ?i) (at ?a))))
             (witnesses ?i (carry ?a ?r) (= (at ?i) (at ?a))))
           (:action go :parameters (?a - agent ?r - room) :effect (assign (at ?a) ?r))
           (:action carry :parameters (?a - agent ?r - room)
             :effect (and (assign (at ?a) ?r) (when (= (knife) (at ?a)) (assign (knife) ?r)))))
         (define (problem house) (:agents {}) (:objects {} - room {} - box)
           (:init (forall (?a - agent) (= (at ?a) hall)) (forall (?b - box) (= (kept ?b) shed)) (= (knife) shed))
           (:goal (and)))",
        AGENTS.join(" "),
        ROOMS.join(" "),
        boxes.join(" "),
    )
}

/// What each agent holds possible of what each believes, after each step of one random walk.
fn beliefs_along_a_walk(text: &str) -> Vec<String> {
    let (task, mut random) = (load(text), fastrand::Rng::with_seed(1));
    let mut queries = Vec::new();
    for (outer, inner) in AGENTS.into_iter().flat_map(|outer| AGENTS.map(|inner| (outer, inner))) {
        for variable in ["(knife)", "(at ann)", "(at bob)", "(at cat)"] {
            queries.extend(ROOMS.map(|room| {
                let text = format!("(possible {outer} (believes {inner} (= {variable} {room})))");
                task.query(&text).unwrap()
            }));
        }
    }
    let (mut run, mut answers) = (task.problem().start(), Vec::new());
    run.forget(Keep::depth(2).window(4)).unwrap();
    for _ in 0..60 {
        let [verb, agent, room] =
            [&["go", "carry"][..], &AGENTS, &ROOMS].map(|words| random.choice(words).unwrap());
        run.apply(task.action(&format!("{verb} {agent} {room}")).unwrap()).unwrap();
        answers.push(queries.iter().map(|query| run.value(query).unwrap().to_string()).collect());
    }
    answers
}

/// Variables that lie 64 apart are told apart only when their values are compared.
#[test]
fn unrelated_variables_change_no_belief() {
    let plain = beliefs_along_a_walk(&house(1));
    assert!(plain.windows(2).filter(|pair| pair[0] != pair[1]).count() > 30);
    for unrelated in [60, 61, 62, 63, 125] {
        assert_eq!(beliefs_along_a_walk(&house(unrelated)), plain, "with {unrelated}");
    }
}
