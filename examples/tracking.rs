//! Live tracking. A robot's camera reports at uneven times, and not always where the cart is. The
//! robot plans to catch up with the cart, and to make sure that Maya, who has looked away, knows
//! where it is. It keeps only its last few ticks, so it can run for days.

use floor::Action;
use floor::Agent::{Maya, Robot};
use pjp::tracking::Keep;

pjp::domain! {
    (define (domain warehouse)
        (:semantics forward)
        (:types agent)
        (:predicates (watching ?a - agent))
        (:functions (cart) (speed) (rover))
        (:ranges (cart integer [0,40]) (speed integer [-1,1]) (rover integer [0,40]))
        (:inputs speed)
        (:visibility (public watching rover) (observes ?i (cart) (speed) (watching ?i)))
        (:process roll :effect (increase (cart) (speed)))
        (:action advance :effect (increase (rover) 2))
        (:action wait :effect ())
        (:action call :parameters (?a - agent) :effect (watching ?a)))

    (define (problem floor)
        (:agents robot maya - agent)
        (:init (= (cart) 12) (= (speed) 1) (= (rover) 0) (watching robot) (watching maya))
        (:goal (and (= (rover) (cart)) (= (@jp ("b[maya]") (cart)) (cart)))))
}

/// What the camera says. Whatever it could not make out is `None`.
struct Report {
    /// The ticks since the last report.
    ticks: usize,
    /// The cart's place and speed.
    cart: Option<(i64, i64)>,
    maya_watches: Option<bool>,
}

const REPORTS: [Report; 4] = [
    Report { ticks: 1, cart: Some((13, 1)), maya_watches: Some(true) },
    Report { ticks: 1, cart: None, maya_watches: Some(false) },
    Report { ticks: 3, cart: None, maya_watches: None },
    Report { ticks: 2, cart: Some((15, -1)), maya_watches: None },
];

/// Where the robot thinks that Maya places the cart, and its plan.
type Decision = (Option<i64>, pjp::Plan<Action>);

fn track() -> Result<Vec<Decision>, pjp::Error> {
    let mut run = floor::problem().start();
    run.forget(Keep::depth(2).window(10))?;
    let take_in = |Report { ticks, cart, maya_watches }| {
        run.sense(ticks, |state| {
            (state.cart, state.speed) = cart.unwrap_or((state.cart, state.speed));
            state.watching[Maya] = maya_watches.unwrap_or(state.watching[Maya]);
        })?;
        let plan = floor::problem().with_history(&run).as_agent(Robot).solve()?;
        Ok((run.believed_by([Robot, Maya]).cart(), plan))
    };
    REPORTS.into_iter().map(take_in).collect()
}

fn main() -> Result<(), pjp::Error> {
    for (believed, plan) in track()? {
        println!("Maya places the cart at {believed:?}, and the plan is {:?}", &*plan);
    }
    Ok(())
}

#[test]
fn the_robot_calls_maya_once_the_cart_has_turned() -> Result<(), pjp::Error> {
    let (beliefs, plans): (Vec<_>, Vec<_>) = track()?.into_iter().unzip();
    assert_eq!(beliefs, [13, 14, 17, 19].map(Some));
    let calls: Vec<_> = plans.iter().map(|plan| plan.contains(&Action::Call(Maya))).collect();
    assert_eq!(calls, [false, false, false, true]);
    main()
}
