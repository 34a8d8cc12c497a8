; A thief and some guards on a floor of 9 by 5 cells. The program adds the guards and `in-sight`.
(define (domain stealth)
  (:semantics forward)
  (:types guard - agent direction)
  (:predicates (noise))
  (:functions (x ?a - agent) (y ?a - agent) (dx ?d - direction) (dy ?d - direction)
              (noise-x) (noise-y) - number
              (turn) - agent)
  (:visibility
    (public dx dy turn noise noise-x noise-y)
    (observes ?i (x ?a) (y ?a) (or (= ?i ?a) (in-sight (- (x ?i) (x ?a)) (- (y ?i) (y ?a)))))
    ; Whoever hears a noise takes it for the thief.
    (infers ?i (x thief) (noise-x) (noise))
    (infers ?i (y thief) (noise-y) (noise)))
  ; The game says whose turn it is, so a guard's plan moves no one else.
  (:action step :parameters (?a - agent ?d - direction)
    :precondition (= (turn) ?a)
    :effect (and (increase (x ?a) (dx ?d)) (increase (y ?a) (dy ?d)) (not (noise))))
  (:action throw :parameters (?d - direction)
    :precondition (= (turn) thief)
    :effect (and (noise) (assign (noise-x) (+ (x thief) (* 4 (dx ?d))))
                         (assign (noise-y) (+ (y thief) (* 4 (dy ?d)))))))

(define (problem floor)
  (:agents thief - agent)
  (:objects n s e w stay - direction)
  (:ranges (x integer [0,8]) (y integer [0,4]) (noise-x integer [0,8]) (noise-y integer [0,4]))
  (:init (= (x thief) 0) (= (y thief) 0) (= (turn) thief)
         (= (dx n) 0) (= (dx s) 0) (= (dx e) 1) (= (dx w) -1) (= (dx stay) 0)
         (= (dy n) -1) (= (dy s) 1) (= (dy e) 0) (= (dy w) 0) (= (dy stay) 0))
  (:goal (and (= (x thief) 8) (= (y thief) 4))))
