//! Telling and expectation. Everyone expects the cake to be in the pantry. Fox has found it in the
//! cellar, and wants Bear to search the attic. Owl takes no one's word.

use burrow::Agent::{Bear, Fox, Owl};
use burrow::{Action, Agent, Room};
use pjp::symbols::Narrow;

pjp::domain! {
    (define (domain cake)
      (:semantics forward)
      (:types agent room)
      (:predicates (credulous ?a - agent))
      (:functions (at ?a - agent) (cake) - room)
      (:visibility
        (public at credulous)
        (observes ?i (cake) (= (at ?i) (cake)))
        (witnesses ?i (say ?to ?r) (= (at ?i) (at ?to))))
      (:action go :parameters (?r - room) :effect (assign (at fox) ?r))
      (:action say :parameters (?to - agent ?r - room)
        :precondition (and (= (at fox) (at ?to)) (!= ?to fox))
        :effect (when (credulous ?to) (believes ?to (= (cake) ?r)))))

    (define (problem burrow)
      (:agents fox bear owl - agent)
      (:objects hall pantry cellar attic - room)
      (:init (= (at fox) cellar) (= (at bear) hall) (= (at owl) hall) (= (cake) cellar) (credulous bear)
             (believes (all fox bear owl) (= (cake) pantry)))
      (:goal (believes fox (believes bear (= (cake) attic)))))
}

/// Where `agent` believes the cake to be after `steps`.
fn believed(agent: Agent, steps: &[Action]) -> Result<Option<Room>, pjp::Error> {
    Ok(burrow::problem().after(steps)?.believed_by([agent]).cake().narrow())
}

fn main() -> Result<(), pjp::Error> {
    let plan = burrow::problem().solve()?;
    println!("{}", burrow::problem().explain(&plan)?);
    let steps = [Action::Go(Room::Hall), Action::Say(Owl, Room::Attic)];
    for agent in [Fox, Bear, Owl] {
        println!("had Fox told Owl, {agent} would believe {:?}", believed(agent, &steps)?);
    }
    Ok(())
}

#[test]
fn only_the_credulous_are_misled() -> Result<(), pjp::Error> {
    let plan = burrow::problem().assert_shortest(2);
    assert_eq!(*plan, [Action::Go(Room::Hall), Action::Say(Bear, Room::Attic)]);
    for (agent, room) in [(Fox, Room::Cellar), (Bear, Room::Attic), (Owl, Room::Pantry)] {
        assert_eq!(believed(agent, &plan)?, Some(room));
    }
    burrow::problem()
        .with_goal(pjp::formula!(burrow, (believes owl (= (cake) attic))))
        .assert_unsolvable();
    main()
}
