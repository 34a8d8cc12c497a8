//! One mistake is one error, however the module is used.

pjp::domain! {
    (define (domain coin)
      (:types agent place)
      (:functions (peeking ?a - agent) (coin) (clock))
      (:ranges (peeking integer [0,1]) (coin enumerate [heads, tails]))
      (:rules (1st_poly (clock) [1,0]))
      (:visibility (public peeking clock) (observes ?i (coin) (= (peeking ?i) 1)))
      (:action peek
        :parameters (?a - agnet)
        :precondition (< (clock) 9)
        :effect (assign (peeking ?a) 1)))
    (define (problem trick)
      (:agents ann - agent)
      (:objects hall - place)
      (:init (assign (peeking ann) 0) (assign (coin) heads))
      (:goal (believes ann (= (coin) heads))))
}

// None of this may add an error of its own.
use trick::{Action, Agent};

fn main() {
    let goal = pjp::formula!(trick, (knows ann (= (coin) heads)));
    let plan = trick::problem().with_goal(goal).solve().unwrap();
    assert_eq!(plan[0], Action::Peek(Agent::Ann));
}
