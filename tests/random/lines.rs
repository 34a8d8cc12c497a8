//! Random tasks about a value that moves along a line, and that agents predict from glances.

use fastrand::Rng;
use pjp::Semantics;

use crate::extras::pick;
use crate::sample::{Sample, Vocabulary};

const RULES: &[&str] = &[
    "1st_poly (x) [1,0] [,] :predict 1st_poly",
    "1st_poly (x) [2,1] [,] :predict linear_reg",
    "1st_poly (x) [0.5,0] [,] :predict 1st_poly",
    "1st_poly (x) [1,0] [1,] :predict 1st_poly",
];

const GOALS: &[&str] = &[
    "(believes a (> (x) 3))",
    "(not (looking a))",
    "(believes b (= (x) 4))",
    "(believes a (believes b (> (x) 2)))",
    "(not (believes-whether b (x)))",
    "(believes a (< (x) 2))",
];

pub fn task(seed: u64, _: bool) -> Sample {
    let mut random = Rng::with_seed(seed);
    let semantics = Semantics::ALL[random.usize(..Semantics::ALL.len())];
    let rule = pick(&mut random, RULES);
    let goal = [(); 3].map(|()| pick(&mut random, GOALS)).join(" ");
    let start = i32::from(rule.contains("[2,1]"));
    let text = format!(
        "(define (domain lines) (:types agent) (:semantics {semantics})
           (:predicates (looking ?a - agent)) (:functions (x)) (:rules ({rule}))
           (:visibility (public looking) (observes ?i (x) (looking ?i)))
           (:action look :parameters (?a - agent) :effect (looking ?a))
           (:action turn :parameters (?a - agent) :effect (not (looking ?a))))
         (define (problem lines) (:agents a b - agent) (:init (= (x) {start})) (:goal (and {goal})))"
    );
    Sample::new(random, text, semantics, Vocabulary::default())
}
