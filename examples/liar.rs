//! Testimony and expectation. Everyone expects the cake to be in the pantry. Fox has found it in the
//! cellar, and wants Bear to search the attic. Owl takes no one's word.

use burrow::Agent::{Bear, Fox, Owl};
use burrow::{Action, Room, Symbol};

pjp::domain! {
    (define (domain cake)
      (:semantics forward)
      (:types agent room)
      (:predicates (credulous ?a - agent))
      (:functions (at ?a - agent) (cake) (claim ?to - agent) - room)
      (:momentary claim)
      (:visibility
        (public at credulous)
        (observes ?i (cake) (= (at ?i) (cake)))
        (observes ?i (claim ?to) (= (at ?i) (at ?to)))
        (infers ?i (cake) (claim ?i) (credulous ?i)))
      (:action go :parameters (?r - room) :effect (assign (at fox) ?r))
      (:action say :parameters (?to - agent ?r - room)
        :precondition (and (= (at fox) (at ?to)) (!= ?to fox))
        :effect (assign (claim ?to) ?r)))

    (define (problem burrow)
      (:agents fox bear owl - agent)
      (:objects hall pantry cellar attic - room)
      (:init (= (at fox) cellar) (= (at bear) hall) (= (at owl) hall) (= (cake) cellar) (credulous bear)
             (believes (all fox bear owl) (= (cake) pantry)))
      (:goal (believes fox (believes bear (= (cake) attic)))))
}

fn main() -> Result<(), pjp::Error> {
    let plan = burrow::problem().solve()?;
    println!("{}", burrow::problem().explain(&plan)?);
    let run = burrow::problem().after(&[Action::Go(Room::Hall), Action::Say(Owl, Room::Attic)])?;
    for agent in [Fox, Bear, Owl] {
        let believed = run.believed_by([agent]).cake().as_ref().map(Symbol::to_string);
        println!("had Fox told Owl, {agent} would believe {believed:?}");
    }
    Ok(())
}

#[test]
fn only_the_credulous_are_misled() -> Result<(), pjp::Error> {
    let plan = burrow::problem().assert_shortest(2);
    assert_eq!(*plan, [Action::Go(Room::Hall), Action::Say(Bear, Room::Attic)]);
    let run = burrow::problem().after(&plan)?;
    let beliefs = [Fox, Bear, Owl].map(|agent| run.believed_by([agent]).cake());
    assert_eq!(beliefs, [Symbol::Cellar, Symbol::Attic, Symbol::Pantry].map(Some));
    burrow::problem()
        .with_goal(pjp::formula!(burrow, (believes owl (= (cake) attic))))
        .assert_unsolvable();
    main()
}
