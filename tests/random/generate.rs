//! Random tasks with every construct, as text.
//!
//! Agents walk between rooms. A cat hides, a gauge moves, a dial turns, a lamp is switched, and
//! what agents believe can be written on a note. Each part is drawn from a list of variations.

use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;

use crate::extras::{self, pick};
use crate::sample::{Sample, Vocabulary};
use crate::{telling, unsure};

/// A way to make a task from a seed, with costs or without.
pub type Generator = fn(u64, bool) -> Sample;

const MOTIONS: &[&str] = &[
    "static []",
    "static []",
    "1st_poly [1,0]",
    "1st_poly [-2,5]",
    "1st_poly [0,2]",
    "2nd_poly [1,-2,1]",
    "power [2]",
    "power [-1]",
    "sin [3,1,0]",
];
pub const PREDICTORS: &[&str] = &[
    "[] :predict static",
    "[] :predict static",
    "[] :predict static",
    "[,] :predict 1st_poly",
    "[,] :predict 1st_poly",
    "[1,] :predict 1st_poly",
    "[,1] :predict 1st_poly",
    "[1,0] :predict 1st_poly",
    "[,,] :predict 2nd_poly",
    "[1,,] :predict 2nd_poly",
    "[,0,1] :predict 2nd_poly",
    "[] :predict power",
    "[2] :predict power",
    "[,1,] :predict sin",
    "[,,] :predict sin",
    "[] :predict linear_reg",
    "[] :predict dom_1st_poly",
    "[] :predict ransac",
    "[] :predict three_sigma",
    "[] :predict (poly 2)",
    "[] :predict auto",
];
/// Conditions that read only rooms.
const BY_ROOM: &[&str] = &[
    "(= (room ?i) 0)",
    "(= (room ?i) 1)",
    "(> (room ?i) 0)",
    "(= (room ?i) (room a))",
    "(= ?i a)",
];
/// Conditions that read what may be hidden or predicted.
const BY_OTHERS: &[&str] = &[
    "(lamp)",
    "(and (lamp) (= (room ?i) 1))",
    "(= (cat) (room ?i))",
    "(or (= (room ?i) 2) (= (dial) 'x'))",
    "(> (gauge) (room ?i))",
    "(= (dial) 'y')",
    "(<= (note) (room ?i))",
    "(= (cat) jp.none)",
    "(= (count (?o - agent) (= (room ?o) (room ?i))) 1)",
];
const EFFECTS: &[&str] = &[
    "(increase (cat) 1)",
    "(assign (cat) (room ?a))",
    "(assign (cat) (- 2 (cat)))",
    "(lamp)",
    "(not (lamp))",
    "(and (when (lamp) (not (lamp))) (when (not (lamp)) (lamp)))",
    "(increase (dial) 1)",
    "(assign (dial) 'z')",
    "(increase (gauge) 2)",
    "(assign (gauge) (room ?a))",
    "(assign (note) (gauge))",
    "(assign (note) 1)",
    "(decrease (fuel) 1)",
    "(assign (fuel) 2)",
    "(forall (?o - agent) (when (= (room ?o) (room ?a)) (assign (room ?o) 0)))",
    "(when (believes ?a (lamp)) (assign (note) 2))",
    "(assign (note) (/ (gauge) (room ?a)))",
    "(assign (room ?a) 1)",
];
const HEARSAY: &[&str] = &[
    r#"(assign (note) (@jp ("b[?a]") (gauge)))"#,
    r#"(assign (note) (@jp ("b[?a]") (note)))"#,
    r#"(assign (gauge) (@jp ("b[?a] b[a]") (gauge)))"#,
    r#"(assign (cat) (@jp ("b[?a]") (cat)))"#,
    r#"(assign (lamp) (@epi ("$b[?a]") (= (cat) 1)))"#,
    r#"(increase (note) (@jp ("b[?a]") (cat)))"#,
    r#"(assign (dial) (@jp ("b[?a]") (dial)))"#,
    r#"(assign (lamp) (@epi ("s[?a]") (lamp)))"#,
];
const FACTS: &[&str] = &[
    "(lamp)",
    "(= (cat) 1)",
    "(<= (cat) (room a))",
    "(> (gauge) 1)",
    "(= (note) 0)",
    "(!= (dial) 'x')",
    "(= (room b) 1)",
    "(> (fuel) 0)",
    "(exists (?o - agent) (= (room ?o) (cat)))",
    "(= (note) jp.none)",
    "(= (fuel) 0)",
];
const VARIABLES: &[&str] =
    &["(cat)", "(gauge)", "(gauge)", "(note)", "(dial)", "(lamp)", "(room a)", "(room b)"];

const METRICS: &[&str] = &[
    "(:metric minimize (total-cost))",
    "(:metric minimize (total-cost))",
    "(:metric minimize (total-cost)) (:ranges (total-cost real [0,4]))",
    "(:metric minimize (total-cost)) (:ranges (total-cost integer [0,5]))",
    "(:metric minimize (total-cost)) (:ranges (total-cost integer))",
    "(:metric minimize (+ (* 3 (total-cost)) (/ (total-time) 2) 1))",
];

