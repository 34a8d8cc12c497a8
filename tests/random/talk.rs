//! Random tasks of talk and hearsay. They have few actions at a time and long plans, so estimates
//! decide most of their searches.
//!
//! Agents walk between two rooms and speak of two topics, or pass on what they heard.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;

use crate::extras::pick;
use crate::generate::priced;
use crate::sample::{Sample, Vocabulary};
use crate::searches::statement;

/// Each topic, and the variable for the room in which it is spoken of. That is 0 for nowhere.
const TOPICS: [(&str, &str); 2] = [("note", "gauge"), ("cat", "fuel")];

/// The actions on one topic. The lamp is on while someone speaks.
fn actions(random: &mut Rng, (topic, place): (&str, &str)) -> String {
    let starts = pick(random, &["(lamp)", "(lamp)", "(lamp)", "(when (= (room ?a) 1) (lamp))"]);
    let speaks = format!("{starts} (assign ({place}) (room ?a))");
    let owner = pick(random, &["a", "b", "c"]);
    let mut text = String::new();
    for value in 0..2 {
        let _ = write!(
            text,
            "(:action {topic}{value} :parameters (?a - agent) :precondition (and (not (lamp)) (= ?a {owner}))
               :effect (and {speaks} (assign ({topic}) {value})))"
        );
    }
    let belief = format!(r#"(@jp ("b[?a]") ({topic}))"#);
    let passes_on = match random.u8(..8) {
        0 => format!("(when (= (room ?a) 2) (assign ({topic}) {belief}))"),
        1 => format!(r#"(assign ({topic}) (@jp ("b[?a] b[a]") ({topic})))"#),
        _ => format!("(assign ({topic}) {belief})"),
    };
    let knows = if random.bool() { format!("(!= {belief} jp.none)") } else { String::new() };
    let resets = if random.bool() { format!("(assign ({topic}) 0)") } else { String::new() };
    let _ = write!(
        text,
        "(:action repeat-{topic} :parameters (?a - agent) :precondition (and (not (lamp)) (!= ?a {owner}) {knows})
           :effect (and {speaks} {passes_on}))
         (:action end-{topic} :precondition (and (!= ({place}) 0) {}) :effect (and (not (lamp)) (assign ({place}) 0) {resets}))",
        pick(random, &["(lamp)", "(lamp)", ""]),
    );
    text
}

/// With `has_costs`, its plans are judged by their cost.
pub fn task(seed: u64, has_costs: bool) -> Sample {
    let mut random = Rng::with_seed(seed);
    let agents: &[_] = if random.u8(..3) == 0 { &["a", "b", "c", "d"] } else { &["a", "b", "c"] };
    let semantics =
        [Semantics::Jp, Semantics::Jp, Semantics::Pjp, Semantics::Forward][random.usize(..4)];
    let mut moves = format!(
        "(:action walk :parameters (?a - agent) :precondition (and {}) :effect (assign (room ?a) (- 3 (room ?a))))",
        pick(&mut random, &["(not (lamp))", "(not (lamp))", ""])
    );
    let (mut visibility, mut init) = (String::new(), String::new());
    for (topic, place) in TOPICS {
        moves += &actions(&mut random, (topic, place));
        let also = pick(&mut random, &["", "", "", "(and (= ?i c) (= (room a) 2))"]);
        let _ = write!(visibility, "(observes ?i ({topic}) (or (= ({place}) (room ?i)) {also}))");
        let _ = write!(init, "(= ({topic}) {}) (= ({place}) 0)", random.u8(..2));
    }
    for agent in agents {
        let _ = write!(init, "(= (room {agent}) {})", random.u8(1..3));
    }
    let mut metric = "";
    if has_costs {
        (moves, metric) = (priced(&mut random, &moves), "(:metric minimize (total-cost))");
    }
    let text = format!(
        "(define (domain talk) (:types agent)
           (:functions (room ?a - agent) (note) (cat) (gauge) (fuel)) (:predicates (lamp))
           (:visibility (public room lamp gauge fuel) {visibility})
           {moves} (:semantics {semantics}))
         (define (problem talk) (:agents {} - agent) (:init {init}) {metric}
           (:ranges (room integer [1,2]) (gauge integer [0,2]) (fuel integer [0,2])
             (note integer [0,{}]) (cat integer [0,1]))
           (:goal (and)))",
        agents.join(" "),
        random.u8(1..3),
    );
    let facts = vec!["(= (note) 0)", "(= (note) 1)", "(= (cat) 0)", "(= (cat) 1)"];
    let words = Vocabulary {
        agents,
        groups: false,
        is_unsure: false,
        facts,
        variables: vec!["(note)", "(cat)"],
    };
    Sample::new(random, text, semantics, words)
}

/// Some beliefs about each topic that a and b hold after a walk of `length` steps.
pub fn goal(sample: &mut Sample, length: usize) -> String {
    let (end, mut parts) = (sample.walk(sample.literal().start(), length).1, String::new());
    for (topic, _) in TOPICS {
        for chain in ["b[a]", "b[b]", "b[a] b[b]", "b[b] b[a]"] {
            let part = statement(sample, &format!(r#"(@jp ("{chain}") ({topic}))"#), &end);
            let odds = if part.contains("jp.none") { 4 } else { 1 };
            parts.extend((sample.random.u8(..=odds) == 0).then_some(part));
        }
    }
    format!("(and {parts})")
}
