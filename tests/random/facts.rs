//! Random tasks with two uncertain facts, of which the goal asks about one.
//!
//! Mostly nothing ties the facts together. Each rarer piece here does, or makes a wait matter.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;

use crate::extras::pick;
use crate::sample::{Sample, Vocabulary};

/// One of the `usual` pieces, or now and then a `rare` one.
fn piece(random: &mut Rng, usual: &[&'static str], rare: &[&'static str]) -> &'static str {
    let among = if random.u8(..9) == 0 { rare } else { usual };
    pick(random, among)
}

/// The clauses and the actions about one fact, which is called OWN here.
fn fact(random: &mut Rng) -> (String, String) {
    let sight = piece(
        random,
        &["(shown-OWN ?i)"],
        &[
            "(not (shown-OWN ?i))",
            "(or (shown-OWN ?i) (shown-OTHER ?i))",
            "(and (shown-OWN ?i) (door))",
            "(door)",
        ],
    );
    let mut clauses = format!("(observes ?i (shown-OWN ?i) (and)) (observes ?i (OWN) {sight})");
    let mut actions = String::new();
    let further =
        pick(random, &["(OWN)", "(not (OWN))", "(and (shown-OWN a) (shown-OWN b))", "()"]);
    for (name, effect) in [("peek", "(shown-OWN ?a)"), ("act", further)] {
        let precondition = piece(
            random,
            &["", "(believes ?a (door))", "(believes ?a (OWN))", "(possible ?a (not (OWN)))"],
            &[
                "(OWN)",
                "(door)",
                "(OTHER)",
                "(believes ?a (OTHER))",
                "(or (OWN) (OTHER))",
                "(not (shown-OWN ?a))",
            ],
        );
        let extra = piece(
            random,
            &[""],
            &[
                "(when (OTHER) (OWN))",
                "(when (believes ?a (OTHER)) (not (door)))",
                "(door)",
                "(shown-OTHER b)",
            ],
        );
        let witness = piece(random, &["(and)", "(= ?i ?a)"], &["(OTHER)", "(OWN)", "(door)"]);
        let _ = write!(
            actions,
            "(:action {name}-OWN :parameters (?a - agent) :precondition (and {precondition}) :effect (and {effect} {extra}))"
        );
        let _ = write!(clauses, "(witnesses ?i ({name}-OWN ?a) {witness})");
    }
    (clauses, actions)
}

pub fn task(seed: u64, _: bool) -> Sample {
    let mut random = Rng::with_seed(seed);
    let (mut clauses, mut actions) = (String::new(), String::new());
    for (own, other) in [("p", "q"), ("q", "p")] {
        let name = |text: String| text.replace("OWN", own).replace("OTHER", other);
        let (more_clauses, more_actions) = fact(&mut random);
        clauses += &name(more_clauses);
        actions += &name(more_actions);
    }
    let text = format!(
        "(define (domain facts) (:types agent) (:semantics forward)
           (:predicates (p) (q) (door) (shown-p ?a - agent) (shown-q ?a - agent))
           (:uncertain p q {}) (:momentary shown-p shown-q)
           (:visibility ({} door) (witnesses ?i (open) {}) {clauses})
           (:action open :effect (door)) {actions})
         (define (problem facts) (:agents a b - agent) (:init {} {} {}) (:goal (and)))",
        piece(&mut random, &[""], &[":where (or (p) (q))", "door"]),
        pick(&mut random, &["public", "hidden"]),
        piece(&mut random, &["(and)", "(= ?i a)"], &["(q)"]),
        pick(&mut random, &["(p)", "(p) (q)", "(q)"]),
        pick(&mut random, &["", "(believes (all a b) (not (door)))"]),
        pick(
            &mut random,
            &[
                "",
                "",
                "(believes a (q))",
                "(believes b (not (p)))",
                "(believes a (believes b (p)))"
            ]
        ),
    );
    let words = Vocabulary {
        agents: &["a", "b"],
        groups: true,
        is_unsure: true,
        facts: vec!["(p)", "(not (p))", "(p)", "(door)"],
        variables: vec!["(p)"],
    };
    Sample::new(random, text, Semantics::Forward, words)
}
