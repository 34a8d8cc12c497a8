; The search for a hidden cause tries a picture for every value.
(define (domain dial) (:semantics forward) (:predicates (ring) (look) ) (:functions (x) ) 
  (:uncertain x  )
  (:visibility (public ring look)   (observes ?i (x) (look)) (witnesses ?i (try) (and)))
  (:action try :effect (when (= (x) 7) (ring))) (:action look :effect (look)) )
(define (problem dial) (:agents a b)  (:ranges (x integer [0,1000000000]) ) (:init (= (x) 7)  (believes a (= (x) 5))) (:goal (believes a (= (x) 7))))
