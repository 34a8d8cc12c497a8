//! An error about a formula's type points at the formula.

pjp::domain! {
    (define (domain d) (:predicates (awake ?a - agent)) (:action wake :parameters (?a - agent) :effect (awake ?a)))
    (define (problem p) (:agents ann bob) (:goal (awake ann)))
}

macro_rules! glued {
    ($a:ident $b:ident) => { pjp::domain!((define (domain d)) (define (problem q) (:objects $a$b) (:goal (and)))); };
}
glued!(left wing);

fn main() {
    let _ = if true { pjp::formula!(p, (awake ann)) } else { pjp::formula!(p, (awake bob)) };
}
