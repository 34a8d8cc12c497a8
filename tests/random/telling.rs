//! The parts of the random tasks in which agents are told things and know things at the start, and tasks of gossip.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;

use crate::extras::{pick, some};
use crate::sample::{Sample, Vocabulary};

pub const EFFECTS: &[&str] = &[
    "(believes ?a (= (cat) 1))",
    "(believes b (and (= (cat) 2) (believes ?a (= (cat) 2))))",
    "(believes (all a b) (and (lamp) (not (lamp))))",
    "(believes a (and (increase (cat) 1) (increase (cat) 1)))",
    "(believes ?a (when (lamp) (assign (cat) jp.none)))",
    "(when (= (room ?a) (room b)) (believes b (= (note) (cat))))",
    "(forall (?o - agent) (when (= (room ?o) (room ?a)) (believes ?o (= (room ?a) 2))))",
    "(believes a (when (> (cat) 0) (believes b (believes a (lamp)))))",
    "(when (believes ?a (= (cat) 1)) (believes b (= (cat) 1)))",
    "(believes ?a (when (not (believes b (lamp))) (= (dial) 'z')))",
    r#"(believes b (= (cat) (@jp ("b[?a]") (cat))))"#,
    "(believes ?a (and (= (gauge) 2) (scale-up (gauge) 2) (decrease (dial) 1)))",
    "(believes ?a (= (shout b) 2))",
];

const ACTIONS: &[&str] = &[
    "(:action say :parameters (?a - agent) :effect (believes ?a (= (cat) 0)))",
    "(:action lie :parameters (?a - agent) :effect (believes ?a (and (= (cat) 2) (believes a (= (cat) 2)))))",
    "(:action confuse :effect (believes b (= (lamp) jp.none)))",
];

const KNOWN: &[&str] = &["cat ", "room ", "lamp ", "gauge ", "dial "];

/// No other part has a prior about these variables.
const PRIORS: &[&str] = &[
    "(believes a (= (room b) jp.none))",
    "(believes b (= (room a) 1))",
    "(believes a (believes b (= (note) jp.none)))",
];

pub fn actions(random: &mut Rng) -> String {
    some(random, ACTIONS, 3)
}

/// Further sections for a problem.
pub fn sections(random: &mut Rng) -> String {
    format!(
        "(:visibility (known-at-start {})) (:init {})",
        some(random, KNOWN, 2),
        some(random, PRIORS, 4)
    )
}

/// Callers b, c and d are interchangeable, unless one effect in a mind tells them apart.
pub fn gossip(seed: u64, _has_costs: bool) -> Sample {
    let mut random = Rng::with_seed(seed);
    let mut effects = pick(
        &mut random,
        &[
            "(believes ?h (news ?a))",
            "(believes ?h (and (news ?a) (believes ?a (news ?a))))",
            "(forall (?o - agent) (when (believes ?a (news ?o)) (believes ?h (news ?o))))",
            "(believes (all ?h a) (news ?a))",
        ],
    )
    .to_owned();
    let further = [
        "(believes c (not (news ?h)))",
        "(when (= ?h d) (believes a (news d)))",
        "(forall (?o - agent) (believes ?h (= (last) ?o)))",
        "(believes ?h (when (news b) (increase (count) 1)))",
        "(believes ?h (= (last) ?a))",
        "(believes ?h (increase (count) 1))",
    ];
    effects += &some(&mut random, &further, 5);
    let mut visibility = pick(&mut random, &["(hidden news)", "(known-at-start news)"]).to_owned();
    let _ = write!(
        visibility,
        "(witnesses ?i (call ?a ?h) {})",
        pick(&mut random, &["(or)", "(= ?i ?a)", "(or (= ?i ?a) (= ?i ?h))"])
    );
    let goal = pick(
        &mut random,
        &[
            "(forall (?o - agent) (or (= ?o a) (believes a (news ?o))))",
            "(forall (?o - agent) (or (= ?o a) (believes ?o (news a))))",
            "(exists (?o - agent) (and (!= ?o a) (believes ?o (= (count) 2))))",
            "(exists (?o - agent) (and (!= ?o a) (believes ?o (= (last) ?o))))",
            "(exists (?o - agent) (and (!= ?o a) (believes ?o (believes a (news a))) (believes a (news ?o))))",
        ],
    );
    let text = format!(
        "(define (domain gossip) (:semantics forward) (:predicates (news ?a - agent))
           (:functions (last) - agent (count) - number) (:ranges (count integer [0,2]))
           (:visibility (known-at-start count last) {visibility})
           (:action call :parameters (?a ?h - agent) :precondition (!= ?a ?h) :effect (and {effects})))
         (define (problem gossip) (:agents a b c d)
           (:init (= (count) 0) (= (last) a) (forall (?o - agent) (believes ?o (news ?o)))) (:goal (and)))"
    );
    let words = Vocabulary {
        agents: &["a", "b", "c", "d"],
        facts: vec!["(news a)", "(news b)"],
        variables: vec!["(count)", "(last)"],
        ..Vocabulary::default()
    };
    Sample::new(random, text, Semantics::Forward, words).with_goal(Some(goal))
}