/// A few actions made of these parts.
fn actions(
    random: &mut Rng,
    (facts, variables, effects): (&[&'static str], &[&'static str], &[&'static str]),
) -> String {
    let mut actions = pick(random, &[
        "(:action walk :parameters (?a - agent) :effect (and (when (< (room ?a) 2) (increase (room ?a) 1)) (when (= (room ?a) 2) (assign (room ?a) 0))))",
        "(:action walk :parameters (?a - agent) :effect (assign (room ?a) (abs (- 1 (room ?a)))))",
        "(:action up :parameters (?a - agent) :effect (increase (room ?a) 1)) (:action home :effect (assign (room a) 0))",
    ]).to_owned();
    if random.u8(..4) == 0 {
        actions += "(:action wait :effect ())";
    }
    for number in 0..random.u8(1..4) {
        let mut precondition = String::new();
        for _ in 0..random.u8(..3) {
            let _ = match random.u8(..5) {
                0 => write!(precondition, "{}", pick(random, facts)),
                1 => write!(
                    precondition,
                    "({} ?a {})",
                    pick(random, &["believes", "knows", "sees"]),
                    pick(random, facts)
                ),
                2 => write!(
                    precondition,
                    r#"(!= (@jp ("b[?a]") {}) jp.none)"#,
                    pick(random, variables)
                ),
                3 => write!(precondition, "(= ?a {})", pick(random, &["a", "b"])),
                _ => write!(precondition, "(= (room ?a) {})", random.u8(..3)),
            };
        }
        let effect = |random: &mut Rng| {
            if random.u8(..4) == 0 { pick(random, HEARSAY) } else { pick(random, effects) }
        };
        let effects: String = (0..random.u8(1..3)).map(|_| effect(random)).collect();
        let _ = write!(
            actions,
            "\n(:action act{number} :parameters (?a - agent) :precondition (and {precondition}) :effect (and {effects}))"
        );
    }
    actions
}

/// `actions`, each with a price, which may be zero or depend on the state.
pub fn priced(random: &mut Rng, actions: &str) -> String {
    let prices = ["0", "0.5", "1", "1", "2", "3.25", "0.1", "0.7", "(room a)", "(if (lamp) 0 2)"];
    let price = |action: &str| {
        let (head, effect) = action.trim_end().strip_suffix(')')?.split_once(":effect")?;
        Some(format!(
            "(:action {head} :effect (and {effect} (increase (total-cost) {})))\n",
            pick(random, &prices)
        ))
    };
    actions.split("(:action").filter_map(price).collect::<String>() + "(:functions (total-cost))"
}

fn visibility(random: &mut Rng, tangled: bool) -> String {
    let rooms = ["(= (room ?a) (room ?i))", "(<= (abs (- (room ?a) (room ?i))) 1)"];
    let mut text = match random.u8(..6) {
        0 if tangled => format!("(observes ?i (room ?a) {})", pick(random, &rooms)),
        _ => "(public room)".to_owned(),
    };
    for name in ["cat", "gauge", "note", "dial", "lamp", "fuel"] {
        let _ = match random.u8(..12) {
            0 | 1 => write!(text, " (public {name})"),
            2 => write!(text, " (hidden {name})"),
            3..7 if tangled => write!(text, " (observes ?i ({name}) {})", pick(random, BY_OTHERS)),
            7 if name == "cat" => write!(text, " (observes ?i (cat) (= (cat) (room ?i)))"),
            8 => write!(
                text,
                " (observes ?i ({name}) (= (room ?i) 2)) (observes b ({name}) (= (room a) 0))"
            ),
            _ => write!(text, " (observes ?i ({name}) {})", pick(random, BY_ROOM)),
        };
    }
    text
}

fn rules(random: &mut Rng) -> String {
    let (kind, coefficients) = pick(random, MOTIONS).split_once(' ').expect("two words");
    let own = if random.u8(..5) == 0 {
        format!("(:for b {})", pick(random, PREDICTORS))
    } else {
        String::new()
    };
    let mut text = format!("({kind} (gauge) {coefficients} {} {own})", pick(random, PREDICTORS));
    if random.u8(..3) == 0 {
        let _ = write!(text, " (static (note) [] {})", pick(random, PREDICTORS));
    }
    let dials = [
        "",
        "",
        "(mod_1st (dial) [])",
        "(mod_1st (dial) [] :predict static)",
        "(static (dial) [] :predict mod_1st)",
        "(mod_1st (dial) [] :predict auto)",
        "(mod_1st (dial) [] (:for a :predict static))",
    ];
    text + pick(random, &dials)
        + if random.u8(..10) == 0 { "(static (cat) [] [,] :predict 1st_poly)" } else { "" }
}

/// With `has_costs`, its plans are judged by their cost.
pub fn task(seed: u64, has_costs: bool) -> Sample {
    generate(seed, has_costs, Parts::Basic)
}

/// The same with the parts of [`unsure`].
pub fn unsure_task(seed: u64, has_costs: bool) -> Sample {
    generate(seed, has_costs, Parts::Unsure)
}

/// The same under `forward` with the parts of [`telling`], and in half of the tasks those of [`unsure`].
pub fn telling_task(seed: u64, has_costs: bool) -> Sample {
    generate(seed, has_costs, Parts::Telling)
}

#[derive(Clone, Copy, PartialEq)]
enum Parts {
    Basic,
    Unsure,
    Telling,
}

fn generate(seed: u64, has_costs: bool, parts: Parts) -> Sample {
    let mut random = Rng::with_seed(seed);
    let is_telling = parts == Parts::Telling;
    let is_unsure = parts == Parts::Unsure || (is_telling && random.bool());
    // A task that only knows things at the start needs no graph.
    let has_minds = is_telling && random.u8(..4) > 0;
    let agents: &[_] = [&["a", "b"][..], &["a", "b", "c"], &["a", "b", "c", "d"]]
        [[0, 0, 1, 1, 2][random.usize(..if parts == Parts::Basic { 5 } else { 3 })]];
    let (tangled, groups, extended) = (random.bool(), random.u8(..4) == 0, random.bool());
    let semantics =
        [Semantics::Jp, Semantics::Pjp, Semantics::Pjp, Semantics::Forward, Semantics::Forward]
            [random.usize(..5)];
    let semantics = if is_telling || (is_unsure && random.u8(..5) > 0) {
        Semantics::Forward
    } else {
        semantics
    };
    let [facts, variables, mut effects] = [
        (FACTS, extras::FACTS, unsure::FACTS),
        (VARIABLES, extras::VARIABLES, &["(cat)", "(cat)", "(lamp)", "(shout a)"]),
        (EFFECTS, extras::EFFECTS, unsure::EFFECTS),
    ]
    .map(|(base, more, further)| {
        [base, if extended { more } else { &[] }, if is_unsure { further } else { &[] }].concat()
    });
    if has_minds {
        let told = telling::EFFECTS.iter().filter(|effect| is_unsure || !effect.contains("shout"));
        effects.extend(told.clone().chain(told));
    }
    let (mut more_domain, mut more_problem) =
        if extended { extras::sections(&mut random, semantics) } else { Default::default() };
    let mut actions = actions(&mut random, (&facts, &variables, &effects));
    if has_minds {
        actions += &telling::actions(&mut random);
    }
    if is_telling {
        more_problem += &telling::sections(&mut random);
    }
    if is_unsure {
        actions += &unsure::actions(&mut random);
        let (domain, problem) = unsure::sections(&mut random, semantics, &actions);
        (more_domain, more_problem) = (more_domain + &domain, more_problem + &problem);
    }
    let mut rules = rules(&mut random);
    if random.u8(..10) == 0 {
        // Every observation of the gauge then lies on one line.
        actions = actions
            .replace("(assign (gauge)", "(assign (note)")
            .replace("(increase (gauge)", "(increase (note)");
        rules = format!(
            "(1st_poly (gauge) [2,1] :predict {})",
            pick(&mut random, &["linear_reg", "dom_1st_poly", "ransac", "three_sigma", "(poly 1)"])
        );
    }
    if has_costs {
        actions = priced(&mut random, &actions);
        more_problem += pick(&mut random, METRICS);
    }
    let rooms = agents.iter().fold(String::new(), |text, agent| {
        text + &format!("(= (room {agent}) {})", random.u8(..3))
    });
    let numbers = ["integer [-40,40]", "real [-40,40] :decimals 2", "integer [-3,5]", "real"];
    let text = format!(
            "(define (domain random) (:types agent)
               (:functions (room ?a - agent) (cat) (gauge) (note) (dial) (fuel)) (:predicates (lamp))
               (:visibility {})
               {actions} {more_domain} (:semantics {semantics}))
             (define (problem random) (:agents {} - agent)
               (:init {rooms} (= (cat) {}) (= (gauge) 1) (= (note) 0) (= (dial) 'x') (= (fuel) 2) {})
               (:ranges (room integer [0,2]) (cat integer [0,2]) (fuel integer [0,2]) (dial enumerate ['x','y','z'])
                 (gauge {}) (note {}))
               (:rules {rules}) {more_problem}
               (:goal (and)))",
            visibility(&mut random, tangled),
            agents.join(" "),
            random.u8(..3),
            pick(&mut random, &["", "(lamp)"]),
            pick(&mut random, &numbers),
            pick(&mut random, &numbers),

        );

    Sample::new(random, text, semantics, Vocabulary { agents, groups, is_unsure, facts, variables })
}

/// The first task under `forward` that `generator` gives, from `seed` on in long strides.
pub fn forward(generator: Generator, seed: u64, has_costs: bool) -> Sample {
    let mut tasks = (0..).map(|turn| generator(seed + (turn << u32::BITS), has_costs));
    tasks.find(|own| own.semantics == Semantics::Forward).expect("the list has no end")
}
