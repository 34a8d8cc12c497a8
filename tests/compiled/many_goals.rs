//! Tasks with many goals, and the reductions that make them quick. Work is counted in nodes.

use std::fmt::Write as _;

use pjp::files::{Loaded, Source};
use pjp::{Search, Semantics, Strategy};
use pjp_runtime::Reduction;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const SEMANTICS: [Semantics; 3] = [Semantics::Pjp, Semantics::Jp, Semantics::Forward];

pjp::domain! {
    (define (domain gossip)
        (:predicates (secret ?s - agent) (on ?a - agent) (aired ?s - agent))
        (:visibility
            (observes ?i (on ?j) (or (= ?i ?j) (on ?i)))
            (observes ?i (aired ?s) (on ?i))
            (observes ?i (secret ?s) (or (= ?i ?s) (and (on ?i) (aired ?s)))))
        (:action call :parameters (?a ?b - agent) :precondition (!= ?a ?b)
            :effect (and (forall (?c - agent) (and (not (on ?c)) (not (aired ?c)))) (on ?a) (on ?b)
                (forall (?s - agent) (when (or (believes ?a (secret ?s)) (believes ?b (secret ?s))) (aired ?s))))))
    (define (problem six)
        (:agents ann bob cy dee eve fay)
        (:init (forall (?s - agent) (secret ?s)))
        (:goal (forall (?i ?s - agent) (believes ?i (secret ?s)))))
}

fn load(text: &str) -> Result<Loaded> {
    Ok(Loaded::from_sources([Source::new("task", text)])?)
}

/// A crier is heard in the next rooms too, and each listener must last hear what her neighbours do not.
fn corridor(listeners: usize) -> Result<Loaded> {
    let (mut agents, mut init, mut goal) = (String::new(), String::new(), String::new());
    for room in 1..=listeners {
        write!(agents, " a{room}")?;
        write!(init, "(= (at a{room}) {room})")?;
        write!(goal, "(believes a{room} (= (said) {}))", room % 2)?;
    }
    load(&format!(
        "(define (domain corridor) (:predicates (loud)) (:functions (at ?a - agent) (said))
    (:ranges (at integer [0,{}]) (said integer [0,1]))
    (:visibility (public at loud) (observes ?i (said) (and (loud) (<= (abs (- (at ?i) (at crier))) 1))))
    (:action right :effect (and (increase (at crier) 1) (not (loud))))
    (:action left :effect (and (decrease (at crier) 1) (not (loud))))
    (:action cry :parameters (?n - (integer [0,1])) :effect (and (assign (said) ?n) (loud))))
  (define (problem p) (:agents crier {agents}) (:init (= (at crier) 0) (= (said) 0) {init}) (:goal (and {goal})))",
        listeners + 1
    ))
}

#[test]
fn gossip_is_proved_among_few_nodes() -> Result {
    for semantics in SEMANTICS {
        let outcome =
            six::problem().with_semantics(semantics).search(&Search::new().threads(1).eager())?;
        let (used, generated) = (outcome.statistics.reductions, outcome.statistics.generated);
        assert!(used.contains(Reduction::SymmetryOverPairs), "{semantics}: {used:?}");
        assert!(!outcome.statistics.keys.pictures, "{semantics}");
        assert!(
            generated < 50_000,
            "{semantics}: {generated} nodes, where the secrets can spread in over a million ways"
        );
        let plan = outcome.into_plan()?;
        assert_eq!((plan.len(), plan.is_shortest()), (2 * 6 - 4, true), "{semantics}");
    }
    Ok(())
}

#[test]
fn the_first_plan_takes_the_calls_that_spread_the_most() -> Result {
    for (semantics, seed) in SEMANTICS.into_iter().zip(0..) {
        let search = Search::new().strategy(Strategy::Fast).first().seed(seed);
        let plan = six::problem().with_semantics(semantics).search(&search)?.into_plan()?;
        assert!(plan.len() <= 2 * 6 - 3, "{semantics}: {plan:?}");
    }
    Ok(())
}

#[test]
fn what_must_be_heard_last_is_planned_from_the_goal() -> Result {
    let task = corridor(20)?;
    for semantics in SEMANTICS {
        let problem = task.problem().with_semantics(semantics);
        let outcome = problem.search(&Search::new().eager())?;
        assert!(outcome.statistics.reductions.contains(Reduction::Backward), "{semantics}");
        let plan = outcome.into_plan()?;
        assert_eq!((plan.len(), plan.is_shortest()), (2 * 20 + 1, true), "{semantics}");
        let quick = problem.search(&Search::new().strategy(Strategy::Fast))?.into_plan()?;
        assert!(4 * quick.len() <= 5 * plan.len(), "{semantics}: {quick:?}");
    }
    Ok(())
}

/// Every node has two links, so no colouring tells the ring of three from the ring of four.
#[test]
fn a_plan_is_traced_where_symmetric_nodes_get_different_keys() -> Result {
    for rings in [["abc", "defg"], ["efg", "abcd"], ["bdf", "aceg"]] {
        let mut init = String::new();
        for ring in rings {
            for (one, other) in ring.chars().zip(ring.chars().cycle().skip(1)) {
                write!(init, "(link {one} {other}) (link {other} {one})")?;
            }
        }
        let task = load(&format!(
            "(define (domain rings) (:types node) (:predicates (link ?a ?b - node))
    (:action rewire :parameters (?a ?b ?c ?d - node)
      :precondition (and (link ?a ?b) (link ?c ?d) (!= ?a ?c) (!= ?b ?d) (!= ?a ?d) (!= ?b ?c) (not (link ?a ?c)) (not (link ?b ?d)))
      :effect (and (not (link ?a ?b)) (not (link ?b ?a)) (not (link ?c ?d)) (not (link ?d ?c))
                   (link ?a ?c) (link ?c ?a) (link ?b ?d) (link ?d ?b)))
    (:action cut :parameters (?a ?b - node) :precondition (link ?a ?b) :effect (and (not (link ?a ?b)) (not (link ?b ?a)))))
  (define (problem p) (:objects a b c d e f g - node) (:init {init})
    (:goal (exists (?a - node) (forall (?b - node) (not (link ?a ?b))))))"
        ))?;
        let outcome = task.problem().search(&Search::new().eager())?;
        assert!(outcome.statistics.reductions.contains(Reduction::SymmetryOverPairs));
        assert_eq!(outcome.into_plan()?.len(), 2);
    }
    Ok(())
}
