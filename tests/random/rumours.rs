//! Random tasks in which interchangeable agents pass on each other's secrets.
//!
//! Their variables and beliefs mention several agents at once, and most steps end the call before.

use fastrand::Rng;
use pjp::Semantics;

use crate::extras::pick;
use crate::generate::priced;
use crate::sample::{Sample, Vocabulary};

const HANG_UP: &str = "(forall (?c - agent) (and (not (on ?c)) (not (aired ?c)) (forall (?d - agent) (not (tells ?c ?d)))))";

const WAYS_TO_TALK: &[&str] = &[
    "(:action call :parameters (?a ?b - agent) :precondition (!= ?a ?b) :effect (and HANG_UP (on ?a) (on ?b)
       (forall (?s - agent) (when (or (believes-whether ?a (secret ?s)) (believes-whether ?b (secret ?s))) (aired ?s)))))",
    "(:action call :parameters (?a ?b - agent) :precondition (!= ?a ?b) :effect (and HANG_UP (on ?a) (on ?b) (aired ?a) (aired ?b)))",
    "(:action tell :parameters (?a ?b - agent) :precondition (!= ?a ?b) :effect (and HANG_UP (tells ?a ?b)))",
    "(:action tell :parameters (?a ?b - agent) :precondition (and (!= ?a ?b) (not (on ?a))) :effect (and HANG_UP (tells ?a ?b) (on ?b)))",
];

const FURTHER_ACTIONS: &[&str] = &[
    "",
    "(:action flip :parameters (?a - agent) :effect (and HANG_UP (assign (secret ?a) (- 1 (secret ?a)))))",
    "(:action flip :parameters (?a - agent) :effect (assign (secret ?a) 0))",
    "(:action shout :parameters (?a - agent) :effect (and HANG_UP (aired ?a) (forall (?c - agent) (on ?c))))",
];

/// Sections for `forward`. TALK is the action of talking.
const DOUBTS: &[&str] = &[
    "",
    "",
    "",
    "(:uncertain secret)",
    "(:uncertain secret :where (exists (?s - agent) (= (secret ?s) 1)))",
    "(:uncertain secret :where (<= (secret c) (secret a)))",
    "(:uncertain (secret a) (secret b))",
    "(:visibility (witnesses ?i (TALK ?a ?b) (= ?i ?a)))",
    "(:visibility (witnesses ?i (TALK ?a ?b) (or (= ?i c) (on ?i))))",
    "(:uncertain secret) (:momentary aired tells) (:visibility (witnesses ?i (TALK ?a ?b) (and)))",
    "(:momentary tells) (:visibility (witnesses ?i (TALK ?a ?b) (= ?i ?b)) (infers ?i (secret ?s) 1 (tells ?i ?s)))",
];

const GOALS: &[&str] = &[
    "(forall (?i ?s - agent) (believes-whether ?i (secret ?s)))",
    "(forall (?i ?s - agent) (believes ?i (= (secret ?s) 1)))",
    "(forall (?i ?j - agent) (believes ?i (believes ?j (= (secret ?i) 1))))",
    "(forall (?i ?j ?s - agent) (believes ?i (believes ?j (= (secret ?s) 1))))",
    "(forall (?i - agent) (exists (?s - agent) (and (!= ?i ?s) (believes ?i (= (secret ?s) 1)))))",
    "(exists (?s - agent) (and (= (secret ?s) 0) (forall (?i - agent) (or (= ?i ?s) (believes ?i (= (secret ?s) 1))))))",
    "(and (believes a (= (secret b) 1)) (believes b (= (secret a) 1)) (unknown (believes c (= (secret a) 1))) (unknown (believes c (= (secret b) 1))))",
    "(and (believes a (= (secret c) 0)) (believes b (= (secret c) 1)) (believes c (= (secret a) 1)))",
];

/// With `has_costs`, its plans are judged by their cost.
pub fn task(seed: u64, has_costs: bool) -> Sample {
    let mut random = Rng::with_seed(seed);
    let semantics =
        [Semantics::Jp, Semantics::Pjp, Semantics::Forward, Semantics::Forward][random.usize(..4)];
    let hang_up =
        pick(&mut random, &[HANG_UP, HANG_UP, HANG_UP, "(forall (?c - agent) (not (on ?c)))"]);
    let actions = [WAYS_TO_TALK, FURTHER_ACTIONS]
        .map(|all| pick(&mut random, all))
        .concat()
        .replace("HANG_UP", hang_up);
    let (actions, metric) = if has_costs {
        (priced(&mut random, &actions), "(:metric minimize (total-cost))")
    } else {
        (actions, "")
    };
    let on = pick(
        &mut random,
        &["(or (= ?i ?j) (on ?i))", "(or (= ?i ?j) (on ?i))", "(and)", "(= ?i ?j)", "(on ?j)"],
    );
    let aired = pick(&mut random, &["(on ?i)", "(on ?i)", "(and)", "(= ?i ?s)"]);
    let doubts = if semantics == Semantics::Forward { pick(&mut random, DOUBTS) } else { "" };
    let doubts = doubts.replace("TALK", if actions.contains("call :") { "call" } else { "tell" });
    let text = format!(
        "(define (domain rumours) (:types agent) (:semantics {semantics})
           (:predicates (on ?a - agent) (aired ?s - agent) (tells ?a ?b - agent) (lamp)) (:functions (secret ?s - agent) (room ?a - agent))
           (:visibility (public lamp room) (observes ?i (on ?j) {on}) (observes ?i (aired ?s) {aired}) (observes ?i (tells ?a ?b) (or (= ?i ?a) (= ?i ?b)))
             (observes ?i (secret ?s) (or (= ?i ?s) (tells ?s ?i) (and (on ?i) (aired ?s)))))
           {actions} {doubts})
         (define (problem rumours) (:agents a b c - agent) (:ranges (secret integer [0,1]))
           (:init (forall (?a - agent) (= (room ?a) 1)) (= (secret a) 1) (= (secret b) 1) (= (secret c) {}) {}) {metric} (:goal (and)))",
        random.u8(..6).min(1),
        pick(&mut random, &["", "", "(on a) (aired c)", "(tells b c)"]),
    );
    let goal = (random.u8(..4) != 0).then(|| pick(&mut random, GOALS));
    let facts = vec!["(= (secret a) 1)", "(= (secret c) 1)", "(on b)"];
    let words = Vocabulary {
        agents: &["a", "b", "c"],
        groups: false,
        is_unsure: false,
        facts,
        variables: vec!["(secret a)", "(secret b)", "(secret c)"],
    };
    Sample::new(random, text, semantics, words).with_goal(goal)
}
