//! Runs and searches where the user's code fails, or a value is missing.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use pjp::files::{Loaded, Loader, Source};
use pjp::tracking::Keep;
use pjp::{Observation, Search, Time, Value};

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn a_panic_in_the_users_code_leaves_the_run_as_it_was() -> Outcome {
    let text = "(define (domain d) (:functions (x)) (:predicates (hit)) (:event e :precondition (large (x)) :effect (hit))
                  (:action up :effect (increase (x) 1)) (:action down :effect (decrease (x) 1)))
                (define (problem p) (:init (= (x) 0)) (:goal (hit)))";
    let large = |values: &[Value]| {
        (values[0].as_number()? < 1.0).then_some(false).or_else(|| panic!("too large"))
    };
    let task =
        Loader::new([Source::new("task", text)]).condition("(large ?x - number)", large).load()?;
    let (mut run, up) = (task.problem().start(), task.action("up")?);
    assert!(catch_unwind(AssertUnwindSafe(|| run.apply(&up))).is_err());
    run.apply(task.action("down")?)?;
    assert_eq!((run.time(), run.state().get("x")?), (Time(1), Value::from(-1)));
    Ok(())
}

#[test]
fn a_panic_in_a_predictor_leaves_a_run_that_forgets_as_it_was() -> Outcome {
    static IS_BROKEN: AtomicBool = AtomicBool::new(false);
    let text = "(define (domain d) (:semantics forward) (:functions (x)) (:visibility (hidden x))
                  (:rules (static (x) :predict guess)) (:action up :effect (increase (x) 1)))
                (define (problem p) (:agents ann) (:init (= (x) 0)) (:goal (and)))";
    let task = Loader::new([Source::new("task", text)])
        .predictor("guess", |_: &[Observation], _: &[Option<f64>], _: Time| {
            assert!(!IS_BROKEN.load(Ordering::Relaxed), "the predictor is broken");
            None
        })
        .load()?;
    let (mut run, up) = (task.problem().start(), task.action("up")?);
    run.forget(Keep::depth(1).window(0))?;
    IS_BROKEN.store(true, Ordering::Relaxed);
    // A step reads beliefs only when the window moves.
    let failed = (0..1000).find(|_| catch_unwind(AssertUnwindSafe(|| run.apply(&up))).is_err());
    let taken = failed.ok_or("the window never moved")?;
    assert_eq!((run.time(), run.state().get("x")?), (Time(taken), Value::from(taken as f64)));
    IS_BROKEN.store(false, Ordering::Relaxed);
    run.apply(&up)?;
    assert_eq!(run.time(), Time(taken + 1));
    Ok(())
}

fn doors(init: &str) -> Result<Loaded, pjp::files::Diagnostics> {
    let text = format!("(define (domain d) (:semantics forward) (:predicates (door ?r) (in ?r)) (:functions (toll) (total-cost))
           (:visibility (hidden door toll) (public in))
           (:action go :parameters (?r) :precondition (door ?r) :effect (and (in ?r) (increase (total-cost) (toll)))))
         (define (problem p) (:agents ann) (:objects a b) (:init (door a) (= (toll) 1) (believes ann (door b)) {init})
           (:goal (in b)) (:metric minimize (total-cost)))");
    Loaded::from_sources([Source::new("task", &text)])
}

#[test]
fn an_agent_chooses_from_the_actions_that_it_believes_in() -> Outcome {
    let task = doors("(believes ann (= (toll) -2))")?;
    let problem = task.problem().as_agent(task.agent("ann")?);
    assert_eq!(problem.actions(), [task.action("go b")?]);
    let plan = problem.solve()?;
    assert_eq!((plan.cost(), plan.is_cheapest()), (-2.0, false));
    Ok(())
}

#[test]
fn advice_names_the_value_that_an_agent_lacks() -> Outcome {
    let task = doors("")?;
    let advice = task.problem().as_agent(task.agent("ann")?).search(&Search::new())?.advice;
    assert!(advice.as_ref().is_some_and(|advice| advice.contains("(toll)")), "{advice:?}");
    Ok(())
}
