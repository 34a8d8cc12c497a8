//! Coin in the Box (Baral, Gelfond, Pontelli and Son). No one knows how the coin lies. Ada is to
//! find out. Ben is to know that she has, but not what she saw, and Cal is to suspect nothing.

pjp::domain! {
    (define (domain coin)
        (:semantics forward)
        (:predicates (tails) (open) (watching ?a - agent) (peeking ?a - agent))
        (:uncertain tails)
        (:momentary peeking)
        (:visibility
            (public watching)
            (observes ?i (open) (peeking ?a) (watching ?i))
            (observes ?i (tails) (peeking ?i)))
        (:action unlock :precondition (watching ada) :effect (open))
        (:action peek :parameters (?a - agent) :precondition (and (open) (watching ?a)) :effect (peeking ?a))
        (:action signal :parameters (?a - agent) :effect (watching ?a))
        (:action distract :parameters (?a - agent) :effect (not (watching ?a))))

    (define (problem secret)
        (:agents ada ben cal)
        (:init (tails) (watching ada) (watching cal))
        (:goal (and (believes ada (tails))
            (believes ben (believes-whether ada (tails)))
            (not (believes-whether ben (tails)))
            (believes cal (not (believes-whether ada (tails)))))))
}

fn main() -> Result<(), pjp::Error> {
    println!("{}", secret::problem().explain(&secret::problem().solve()?)?);
    Ok(())
}

#[test]
fn ada_peeks_while_ben_watches_and_cal_does_not() -> Result<(), pjp::Error> {
    use secret::{Action, Agent};

    let plan = secret::problem().assert_shortest(4);
    assert!(
        plan.contains(&Action::Signal(Agent::Ben)) && plan.contains(&Action::Distract(Agent::Cal))
    );
    assert_eq!(plan.last(), Some(&Action::Peek(Agent::Ada)));
    main()
}
