//! Common belief about a moving value. Two hikers agree to turn back when the river reaches 8.
//! It is not enough that each predicts it: each must believe that the other does, and so on.

pjp::domain! {
    (define (domain river)
      (:types agent)
      (:predicates (at-gauge ?a - agent))
      (:functions (level))
      (:ranges (level integer [0,20]))
      (:rules (1st_poly (level) [1,2]))
      (:visibility
        // Who stands at the gauge is seen only by those who are there.
        (observes ?i (at-gauge ?a) (or (= ?i ?a) (at-gauge ?i)))
        (observes ?i (level) (at-gauge ?i)))
      (:action arrive :parameters (?a - agent) :effect (at-gauge ?a))
      (:action leave :parameters (?a - agent) :effect (not (at-gauge ?a))))

    (define (problem hike)
      (:agents ann bob - agent)
      (:goal (and (forall (?a - agent) (not (at-gauge ?a)))
                  (believes (common ann bob) (= (level) 8)))))
}

use hike::Action::{Arrive, Leave};
use hike::Agent::{Ann, Bob};
use pjp::Truth;

/// Whether each believes that the level is 8 after `plan`, and whether that is common belief.
fn agreement(plan: &[hike::Action]) -> Result<(Truth, Truth), pjp::Error> {
    let run = hike::problem().after(plan)?;
    let each = run.truth(&pjp::formula!(hike, (believes (all ann bob) (= (level) 8))))?;
    let common = run.truth(&pjp::formula!(hike, (believes (common ann bob) (= (level) 8))))?;
    Ok((each, common))
}

const APART: [hike::Action; 6] =
    [Arrive(Ann), Arrive(Ann), Leave(Ann), Arrive(Bob), Arrive(Bob), Leave(Bob)];

fn main() -> Result<(), pjp::Error> {
    println!("Reading the gauge one after the other: (each, common) = {:?}", agreement(&APART)?);
    let plan = hike::problem().solve()?;
    println!("With this plan it is {:?}:\n{plan}", agreement(&plan)?);
    Ok(())
}

#[test]
fn they_must_watch_together() -> Result<(), pjp::Error> {
    assert_eq!(agreement(&APART)?, (Truth::True, Truth::Unknown));
    assert_eq!(agreement(&hike::problem().assert_shortest(6))?, (Truth::True, Truth::True));
    main()
}
