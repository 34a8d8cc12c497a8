//! Live tracking. Sensors report where a cart is. A robot plans to catch up with it, and to make
//! sure that its colleague Maya, who has looked away, knows where it is. When the cart turns round,
//! the robot plans again.

use floor::{Action, Agent, Variable};

pjp::domain! {
    (define (domain warehouse)
      (:types agent)
      (:predicates (watching ?a - agent))
      (:functions (cart) (rover))
      (:ranges (cart integer [0,40]) (rover integer [0,40]))
      (:rules (1st_poly (cart) [1,12]))
      (:visibility (public watching rover) (observes ?i (cart) (watching ?i)))
      (:action advance :effect (increase (rover) 2))
      (:action wait :effect ())
      (:action call :parameters (?a - agent) :effect (watching ?a)))

    (define (problem floor)
      (:agents robot maya - agent)
      (:init (= (rover) 0) (watching robot) (watching maya))
      (:goal (and (= (rover) (cart)) (= (@jp ("b[robot] b[maya]") (cart)) (cart)))))
}

/// What the sensors report: the cart's position, and whether Maya has turned away by then.
fn sense(time: usize) -> (i64, bool) {
    ([12, 13, 14, 15, 14, 13, 12, 11, 10][time], time == 2)
}

/// Acts until the goal is reached, and gives each plan that it made.
fn chase() -> Result<Vec<Vec<Action>>, pjp::Error> {
    let (mut problem, mut run) = (floor::problem(), floor::problem().start());
    let mut plans = vec![Vec::from(problem.solve()?)];
    let mut ahead = plans[0].clone();
    while !ahead.is_empty() {
        // The action says what the robot does, and the sensors say what else has happened.
        let action = ahead.remove(0);
        let mut state = problem.clone().with_history(&run).after(&[action])?.state();
        let (time, expected) = (run.time().0 + 1, state.cart);
        let (position, turns_away) = sense(time);
        let speed = (position - run.state().cart) as f64;
        state.cart = position;
        state.watching[Agent::Maya] &= !turns_away;
        run.observe(&state)?;
        let believed = run.believed_by([Agent::Robot, Agent::Maya]).cart();
        println!("time {time}: {action}; the cart is at {position}, and Maya thinks {believed:?}");

        if position != expected {
            problem = problem.with_coefficients(
                Variable::Cart,
                &[speed, position as f64 - speed * time as f64],
            )?;
            ahead = problem.clone().with_history(&run).solve()?.into();
            println!("the cart has changed course, so the plan is now {ahead:?}");
            plans.push(ahead.clone());
        }
    }
    Ok(plans)
}

fn main() -> Result<(), pjp::Error> {
    chase().map(drop)
}

#[test]
fn the_robot_plans_again_when_the_cart_turns() -> Result<(), pjp::Error> {
    let plans = chase()?;
    assert_eq!(plans[0], [Action::Advance; 12]);
    assert_eq!(plans.len(), 2);
    assert!(plans[1].contains(&Action::Call(Agent::Maya)) && plans[1].len() == 4);
    main()
}
