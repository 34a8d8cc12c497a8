//! A robot slips past a patrol that it cannot see. From a window it watches the sentry pace a
//! corridor. At the door it is blind, so it runs his walk, turns and all, on its own picture.

use depot::Action;
use depot::Agent::Robot;

pjp::domain! {
    (define (domain corridor)
      (:semantics forward)
      (:predicates (at-window) (across))
      (:functions (sentry) (pace))
      (:ranges (sentry integer [0,4]) (pace integer [-1,1]))
      (:visibility (public at-window across) (observes ?i (sentry) (pace) (at-window)))
      (:process walk :effect (increase (sentry) (* #t (pace))))
      (:event turn
        :precondition (or (= (sentry) 0) (= (sentry) 4))
        :effect (assign (pace) (if (= (sentry) 0) 1 -1)))
      (:action look :effect (at-window))
      (:action go-to-door :effect (not (at-window)))
      (:action wait :effect ())
      // The door is at 4. The sentry must be far from it, with his back turned.
      (:action cross
        :precondition (and (not (at-window)) (believes robot (and (= (sentry) 1) (= (pace) -1))))
        :effect (across)))

    (define (problem depot)
      (:agents robot)
      (:init (= (sentry) 1) (= (pace) 1))
      (:goal (across)))
}

fn main() -> Result<(), pjp::Error> {
    let plan = depot::problem().solve()?;
    let sentry = pjp::term!(depot, (@jp ("b[robot]") (sentry)));
    println!("{}", depot::problem().explainer(&plan)?.show(&sentry).explanation());
    let blind = depot::problem().after(&[Action::Wait])?;
    println!("Without a look it would believe {:?}.", blind.believed_by([Robot]).sentry());
    Ok(())
}

#[test]
fn the_robot_foresees_the_turn() -> Result<(), pjp::Error> {
    use Action::{Cross, GoToDoor, Look, Wait};

    let blind = [Look, GoToDoor, Wait, Wait, Wait, Wait, Cross];
    depot::problem().assert_shortest(blind.len());
    depot::problem().assert_valid(&blind);
    assert_eq!(depot::problem().after(&blind[..6])?.believed_by([Robot]).sentry(), Some(1));
    assert!(depot::problem().with_semantics(pjp::Semantics::Jp).validate(&blind).is_err());
    main()
}
