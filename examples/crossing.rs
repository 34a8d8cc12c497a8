//! The paper's motivating case. A pedestrian walks towards the road, and a truck pulls up between
//! her and a car. Then she starts to run. The truck's driver sees that, and knows that the car's
//! driver, who last saw her walking, predicts that she is still far from the lane. So he warns.

pjp::domain! {
    (define (domain crossing)
      (:types agent)
      (:predicates (blocked) (warning))
      (:functions (distance) (pace))   // metres to the car's lane, and metres a step
      (:ranges (distance integer [0,12]) (pace integer [1,3]))
      (:rules (static (distance) :predict 1st_poly))
      (:visibility
        (public blocked warning)
        (observes ?i (distance) (pace) (or (= ?i truck) (not (blocked)) (warning))))

      // The pedestrian moves whatever the planner does.
      (:process walk :effect (decrease (distance) (* #t (pace))))
      (:event hurry :precondition (and (= (pace) 1) (<= (distance) 9)) :effect (assign (pace) 3))

      (:action drive :effect ())
      (:action pull-up :precondition (= (distance) 10) :effect (blocked))
      (:action warn
        // He has a reason only if he believes in a danger that he believes the other does not.
        :precondition (and (believes truck (<= (distance) 3))
                           (believes truck (believes car (> (distance) 3))))
        :effect (warning)))

    (define (problem street)
      (:agents truck car - agent)
      (:init (= (distance) 12) (= (pace) 1))
      (:goal (and (blocked) (knows car (<= (distance) 3)))))
}

use street::Agent::{Car, Truck};

fn main() -> Result<(), pjp::Error> {
    let mut run = street::problem().start();
    println!("action    distance   what the truck's driver thinks the car's believes");
    for action in street::problem().solve()? {
        run.apply(action)?;
        let expected = run.believed_by([Truck, Car]).distance();
        println!("{action:9} {:8}   {expected:?}", run.state().distance);
    }
    Ok(())
}

#[test]
fn the_truck_warns_because_of_what_the_car_predicts() -> Result<(), pjp::Error> {
    use street::Action::{Drive, PullUp, Warn};

    let problem = street::problem();
    assert_eq!(*problem.assert_shortest(6), [Drive, Drive, PullUp, Drive, Drive, Warn]);
    let before = problem.after(&[Drive, Drive, PullUp, Drive, Drive])?;
    assert_eq!(
        (before.state().distance, before.believed_by([Truck, Car]).distance()),
        (3, Some(7))
    );

    // With a clear view the car's driver sees the danger himself, and gets no warning.
    assert!(problem.after(&[Drive; 5])?.apply(Warn).is_err());
    main()
}
