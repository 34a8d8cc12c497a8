//! Random tasks about two boxes that are nearly alike, and about a dial that every step sets.
//!
//! They are small, so that the reductions meet one another often: symmetry with events and with
//! counts, copies of the dial, and all of them with deadlines and tolls.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;

use crate::extras::{pick, some};
use crate::sample::{Sample, Vocabulary};

/// Events that mark the box BOX. They differ in what stands in the precondition, and so in when they fire.
const MARKINGS: &[&str] = &[
    ":precondition (pushed BOX) :effect (when (open BOX) (marked BOX))",
    ":precondition (and (pushed BOX) (open BOX)) :effect (marked BOX)",
    ":precondition (open BOX) :effect (when (pushed BOX) (marked BOX))",
];

const BOX_ACTIONS: &[&str] = &[
    "(:action light :effect (lamp))",
    "(:action light-if-unsure :precondition (not (believes-whether b (ready))) :effect (lamp))",
    "(:action light-if-possible :precondition (possible b (not (ready))) :effect (lamp))",
    "(:action shake :parameters (?b - box) :effect (when (full ?b) (lamp)))",
    "(:action weigh :parameters (?b - box) :effect (when (> (/ 1 (weight ?b)) 0) (not (full ?b))))",
    "(:action wait :parameters (?b - box) :effect ())",
];

/// Sections for `forward`.
const DOUBTS: &[&str] = &[
    "",
    "(:uncertain coin)",
    "(:uncertain coin)",
    "(:uncertain coin toll)",
    "(:uncertain toll)",
    "(:uncertain full)",
    "(:uncertain full :where (= (count (?b - box) (full ?b)) 1))",
    "(:uncertain full coin :where (<= (count (?b - box) (full ?b)) (if (coin) 1 0)))",
    "(:uncertain coin) (:visibility (witnesses ?i (arm ?b) (push ?b) (= ?i a)))",
    "(:visibility (witnesses ?i (push ?b) (and)))",
];

const PROCESSES: &[&str] = &[
    "(:process prowl :effect (assign (cat) (- 1 (cat))))",
    "(:process prowl :precondition (or (possible b (coin)) (lamp)) :effect (assign (cat) 1))",
    "(:process prowl :precondition (unknown (believes-whether b (toll))) :effect (assign (cat) 1))",
    "(:event purr :precondition (lamp) :effect (increase (cat) 0))",
];

const BOX_GOALS: &[&str] = &[
    "(exists (?b - box) (marked ?b))",
    "(exists (?b - box) (marked ?b))",
    "(= (count (?b - box) (pushed ?b)) 2)",
    "(>= (count (?b - box) (believes a (open ?b))) 1)",
    "(lamp)",
    "(lamp)",
    "(forall (?i - agent) (believes-whether ?i (coin)))",
    "(believes a (believes-whether b (coin)))",
    "(forall (?b - box) (believes-whether a (full ?b)))",
    "(believes a (= (cat) 1))",
];

fn boxes(random: &mut Rng, semantics: Semantics) -> (String, String) {
    let mut domain = format!(
        "(:predicates (armed ?b - box) (pushed ?b - box) (open ?b - box) (marked ?b - box) (full ?b - box) (coin) (lamp) (ready))
         (:functions (weight ?b - box) (cat)) (:ranges (weight integer [-1,1]) (cat integer [0,1]))
         (:visibility (public armed pushed open marked weight lamp ready) (observes ?i (coin) {})
           (observes ?i (full ?b) (pushed ?b)) (observes ?i (cat) {}))
         (:event spring :parameters (?b - box) :precondition (pushed ?b) :effect (open ?b))
         (:action arm :parameters (?b - box) :precondition {} :effect (and (armed ?b) (not (ready))))
         (:action push :parameters (?b - box) :precondition (armed ?b) :effect (and (pushed ?b) {}))
         {} {}",
        pick(random, &["(lamp)", "(lamp)", "(or (= ?i a) (lamp))", "(exists (?b - box) (open ?b))"]),
        pick(random, &["(lamp)", "(ready)"]),
        pick(random, &["(ready)", "(ready)", "(and)"]),
        pick(random, &["", "(not (armed ?b))"]),
        some(random, BOX_ACTIONS, 4),
        if random.u8(..3) == 0 { pick(random, PROCESSES) } else { "" },
    );
    for name in ["left", "right"] {
        let _ =
            write!(domain, "(:event mark-{name} {})", pick(random, MARKINGS).replace("BOX", name));
    }
    if semantics == Semantics::Forward {
        domain += pick(random, DOUBTS);
    }
    let problem = format!(
        "(:init (ready) (full left) (= (cat) 0) (= (weight left) {}) (= (weight right) -1) {}) (:goal (and {} {} {}))",
        pick(random, &["-1", "-1", "0"]),
        pick(random, &["(coin)", "(coin)", "(coin) (armed right)"]),
        pick(random, BOX_GOALS),
        pick(random, &["", "(possible a (coin))"]),
        some(random, BOX_GOALS, 12),
    );
    (domain, problem)
}

