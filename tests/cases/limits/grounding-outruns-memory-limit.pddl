; It has a million ground actions.
(define (domain p) (:functions (x)) (:action set :parameters (?n ?m - (integer [0,998])) :precondition (and) :effect (assign (x) ?n)))
(define (problem p) (:agents a) (:ranges (x integer [0,1000000000])) (:init (= (x) 0)) (:goal (= (x) 77)))
