//! Mistakes in formulas.

pjp::domain! {
    (define (domain coin)
      (:types agent place)
      (:functions (peeking ?a - agent) (coin) (clock))
      (:ranges (peeking integer [0,1]) (coin enumerate [heads, tails]))
      (:rules (1st_poly (clock) [1,0]))
      (:visibility (public peeking clock) (observes ?i (coin) (= (peeking ?i) 1)))
      (:action peek
        :parameters (?a - agent)
        :precondition (and
          (< (clok) 9)
          (= (peeking) 0)
          (= (peeking hall) 0)
          (= (peeking anne) 0)
          (= (peeking ?b) 0)
          (< (coin) 9)
          (= (coin) 1)
          (= (coin) tials)
          (not)
          (clock)
          (belives ?a (= (coin) heads))
          (believes hall (= (coin) heads))
          (knows (every ?a ann) (= (coin) heads))
          (forall (?p - place) (= (peeking ?p) 0))
          (= (clock) {limit}))
        :effect (assign (peeking ?a) 1)))
    (define (problem trick)
      (:agents ann - agent)
      (:objects hall - place)
      (:init (assign (peeking ann) 0) (assign (coin) heads))
      (:goal (believes ann (= (coin) heads))))
}

fn main() {}
