//! Sparse tables and joins give the runs and plans of dense tables and loops.
//!
//! Each task is read twice: as it is, and with many more objects that take part in nothing, which
//! make its tables large and its actions wide.

use fastrand::Rng;
use pjp::Search;
use pjp::files::{Loaded, Source};

use crate::extras::pick;

const CONDITIONS: &[&str] = &[
    "(at ?x)",
    "(at ?y)",
    "(marked ?z)",
    "(link ?y ?x ?z)",
    "(link ?x ?x o1)",
    "(not (= ?x ?y))",
    "(not (link ?z ?y ?x))",
    "(not (at ?z))",
    "(or (at ?y) (marked ?y))",
    "(< (toll ?x ?y ?z) 2)",
    "(or (and (= ?x o0) (link ?y ?y ?z)) (and (= ?x ?z) (real ?y)))",
];
const EFFECTS: &[&str] = &[
    "(at ?y)",
    "(at ?z)",
    "(not (at ?x))",
    "(marked ?x)",
    "(when (marked ?x) (marked ?z))",
    "(not (marked ?y))",
    "(forall (?o) (when (link ?o ?o ?z) (at ?o)))",
];

fn task(seed: u64, idle: usize) -> Loaded {
    let random = &mut Rng::with_seed(seed);
    let some = |random: &mut Rng, options: &[&'static str]| {
        (0..random.u8(1..4)).map(|_| pick(random, options)).collect::<String>()
    };
    let action = |number| {
        let table =
            pick(random, &["(link ?x ?y ?z)", "(link ?z ?x ?y)", "(real ?x) (real ?y) (real ?z)"]);
        format!(
            "(:action a{number} :parameters (?x ?y ?z) :precondition (and {table} {}) :effect (and {}))",
            some(random, CONDITIONS),
            some(random, EFFECTS)
        )
    };
    let actions: Vec<_> = (0..3).map(action).collect();
    let event = pick(random, &["", "", "(:event mark :precondition (at o2) :effect (marked o3))"]);
    let triple = |number: u8| format!("o{} o{} o{}", number / 16, number / 4 % 4, number % 4);
    let links = (0..64)
        .filter(|_| random.u8(..5) == 0)
        .map(|n| format!("(link {0}) (= (toll {0}) {1})", triple(n), n % 3));
    let text = format!(
        "(define (domain d) (:predicates (link ?x ?y ?z) (real ?x) (at ?x) (marked ?x)) (:functions (toll ?x ?y ?z)) {} {event})
         (define (problem p) (:objects o0 o1 o2 o3 {}) (:init (at o0) (marked o1) (real o0) (real o1) (real o2) (real o3) {})
           (:goal (and (at o3) (marked o2))))",
        actions.join(" "),
        (0..idle).map(|number| format!("idle{number}")).collect::<Vec<_>>().join(" "),
        links.collect::<String>(),
    );
    Loaded::from_sources([Source::new("random", &text)]).expect("a well-formed task")
}

#[test]
fn idle_objects_change_nothing() {
    let mut solved = 0;
    for seed in crate::seeds(60) {
        let problems = [0, 110].map(|idle| task(seed, idle).problem());
        let [dense, sparse] = problems.each_ref().map(|problem| {
            problem.search(&Search::new().eager()).expect("no group").plan().map(|plan| plan.len())
        });
        assert_eq!(dense, sparse, "seed {seed}");
        solved += usize::from(dense.is_some());

        let (mut runs, mut random) =
            (problems.each_ref().map(pjp::Problem::start), Rng::with_seed(seed));
        for _ in 0..6 {
            let choices = runs.each_ref().map(|run| run.applicable().expect("no group"));
            let [dense, sparse] = choices
                .each_ref()
                .map(|actions| actions.iter().map(ToString::to_string).collect::<Vec<_>>());
            assert_eq!(dense, sparse, "seed {seed}");
            let Some(chosen) = random.choice(0..dense.len()) else { break };
            assert!(
                problems[1].actions().contains(&choices[1][chosen]),
                "seed {seed}: {} was not grounded",
                sparse[chosen]
            );
            for (run, actions) in runs.iter_mut().zip(&choices) {
                run.apply(&actions[chosen]).expect("it applies");
            }
        }
    }
    assert!(solved > 0);
}
