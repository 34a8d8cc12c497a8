//! Live tracking. Sensors report where a cart is and who is watching it. A robot keeps track of
//! what its colleague believes, and plans to update her only when that has gone wrong.

use floor::{Action, Agent, Task};
use pjp::Run;

pjp::domain! {
    (define (domain warehouse)
      (:types agent)
      (:predicates (watching ?a - agent))
      (:functions (cart))
      (:ranges (cart real [0,100] :decimals 1))
      (:rules (static (cart) :predict 1st_poly))
      (:visibility (public watching) (observes ?i (cart) (watching ?i)))
      (:action call :parameters (?a - agent) :effect (watching ?a)))

    (define (problem floor)
      (:agents robot maya - agent)
      (:init (assign (cart) 0) (watching robot) (watching maya))
      (:goal (= (@jp ("b[robot] b[maya]") (cart)) (cart))))
}

/// The cart's position, and whether Maya is looking. She turns away, and later the cart jams.
const READINGS: [(f64, bool); 6] =
    [(2.0, true), (4.0, true), (6.0, false), (8.0, false), (8.0, false), (8.0, false)];

/// Feeds the readings to a run, until the robot has something to do.
fn track() -> Result<(Run<Task>, Vec<Action>), pjp::Error> {
    let mut run = floor::problem().start();
    for (position, looking) in READINGS {
        let mut state = run.state();
        state.cart = position;
        state.watching[Agent::Maya] = looking;
        run.observe(&state)?;

        let believed = run.believed_by([Agent::Robot, Agent::Maya]).cart();
        println!("time {}: the cart is at {position}, and Maya thinks {believed:?}", run.time());
        let plan = floor::problem().with_history(&run).solve()?;
        if !plan.is_empty() {
            return Ok((run, plan.into()));
        }
    }
    Ok((run, Vec::new()))
}

fn main() -> Result<(), pjp::Error> {
    let (run, plan) = track()?;
    println!("at time {} the robot plans {plan:?}", run.time());
    Ok(())
}

#[test]
fn the_robot_speaks_up_when_the_prediction_fails() -> Result<(), pjp::Error> {
    let (run, plan) = track()?;
    assert_eq!((run.time(), plan), (pjp::Time(5), vec![Action::Call(Agent::Maya)]));
    assert_eq!(run.believed_by([Agent::Maya]).cart(), Some(10.0));
    main()
}
