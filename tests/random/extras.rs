//! The parts that half of the random tasks have besides.
//!
//! A bird flies by itself, a prize may have no value yet, and one agent is picked. Agents are told
//! things, expect things, and may be unable to nest beliefs deeply.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;

const FLIGHTS: &[&str] = &[
    "(:process fly :effect (increase (bird) (* #t (wind))))
     (:event turn :precondition (or (= (bird) 0) (= (bird) 2)) :effect (assign (wind) (if (= (bird) 0) 1 -1)))",
    "(:process fly :precondition (lamp) :effect (increase (bird) 1)) (:event wrap :precondition (> (bird) 2) :effect (assign (bird) 0))",
    "(:process fly :effect (assign (bird) (if (< (bird) 2) (+ (bird) 1) 0)))",
    "(:process fly :precondition (> (bird) 0) :effect (decrease (bird) 1))",
    "(:process fly :effect (assign (bird) (room (picked))))",
    "(:event flee :parameters (?a - agent) :precondition (= (bird) (room ?a)) :effect (assign (bird) (abs (- 1 (bird)))))",
    r#"(:process hunt :precondition (!= (@jp ("b[a]") (cat)) jp.none) :effect (assign (bird) (min 2 (max 0 (@jp ("b[a]") (cat))))))"#,
];
const HAPPENINGS: &[&str] = &[
    "(:event light :precondition (= (cat) (bird)) :effect (lamp))",
    "(:event darken :precondition (and (lamp) (= (bird) 1)) :effect (not (lamp)))",
    "(:event scare :precondition (and (lamp) (= (cat) 1)) :effect (assign (cat) 2))",
    "(:event win :parameters (?a - agent) :precondition (beside ?a) :effect (and (assign (prize) 1) (assign (picked) ?a)))",
    "(:event refill :precondition (< (fuel) 0) :effect (assign (fuel) 1))",
    "(:process leak :precondition (and (lamp) (> (fuel) 0)) :effect (decrease (fuel) #t))",
    "(:process chase :precondition (believes b (= (bird) 1)) :effect (assign (room b) 1))",
    "(:process stalk :precondition (!= (cat) (bird)) :effect (assign (cat) (bird)))",
    "(:process greet :precondition (and (lamp) (= (bird) 2)) :effect (assign (room (winner)) 0))",
    "(:event crown :precondition (and (= (fuel) 0) (= (room a) 1)) :effect (assign (room (winner)) 1))",
];
/// Events that save a step in which a variable has lost its value or left its range.
const REPAIRS: &[&str] = &[
    "(:event find :precondition (= (cat) jp.none) :effect (assign (cat) 0))",
    "(:event fence :precondition (> (cat) 2) :effect (assign (cat) 1))",
    "(:event recall :parameters (?a - agent) :precondition (or (= (room ?a) jp.none) (> (room ?a) 2)) :effect (assign (room ?a) 0))",
];

pub const EFFECTS: &[&str] = &[
    "(assign (winner) ?a)",
    "(assign (room (winner)) 1)",
    "(assign (cat) (^ (cat) 2))",
    r#"(and (assign (cat) (prize)) (assign (note) (@jp ("b[?a]") (cat))))"#,
    r#"(and (increase (cat) 2) (assign (note) (@jp ("b[?a] b[b]") (cat))))"#,
    r#"(and (assign (room ?a) (prize)) (assign (note) (@jp ("b[?a]") (gauge))))"#,
    "(assign (picked) ?a)",
    "(assign (room (picked)) 2)",
    "(assign (prize) (room ?a))",
    "(increase (prize) 1)",
    "(assign (cat) (prize))",
    "(assign (bird) (room ?a))",
    "(assign (wind) (- (wind)))",
    "(assign (note) (if (beside ?a) 1 (distance (picked))))",
    "(and (scale-up (note) 2) (scale-up (note) -1))",
    r#"(assign (prize) (@jp ("b[?a]") (cat)))"#,
];
pub const FACTS: &[&str] = &[
    "(beside a)",
    "(beside (picked))",
    "(= (bird) 1)",
    "(> (prize) 0)",
    "(= (distance b) 1)",
    "(= (picked) b)",
];
pub const VARIABLES: &[&str] = &["(bird)", "(bird)", "(bird)", "(wind)", "(prize)", "(picked)"];
const CONDITIONS: &[&str] = &[
    "(beside ?i)",
    "(<= (distance ?i) 1)",
    "(= (room ?i) 1)",
    "(= (room ?i) (room (picked)))",
    "(lamp)",
    "(and)",
];
const INFERENCES: &[&str] = &[
    "(infers ?i (cat) (note) (and (>= (note) 0) (<= (note) 2)))",
    "(infers ?i (gauge) (note) (= (room ?i) (room a)))",
    "(infers b (bird) (cat) (lamp))",
    "(infers ?i (lamp) (if (= (dial) 'y') epi.true epi.false) (and))",
    "(infers ?i (cat) (if (lamp) 0 (prize)) (> (room ?i) 0))",
];
const PRIORS: &[&str] = &[
    "(believes a (= (cat) 2))",
    "(believes (all a b) (= (bird) 0))",
    "(believes b (not (lamp)))",
    "(believes b (= (gauge) 3))",
    "(believes b (= (cat) 0))",
    "(believes (all a b) (= (wind) 1))",
];

pub fn pick(random: &mut Rng, options: &[&'static str]) -> &'static str {
    options[random.usize(..options.len())]
}

/// Each of `options` with a chance of one in `odds`.
pub fn some(random: &mut Rng, options: &[&str], odds: u8) -> String {
    options.iter().copied().filter(|_| random.u8(..odds) == 0).collect()
}

/// Further sections for the domain and for the problem.
pub fn sections(random: &mut Rng, semantics: Semantics) -> (String, String) {
    let mut visibility = String::new();
    for name in ["bird", "wind", "prize", "picked", "winner"] {
        let _ = match random.u8(..8) {
            0 | 1 => write!(visibility, "(public {name})"),
            2 if name != "bird" => write!(visibility, "(hidden {name})"),
            _ => write!(visibility, "(observes ?i ({name}) {})", pick(random, CONDITIONS)),
        };
    }
    let mut init = pick(random, &["", "", "(= (prize) 0)"]).to_owned();
    if semantics == Semantics::Forward {
        visibility += &some(random, INFERENCES, 5);
        init += &some(random, PRIORS, 5);
    }
    let domain = format!(
        "(:functions (bird) (wind) (prize) (distance ?a - agent)) (:functions (picked) (winner) - agent)
         (:derived (distance ?a - agent) (abs (- (bird) (room ?a)))) (:derived (beside ?a - agent) (= (distance ?a) 0))
         (:visibility {visibility})
         {} {} {}",
pick(random, FLIGHTS),
some(random, REPAIRS, 2),
        some(random, HAPPENINGS, 7),
    );
    let predictors =
        ["", "", "", "", ":predict static", "[,] :predict 1st_poly", "(:for b :predict static)"];
    let problem = format!(
        "(:init (= (bird) 1) (= (wind) 1) (= (picked) a) {init}) (:rules (static (bird) [] {}))
         (:ranges (bird integer [0,2]) (wind integer [-1,1]) (prize integer [0,2])) {}",
        pick(random, &predictors),
        some(random, &["(:agent_spec (= (nesting a) 2))", "(:agent_spec (= (nesting b) 1))"], 8),
    );
    (domain, problem)
}