/// What an action does besides setting the dial.
const DIAL_EFFECTS: &[&str] = &[
    "",
    "(assign (shown) (dial))",
    "(assign (shown) (dial))",
    "(assign (shown) (+ (dial) 1))",
    "(assign (cry) 1)",
    "(assign (cry) 2)",
    "(increase (cry) 1)",
    "(when (> (shown) 0) (assign (cry) 0))",
];

const DIAL_GOALS: &[&str] = &[
    "(> (shown) 0)",
    "(believes a (= (cry) 0))",
    "(believes a (= (cry) 1))",
    "(believes b (= (cry) 2))",
    "(unknown (believes b (= (cry) 0)))",
    "(= (cry) 2)",
];

fn dial(random: &mut Rng) -> (String, String) {
    let mut domain = "(:functions (dial) (shown) (cry)) (:ranges (dial integer [1,3]) (shown integer [0,4]) (cry integer [0,2]))
         (:visibility (public dial shown) (observes a (cry) (= (dial) 2)) (observes b (cry) (= (dial) 3)))".to_owned();
    for number in 0..random.u8(3..6) {
        let _ = write!(
            domain,
            "(:action set{number} :effect (and {} (assign (dial) {})))",
            pick(random, DIAL_EFFECTS),
            1 + number % 3
        );
    }
    let goal = format!("{} {}", pick(random, DIAL_GOALS), some(random, DIAL_GOALS, 3));
    (domain, format!("(:init (= (dial) 1) (= (shown) 0) (= (cry) 0)) (:goal (and {goal}))"))
}

/// Gives each action of `domain` a price from one of these `lists`.
pub fn with_prices(random: &mut Rng, domain: &str, lists: &[&'static str]) -> String {
    let prices = pick(random, lists);
    let prices: Vec<_> = prices.split(' ').collect();
    let mut parts = domain.split("(:action");
    let mut text = format!("(:functions (total-cost)) {}", parts.next().unwrap_or_default());
    for part in parts {
        let (head, rest) = part.split_once(":effect ").expect("an effect");
        let mut depth = 0;
        let is_end = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        let (effect, rest) = rest.split_at(rest.find(is_end).expect("a list") + 1);
        let price = pick(random, &prices);
        let _ = write!(
            text,
            "(:action{head} :effect (and {effect} (increase (total-cost) {price})){rest}"
        );
    }
    text
}

/// With `has_costs`, its plans are judged by their cost.
pub fn task(seed: u64, has_costs: bool) -> Sample {
    let mut random = Rng::with_seed(seed);
    let is_dial = random.u8(..3) == 0;
    let semantics = if is_dial || random.u8(..5) == 0 {
        Semantics::ALL[random.usize(..Semantics::ALL.len())]
    } else {
        Semantics::Forward
    };
    let (mut domain, problem) =
        if is_dial { dial(&mut random) } else { boxes(&mut random, semantics) };
    let mut metric = "";
    if has_costs {
        domain =
            with_prices(&mut random, &domain, &["1 2 0", "1 3 (toll)", "2 5 (toll)", "2 -1 1"]);
        metric = "(:metric minimize (total-cost))";
    }
    let text = format!(
        "(define (domain boxes) (:types agent box) (:semantics {semantics})
           (:functions (toll) (clock)) (:visibility (public clock) (hidden toll)) (:rules (1st_poly (clock) [1,0]))
           {domain})
         (define (problem boxes) (:agents a b - agent) (:objects left right - box)
           (:ranges (toll integer [-1,{}]) (clock integer [0,{}])) (:init (= (toll) 0)) {} {metric}
           {problem})",
        random.u8(1..4), pick(&mut random, &["1", "2", "3", "4", "99", "99", "99", "99"]),
        some(&mut random, &["(:agent_spec (= (nesting a) 1))", "(:agent_spec (= (nesting b) 2))"], 6),
    );
    Sample::new(random, text, semantics, Vocabulary::default())
}
