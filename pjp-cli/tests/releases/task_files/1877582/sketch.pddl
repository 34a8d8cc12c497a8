A problem has this shape:
(define (problem name) ...)

```pddl
(define (domain d) (:predicates (p)) (:action a :effect (p)))
(define (problem p) (:domain d) (:goal (p)))
```
