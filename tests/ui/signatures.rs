//! Rust code with the wrong signature.

pjp::domain! {
    (define (domain coin)
      (:types agent place)
      (:rust
        (:predictor guess {guess})
        (:rule drift {drift})
        (:term (double ?x) {double})
        (:condition (late ?x) {late}))
      (:functions (peeking ?a - agent) (coin) (clock))
      (:ranges (peeking integer [0,1]) (coin enumerate [heads, tails]))
      (:rules (1st_poly (clock) [1,0]))
      (:visibility (public peeking clock) (observes ?i (coin) (= (peeking ?i) 1)))
      (:action peek
        :parameters (?a - agent)
        :precondition (< (clock) 9)
        :effect (assign (peeking ?a) 1)))
    (define (problem trick)
      (:agents ann - agent)
      (:objects hall - place)
      (:init (assign (peeking ann) 0) (assign (coin) heads))
      (:goal (believes ann (= (coin) heads))))
}

fn guess(_: &[pjp::Observation]) -> f64 {
    0.0
}

fn drift(_: &[f64], time: usize) -> f64 {
    time as f64
}

fn double(x: i32) -> f64 {
    f64::from(2 * x)
}

fn late(x: f64) -> f64 {
    x
}

fn main() {}
