//! Generated tasks in which agents move unseen.

use std::fmt::Write as _;

use fastrand::Rng;

/// Each task of the family with its name.
pub fn unseen() -> impl Iterator<Item = (String, String)> {
    let thefts = [(8, 1), (16, 1), (32, 1), (12, 2), (12, 4), (24, 4)].map(|(side, guards)| {
        (format!("theft, {side} by {side}, guards: {guards}"), theft(side, guards, true))
    });
    let secrets =
        [(2, 2), (3, 2), (4, 2), (5, 2), (6, 2), (3, 3), (3, 4)].map(|(agents, depth)| {
            (format!("secret, {agents} agents, depth {depth}"), secret(agents, depth))
        });
    thefts.into_iter().chain(secrets)
}

/// A thief fetches a gem from the far corner and gets away, with no guard aware of where she is.
/// The guards pace rows that are drawn at random. Their motion is a process, or else a part of
/// each action.
pub fn theft(side: usize, guards: usize, by_process: bool) -> String {
    let (random, wall) = (&mut Rng::with_seed((side * 10 + guards) as u64), side - 1);
    let (mut names, mut init, mut unseen) = (String::new(), String::new(), String::new());
    for guard in 0..guards {
        let (x, y) = (
            random.usize(1..wall - 2),
            if guard == 0 { wall - 1 } else { random.usize(2..wall - 2) },
        );
        let _ = write!(names, " g{guard}");
        let _ = write!(
            init,
            "(= (x g{guard}) {x}) (= (y g{guard}) {y}) (= (pace g{guard}) 1) (= (sight g{guard}) 1)"
        );
        let _ = write!(unseen, r#"(= (@jp ("b[g{guard}]") (x thief)) jp.none)"#);
    }
    let at_wall = |x: &str| format!("(or (= {x} 0) (= {x} {wall}))");
    let (step, turn) = ("(increase (x ?g) (pace ?g))", "(assign (pace ?g) (- (pace ?g)))");
    let (motion, in_action) = if by_process {
        let turning = at_wall("(x ?g)");
        (
            format!(
                "(:process walk :parameters (?g - guard) :effect {step}) (:event turn :parameters (?g - guard) :precondition {turning} :effect {turn})"
            ),
            String::new(),
        )
    } else {
        (
            String::new(),
            format!(
                "(forall (?g - guard) (and {step} (when {} {turn})))",
                at_wall("(+ (x ?g) (pace ?g))")
            ),
        )
    };
    let moves = [
        ("east", "increase (x"),
        ("west", "decrease (x"),
        ("north", "increase (y"),
        ("south", "decrease (y"),
    ];
    let moves = moves
        .map(|(name, change)| {
            format!("(:action {name} :effect (and ({change} thief) 1) {in_action}))")
        })
        .concat();
    format!(
        "(define (domain floor) (:types guard - agent) (:predicates (gem))
           (:functions (x ?a - agent) (y ?a - agent) (pace ?g - guard) (sight ?a - agent))
           (:derived (near ?i - agent ?a - agent) (<= (max (abs (- (x ?i) (x ?a))) (abs (- (y ?i) (y ?a)))) (sight ?i)))
           (:visibility (public sight) (observes ?i (x ?a) (y ?a) (pace ?a) (or (= ?i ?a) (near ?i ?a)))
             (observes ?i (gem) (>= (+ (min (x ?i) (y ?i)) (sight ?i)) {wall})))
           {motion} {moves} (:action wait :effect (and {in_action}))
           (:action take :precondition (and (gem) (= (x thief) {wall}) (= (y thief) {wall})) :effect (and (not (gem)) {in_action})))
         (define (problem theft) (:agents thief - agent {names} - guard)
           (:ranges (x integer [0,{wall}]) (y integer [0,{wall}]) (pace integer [-1,1]))
           (:init (gem) (= (x thief) 0) (= (y thief) 0) (= (sight thief) 2) {init})
           (:goal (and (not (gem)) (= (y thief) {}) (believes thief (believes g0 (gem))) {unseen})))",
        wall - 3
    )
}

/// In a corridor of four rooms, a0 knows that the coin shows 1, and believes that a chain of others
/// believes that it shows 0.
fn secret(agents: usize, depth: usize) -> String {
    let names: Vec<_> = (0..agents).map(|agent| format!("a{agent}")).collect();
    let places: Vec<_> = names
        .iter()
        .zip([0, 1].into_iter().cycle())
        .map(|(name, room)| format!("(= (at {name}) {room})"))
        .collect();
    let chain = |first: usize| {
        (0..depth - 1).rfold("(= (coin) 0)".to_owned(), |inner, link| {
            format!("(believes a{} {inner})", (first + link) % agents)
        })
    };
    format!(
        "(define (domain corridor) (:functions (at ?a - agent) (coin))
           (:visibility (observes ?i (at ?a) (or (= ?i ?a) (= (at ?i) (at ?a)))) (observes ?i (coin) (= (at ?i) 3)))
           (:action on :parameters (?a - agent) :effect (increase (at ?a) 1))
           (:action back :parameters (?a - agent) :effect (decrease (at ?a) 1))
           (:action flip :parameters (?a - agent) :precondition (= (at ?a) 3) :effect (assign (coin) (- 1 (coin)))))
         (define (problem secret) (:agents {}) (:ranges (at integer [0,3]) (coin integer [0,1])) (:init (= (coin) 0) {})
           (:goal (believes a0 (and (= (coin) 1) {}))))",
        names.join(" "),
        places.concat(),
        (1..agents).map(chain).collect::<String>()
    )
}
