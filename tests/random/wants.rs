//! Random tasks in which agents have wants: a coin changes hands between two rooms, and other tasks get actors and wants.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;

use crate::boxes::with_prices;
use crate::extras::{pick, some};
use crate::sample::{Sample, Vocabulary};
use crate::{generate, houses};

const ACTIONS: &[&str] = &[
    "(:action wait :parameters (?a - pair) :by (?a) :effect ())",
    "(:action hide :by (b) :precondition (= (at b) (coin)) :effect (assign (coin) (- 1 (coin))))",
    "(:action trade :by (a b) :precondition (= (at a) (at b)) :effect (and (when (rich a) (and (rich b) (not (rich a)))) (increase (fame) 1)))",
    "(:action shake :by (a c) :precondition (not (bell)) :effect (and (bell) (increase (fame) 1)))",
    "(:action lie :by (a) :effect (believes b (= (coin) (- 1 (at a)))))",
    "(:action claim :by (b) :precondition (believes b (= (coin) 1)) :effect (believes a (believes b (= (coin) 1))))",
    "(:action ring :by (c) :effect (bell))",
    "(:action quake :effect (assign (coin) 0))",
    "(:action rob :by (b) :precondition (and (rich a) (= (at a) (at b))) :effect (and (not (rich a)) (rich b)))",
    "(:action cross :by (a) :precondition (bridge) :effect (and (assign (at a) (coin)) (bell)))",
];

const WANTS: &[&str] = &[
    "(a (= (at b) 1) 0.5)",
    "(b (= (at a) (at b)) -1)",
    "(b (fame) 0.5)",
    "(a (fame))",
    "(c (bell))",
    "(c (fame) -1)",
    "(a (bell) 2)",
    "(a (believes b (= (coin) 1)))",
    "(b (believes-whether b (coin)) 0.5)",
    "(b (due) -1)",
];

const SECTIONS: &[&str] = &[
    "(:uncertain coin)",
    "(:visibility (known-at-start coin))",
    "(:visibility (witnesses ?i (go ?a) (take ?a) (= (at ?i) (at ?a))))",
    "(:process tick :precondition (> (due) 0) :effect (decrease (due) 1))",
    "(:event drop :precondition (and (= (due) 0) (rich a)) :effect (not (rich a)))",
    "(:event chime :parameters (?a ?b - agent) :precondition (and (rich ?a) (= (at ?a) (at ?b)) (!= ?a ?b)) :effect (bell))",
];

fn foresight(random: &mut Rng) -> &'static str {
    pick(
        random,
        &[
            ":steps 3 :depth 1",
            ":steps 3 :depth 1",
            ":steps 2 :depth 2",
            ":steps 2 :depth 1 :caution 1",
            ":steps 1 :depth 2 :caution 1",
            ":steps 1 :depth 1 :caution 2",
        ],
    )
}

/// With `has_costs`, its plans are judged by their cost.
pub fn coin(seed: u64, has_costs: bool) -> Sample {
    let mut random = Rng::with_seed(seed);
    let mut actions = "(:action go :parameters (?a - pair) :by (?a) :effect (assign (at ?a) (- 1 (at ?a))))
        (:action take :parameters (?a - pair) :by (?a) :precondition (and (= (at ?a) (coin)) (not (rich a)) (not (rich b))) :effect (rich ?a))".to_owned();
    actions += &some(&mut random, ACTIONS, 4);
    if has_costs {
        actions = with_prices(&mut random, &actions, &["1 2 0", "1 3 (due)"]);
    }
    let text = format!(
        "(define (domain coin) (:semantics forward) (:types pair - agent) (:predicates (rich ?a - agent) (bell) (bridge))
           (:functions (at ?a - agent) (coin) (fame) (due))
           (:ranges (at integer [0,1]) (coin integer [0,1]) (fame integer [0,2]) (due integer [0,2]))
           (:visibility (public rich bell fame due) (hidden bridge) (observes ?i (coin) (= (at ?i) (coin))) {}) {} {actions}
           (:wants (forall (?a - pair) (?a (rich ?a) {})) {}) (:foresight {}))
         (define (problem coin) (:agents a b - pair c - agent) {} {}
           (:init (= (at a) 0) (= (at b) {}) (= (at c) 1) (= (coin) {}) (= (fame) 0) (= (due) 2) {}) (:goal (and)))",
        pick(&mut random, &["(public at)", "(public at)", "(known-at-start at) (observes ?i (at ?a) (= (at ?i) (at ?a)))"]),
        some(&mut random, SECTIONS, 3),
        pick(&mut random, &["1", "3"]),
        some(&mut random, WANTS, 4),
        foresight(&mut random),
        some(&mut random, &["(:agent_spec (= (nesting a) 1))", "(:agent_spec (= (nesting b) 2))"], 10),
        if has_costs { "(:metric minimize (total-cost))" } else { "" },
        random.u8(..2),
        random.u8(..2),
        some(&mut random, &["(believes a (bridge))", "(believes b (= (coin) 0))", "(believes a (believes b (= (coin) 1)))"], 3),
    );
    let goal = pick(
        &mut random,
        &[
            "(rich a)",
            "(rich b)",
            "(bell)",
            "(> (fame) 0)",
            "(and (rich b) (= (at b) 0))",
            "(= (at a) 1)",
            "(believes b (= (coin) 1))",
        ],
    );
    let words = Vocabulary { agents: &["a", "b"], ..Vocabulary::default() };
    Sample::new(random, text, Semantics::Forward, words).with_goal(Some(goal))
}

/// `sample` with these `wants`, and with an actor for most of its actions.
fn with_wants(mut sample: Sample, wants: &str, foresight: &str) -> Sample {
    let mut parts = sample.text.split("(:action ");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (head, rest) = part.split_once(":effect").expect("an effect");
        let actors =
            [":by (a)", ":by (b)", ":by (b)", ":by (a b)", "", ":by (?a)", ":by (?a)", ":by (?a)"];
        let among = if head.contains(":parameters (?a - agent") { actors.len() } else { 5 };
        _ = write!(text, "(:action {head} {} :effect{rest}", actors[sample.random.usize(..among)]);
    }
    _ = write!(text, "(:wants {wants}) (:foresight {foresight})");
    sample.with_text(text)
}

/// A task that may have every construct, in which a and b want what is drawn.
pub fn any(seed: u64, has_costs: bool) -> Sample {
    let mut sample = generate::forward(
        [generate::unsure_task, generate::telling_task][seed as usize % 2],
        seed,
        has_costs,
    );
    let mut wants = String::new();
    for agent in ["a", "b", "a", "b"] {
        let depth = u8::from(sample.random.u8(..4) == 0);
        _ = write!(
            wants,
            "({agent} {} {})",
            sample.formula(depth),
            pick(&mut sample.random, &["1", "2", "-1"])
        );
    }
    let foresight = pick(
        &mut sample.random,
        &[":steps 2 :depth 1", ":steps 1 :depth 1 :caution 1", ":steps 1 :depth 2"],
    );
    with_wants(sample, &wants, foresight)
}

/// A house in which b has wants of its own.
pub fn house(seed: u64, has_costs: bool) -> Sample {
    let mut sample = houses::task(seed, has_costs);
    let wants = pick(
        &mut sample.random,
        &[
            "(b (held))",
            "(b (at))",
            "(b (= (at) (keys))) (b (held)) (a (held))",
            "(b (noise)) (b (locked) -1)",
        ],
    );
    with_wants(sample, wants, ":steps 2 :depth 1")
}
