(define (domain d) (:predicates (p) (q)) (:action a :precondition (q) :effect (p)))
(define (problem p) (:domain d)
  (:init ; this is how a chat marks code (like this)
    ; doors (open) ```
    (q))
  (:goal (p)))
