//! The paper's motivating case. A pedestrian walks towards the road, and a truck pulls up between
//! her and a car. Then she starts to run. The truck's driver sees that, and knows that the car's
//! driver, who last saw her walking, predicts that she is still far from the lane. So he warns.

pjp::domain! {
    (define (domain crossing)
      (:types agent)
      (:predicates (blocked) (running) (warning))
      (:functions (distance))   // metres from the pedestrian to the car's lane
      (:ranges (distance integer [0,12]))
      (:rules (static (distance) :predict 1st_poly))
      (:visibility
        (public blocked warning)
        (observes ?i (distance) (running) (or (= ?i truck) (not (blocked)) (warning))))

      (:action drive
        :precondition (not (running))
        :effect (decrease (distance) 1))
      (:action pull-up
        :precondition (and (not (blocked)) (= (distance) 10))
        :effect (and (blocked) (decrease (distance) 1)))
      (:action run
        :precondition (blocked)
        :effect (and (running) (decrease (distance) 3)))
      (:action warn
        // He has a reason only if he believes in a danger that he believes the other does not.
        :precondition (and (believes truck (<= (distance) 3))
                           (believes truck (believes car (> (distance) 3))))
        :effect (and (warning) (decrease (distance) 1))))

    (define (problem street)
      (:agents truck car - agent)
      (:init (assign (distance) 12))
      (:goal (and (blocked) (running) (> (distance) 0) (knows car (<= (distance) 3)))))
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
    use street::Action::{Drive, PullUp, Run, Warn};

    let problem = street::problem();
    assert_eq!(*problem.assert_shortest(6), [Drive, Drive, PullUp, Run, Run, Warn]);
    let before = problem.after(&[Drive, Drive, PullUp, Run, Run])?;
    assert_eq!(
        (before.state().distance, before.believed_by([Truck, Car]).distance()),
        (3, Some(7))
    );

    // Had she walked on, the car's driver would predict the danger himself, and get no warning.
    let mut walking =
        problem.after(&[Drive, Drive, PullUp, Drive, Drive, Drive, Drive, Drive, Drive])?;
    assert_eq!(walking.believed_by([Truck, Car]).distance(), Some(3));
    assert!(walking.apply(Warn).is_err());
    main()
}
