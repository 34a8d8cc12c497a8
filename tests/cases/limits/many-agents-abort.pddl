; The possibilities of twenty children do not fit in 1 GiB.
(define (domain muddy)
  (:semantics forward)
  (:predicates (muddy ?c - agent) (steps-up ?c - agent))
  (:uncertain muddy)
  (:momentary steps-up)
  (:visibility (public steps-up) (observes ?i (muddy ?c) (!= ?i ?c)) (witnesses ?i (announce) (ask) (and)))
  (:action announce :precondition (exists (?c - agent) (muddy ?c)) :effect ())
  (:action ask :effect (forall (?c - agent) (when (believes ?c (muddy ?c)) (steps-up ?c)))))

(define (problem yard)
  (:agents c0 c1 c2 c3 c4 c5 c6 c7 c8 c9 c10 c11 c12 c13 c14 c15 c16 c17 c18 c19)
  (:init (muddy c0) (muddy c1) (muddy c2) (muddy c3) (muddy c4) (muddy c5) (muddy c6) (muddy c7) (muddy c8) (muddy c9))
  (:goal (forall (?c - agent) (believes-whether ?c (muddy ?c)))))
