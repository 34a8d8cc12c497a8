//! Rust functions and types that a domain names, and the checks of their laws.

use pjp::laws::{
    Consistency, ObservationLaw, check_observation, check_predictor, check_visibility,
};
use pjp::{Observation, Predictor, Search, Strategy, Time, formula};

use self::patrol::{Agent, Symbol};

/// Believes the sum of all that was seen, so that no short summary of a history will do.
struct Total;

impl Predictor for Total {
    fn predict(&self, seen: &[Observation], _: &[Option<f64>], _: Time) -> Option<f64> {
        (!seen.is_empty()).then(|| seen.iter().map(|seen| seen.value).sum())
    }
}

fn bounce(coefficients: &[f64], time: Time) -> f64 {
    (time.as_f64() % (2.0 * coefficients[0]) - coefficients[0]).abs()
}

fn in_view(who: Agent, facing: Symbol, gap: f64) -> bool {
    facing == Symbol::East && gap <= if who == Agent::Scout { 2.0 } else { 1.0 }
}

pjp::domain! {
    (define (domain yard)
      (:types agent)
      (:rust
        (:rule bounce {bounce})
        (:predictor total {Total})
        (:condition (in-view ?who - agent ?facing - symbol ?gap - number) {in_view})
        (:term (gap ?a ?b) {|a: f64, b: f64| (a - b).abs()})
        (:term (or-else ?value ?default) {|value: Option<f64>, default: f64| value.unwrap_or(default)}))
      (:functions (post ?a - agent) (facing ?a - agent) (ball))
      (:ranges (post integer [0,4]) (ball integer [0,4]) (facing enumerate [east, west]))
      (:rules (bounce (ball) [4] :predict total))
      (:visibility
        (public post facing)
        (observes ?i (ball) (in-view ?i (facing ?i) (gap (post ?i) (ball)))))
      (:action turn :parameters (?a - agent) :effect (increase (facing ?a) 1))
      (:action step :parameters (?a - agent) :effect (increase (post ?a) 1)))
    (define (problem patrol)
      (:agents scout guard - agent)
      (:init (= (post scout) 1) (= (post guard) 0) (= (facing scout) west) (= (facing guard) east))
      (:goal (and)))
}

#[test]
fn the_users_code_is_called() -> Result<(), pjp::Error> {
    let run =
        patrol::problem().after(&crate::plan("turn scout, step guard, turn scout, turn guard"))?;
    assert_eq!((patrol::problem().initial_state().ball, run.state().ball), (4, 0));
    assert_eq!(run.believed_by([Agent::Scout]).ball(), Some(3 + 2));
    let gap = pjp::term!(patrol, (gap (or-else (@jp ("s[scout]") (ball)) 9) (ball)));
    assert_eq!(run.value(&gap)?, Some(9.0));
    assert_eq!(run.value(&pjp::term!(patrol, (gap (@jp ("s[scout]") (ball)) 0)))?, None);
    Ok(())
}

#[test]
fn search_needs_to_know_nothing_about_it() -> Result<(), pjp::Error> {
    let mut lengths = Vec::new();
    for (outer, total) in [Agent::Scout, Agent::Guard]
        .into_iter()
        .flat_map(|who| (0..9).map(move |total| (who, total)))
    {
        let problem = patrol::problem()
            .with_goal(formula!(patrol, (believes {outer} (believes scout (= (ball) {total})))));
        let length = |search: Search| {
            problem
                .search(&search.max_depth(5))
                .map(|outcome| outcome.plan().map(|plan| plan.len()))
        };
        lengths.push(length(Search::new().strategy(Strategy::Bfs))?);
        assert_eq!(
            [length(Search::new())?, length(Search::new().eager())?],
            [lengths[lengths.len() - 1]; 2],
            "{outer} {total}"
        );
    }
    assert!(
        lengths.contains(&None) && lengths.iter().any(|&length| length > Some(3)),
        "{lengths:?}"
    );
    Ok(())
}

#[test]
fn a_predictor_gets_a_small_counterexample() {
    let violation =
        |consistency| check_predictor(&Total, &[], consistency).expect_err("it fails").to_string();
    insta::assert_snapshot!(
        [
            Consistency::Preserving,
            Consistency::Recursive,
            Consistency::Reconstructive(&|_, value| value > 1.5)
        ]
        .map(violation)
        .join("\n")
    );
}

#[test]
fn an_observation_function_gets_a_small_counterexample() {
    let law = |observe: fn([Option<f64>; 2]) -> [Option<f64>; 2]| {
        check_observation(&[0.0, 1.0], observe).err().map(|v| v.law)
    };
    assert_eq!(law(|[light, x]| [light, x.filter(|_| light == Some(1.0))]), None);
    assert_eq!(law(|[light, x]| [light, x.or(Some(0.0))]), Some(ObservationLaw::Contraction));
    assert_eq!(
        law(|[light, x]| [None, x.filter(|_| light == Some(1.0))]),
        Some(ObservationLaw::Idempotence)
    );
    assert_eq!(
        law(|[light, x]| [light, x.filter(|_| light != Some(0.0))]),
        Some(ObservationLaw::Monotonicity)
    );
}

#[test]
fn the_visibility_of_a_task_is_checked_with_its_rust() {
    fn clear(fog: f64) -> bool {
        fog < 1.0
    }
    pjp::domain! {
        (define (domain sea)
          (:rust (:condition (clear ?fog) {clear}))
          (:functions (fog) (ship))
          (:visibility (hidden fog) (observes ?i (ship) (clear (fog))))
          (:action wait :effect ()))
        (define (problem watch) (:agents a) (:init (= (fog) 0) (= (ship) 0)) (:goal (and)))
    }
    let violation = check_visibility(&watch::problem()).expect_err("the fog is hidden");
    assert_eq!(
        (violation.law, &*violation.variable, &violation.missing[..]),
        (ObservationLaw::Idempotence, "(ship)", &["(fog)".to_owned()][..])
    );
    assert_eq!(check_visibility(&patrol::problem()), Ok(()));
    assert_eq!(check_visibility(&crate::g1::problem()), Ok(()));
}
