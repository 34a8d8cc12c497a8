//! The muddy children. Each sees every forehead but their own. Father says that one at least is
//! muddy, and then asks again and again who knows that they are. Silence is news too.

use yard::Action::{Announce, Ask};
use yard::Agent::Ann;

pjp::domain! {
    (define (domain muddy)
        (:semantics forward)
        (:predicates (muddy ?c - agent) (says-so ?c - agent))
        (:uncertain muddy)
        (:momentary says-so)
        (:visibility
            (public says-so)
            (observes ?i (muddy ?c) (!= ?i ?c))
            (witnesses ?i (announce) (ask) (and)))
        // Its witnesses learn that its precondition holds.
        (:action announce :precondition (exists (?c - agent) (muddy ?c)) :effect ())
        (:action ask :effect (forall (?c - agent) (when (believes ?c (muddy ?c)) (says-so ?c)))))

    (define (problem yard)
        (:agents ann ben cat dev)
        (:init (muddy ann) (muddy ben) (muddy cat))
        (:goal (believes ann (muddy ann))))
}

/// What Ann holds possible of her own forehead after `steps`.
fn doubts(steps: &[yard::Action]) -> Result<Vec<Option<bool>>, pjp::Error> {
    let run = yard::problem().after(steps)?;
    Ok(run.possibilities([Ann])?.iter().map(|picture| picture.muddy(Ann)).collect())
}

fn main() -> Result<(), pjp::Error> {
    println!("{}", yard::problem().explain(&yard::problem().solve()?)?);
    println!("after one question Ann may be: {:?}", doubts(&[Announce, Ask])?);
    Ok(())
}

#[test]
fn three_muddy_children_know_after_two_silences() -> Result<(), pjp::Error> {
    assert_eq!(*yard::problem().assert_shortest(3), [Announce, Ask, Ask]);
    assert_eq!(doubts(&[Announce, Ask])?.len(), 2);
    assert_eq!(doubts(&[Announce, Ask, Ask])?, [Some(true)]);
    main()
}
