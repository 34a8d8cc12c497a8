//! Random tasks in which agent `a` must look or ask before it acts: keys in one of three rooms, a lock, a die and a
//! second agent who may watch.

use fastrand::Rng;
use pjp::Semantics;

use crate::boxes::with_prices;
use crate::extras::{pick, some};
use crate::sample::{Sample, Vocabulary};

const ACTIONS: &[&str] = &[
    "(:action ask :effect (assign (answer) (keys)))",
    "(:action ask-b :effect (when (believes b (= (keys) 2)) (assign (answer) 2)))",
    "(:action rattle :effect (when (locked) (noise)))",
    "(:action unlock :precondition (locked) :effect (not (locked)))",
    "(:action turn :effect (and (when (locked) (not (locked))) (when (not (locked)) (locked))))",
    "(:action sweep :effect (when (= (keys) 1) (assign (keys) 2)))",
    "(:action call :parameters (?n - (integer [1,2])) :precondition (= (die) ?n) :effect (held))",
    "(:action guess :precondition (believes a (!= (keys) 0)) :effect (assign (at) 2))",
    "(:action wait :effect ())",
];

const DOUBTS: &[&str] = &[
    "(:uncertain keys)",
    "(:uncertain keys)",
    "(:uncertain keys locked)",
    "(:uncertain keys locked :where (imply (locked) (> (keys) 0)))",
    "(:uncertain keys die)",
    "(:uncertain keys die :where (!= (die) (keys)))",
    "(:uncertain locked die)",
];

const HAPPENINGS: &[&str] = &[
    "(:event slam :precondition (and (= (at) 2) (= (keys) 1)) :effect (locked))",
    "(:process creep :precondition (and (= (die) 1) (< (keys) 2) (not (held))) :effect (increase (keys) 1))",
    "(:event drip :precondition (= (keys) 2) :effect (noise))",
];

const GOALS: &[&str] = &[
    "(held)",
    "(held)",
    "(and (held) (= (at) 0))",
    "(and (held) (not (locked)))",
    "(= (at) (keys))",
    "(believes-whether a (keys))",
    "(believes-whether a (locked))",
    "(and (believes-whether a (keys)) (not (noise)))",
    "(believes a (believes-whether b (keys)))",
];

/// With `has_costs`, its policies are judged by their cost.
pub fn task(seed: u64, has_costs: bool) -> Sample {
    let random = &mut Rng::with_seed(seed);
    let mut actions = format!(
        "(:action go :parameters (?n - (integer [0,2])) :precondition {} :effect (assign (at) ?n))
         (:action take :precondition (and (= (at) (keys)) {}) :effect (held)) {}",
        pick(random, &["(!= (at) ?n)", "(= (abs (- (at) ?n)) 1)", "(> ?n (at))"]),
        pick(random, &["", "", "(not (locked))"]),
        some(random, ACTIONS, 4),
    );
    if has_costs {
        actions = with_prices(random, &actions, &["1 2 0", "1 3 (keys)", "2 5 0.5"]);
    }
    let sight = format!(
        "(observes a (keys) {}) (observes b (keys) {}) (observes a (locked) {}) {} {}",
        pick(random, &["(= (at) (keys))", "(= (at) (keys))", "(= (at) 1)", "(or)"]),
        pick(random, &["(and)", "(= (at) 2)"]),
        pick(random, &["(= (at) 1)", "(held)"]),
        pick(random, &["(public die)", "(hidden die)", "(observes ?i (die) (= (at) 0))"]),
        some(
            random,
            &[
                "(infers a (keys) (answer) (and))",
                "(witnesses ?i (go ?n) (take) (= ?i a))",
                "(known-at-start locked)"
            ],
            3
        ),
    );
    let text = format!(
        "(define (domain house) (:semantics forward) (:predicates (held) (locked) (noise))
           (:functions (at) (keys) (die) (answer)) (:momentary die answer noise) {} {}
           (:ranges (at integer [0,2]) (keys integer [0,2]) (die integer [1,2]) (answer integer [0,2]))
           (:visibility (public at held noise answer) {sight}) {actions})
         (define (problem house) (:agents a b) (:init (= (at) 0) (= (keys) {}) {}) {} (:goal {}))",
        pick(random, DOUBTS),
        some(random, HAPPENINGS, 8),
        random.u8(1..3),
        pick(random, &["", "(locked)"]),
        if has_costs { "(:metric minimize (total-cost))" } else { "" },
        pick(random, GOALS),
    );
    Sample::new(random.clone(), text, Semantics::Forward, Vocabulary::default())
}
