//! Mistakes in formulas outside the domain.

pjp::domain! {
    (define (domain coin)
      (:types agent place)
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

fn main() {
    let run = trick::problem().start();
    let _ = run.truth(&pjp::formula!(trick, (believes bob (= (coin) haeds))));
    let _ = run.truth(&pjp::formula!(trick, (believes {trick::Place::Hall} (< (clock) {"nine"}))));
    let _ = run.value(&pjp::term!(trick, (clock) (coin)));
}
