//! Mistakes in declarations.

pjp::domain! {
    (define (domain coin)
      (:types agent place)
      (:functions (peeking ?a - agent) (coin) (clock) (coin) (lamp) (dial) (text))
      (:ranges (peeking integer [0,1]) (coin enumerate [heads, tails])
               (dial integer [9,0]) (text string))
      (:rules (1st_poly (clock) [1]) (sin (coin) [1,2,3]) (static (lamp) :predict ransak))
      (:durative-action tick :effect (increase (clock) 1))
      (:visibility (public peeking clock) (observes ?i (coin) (= (peeking ?i) 1)))
      (:action peek
        :parameters (?a - agent)
        :precondition (< (clock) 9)
        :effect (assign (peeking ?a) 1)))
    (define (problem trick)
      (:agents ann - agent)
      (:object hall - place)
      (:init (assign (peeking ann) 0) (assign (coin) heads))
      (:goal (believes ann (= (coin) heads))))
}

fn main() {}
