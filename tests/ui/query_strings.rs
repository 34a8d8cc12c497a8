//! Mistakes in query strings. Each names the part that is wrong.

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
          (@epi ("+b[ann] +x[ann]") (= (coin) heads))
          (@epi ("+b[ann] -k[an]") (= (coin) heads))
          (@epi ("+b[ann") (= (coin) heads))
          (@epi ("+b[ann,?a]") (= (coin) heads))
          (= (@jp ("-b[ann]") (coin)) heads)
          (= (@jp ("cb[ann,?a]") (coin)) heads)
          (= (@jp (b ann) (coin)) heads))
        :effect (assign (peeking ?a) 1)))
    (define (problem trick)
      (:agents ann - agent)
      (:objects hall - place)
      (:init (assign (peeking ann) 0) (assign (coin) heads))
      (:goal (believes ann (= (coin) heads))))
}

fn main() {}
