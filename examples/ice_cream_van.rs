//! The second-order false-belief story of Perner and Wimmer (1985). John and Mary see the van in
//! the park. Mary goes home for money, and John sees the van leave for the church. On its way the
//! driver tells Mary, which John does not know. Where does John think that Mary will go?

use village::Action::{Drive, Tell, Walk};
use village::Agent::{John, Mary};
use village::{Place, Symbol};

pjp::domain! {
    (define (domain van)
        (:semantics forward)
        (:types agent place)
        (:functions (at ?a - agent) (van) - place)
        (:visibility
            (public at)
            (observes ?i (van) (= (at ?i) (van)))
            // Whoever is with the van sees which way it leaves.
            (witnesses ?i (drive ?p) (= (at ?i) (van))))
        (:action walk :parameters (?a - agent ?p - place) :effect (assign (at ?a) ?p))
        (:action drive :parameters (?p - place) :effect (assign (van) ?p))
        (:action tell :parameters (?a - agent ?p - place)
            :precondition (= (van) ?p)
            :effect (believes ?a (= (van) ?p))))

    (define (problem village)
        (:agents john mary - agent)
        (:objects park church home - place)
        (:init (= (at john) park) (= (at mary) park) (= (van) park))
        (:goal (and (believes mary (= (van) church))
            (believes john (believes mary (= (van) park)))
            (believes john (= (van) church)))))
}

fn story() -> Result<pjp::Run<village::Task>, pjp::Error> {
    village::problem().after(&[
        Walk(Mary, Place::Home),
        Drive(Place::Church),
        Tell(Mary, Place::Church),
    ])
}

fn main() -> Result<(), pjp::Error> {
    let run = story()?;
    println!("Mary believes that the van is at: {:?}", run.believed_by([Mary]).van());
    println!("John believes that she believes:  {:?}", run.believed_by([John, Mary]).van());
    let is_mistaken = run.believed_by([John, Mary]).van() == Some(Symbol::Park);
    println!("John looks for her in the park:   {is_mistaken}");
    print!("The shortest such story is\n{}", village::problem().solve()?);
    Ok(())
}

#[test]
fn john_looks_for_mary_in_the_park() -> Result<(), pjp::Error> {
    let run = story()?;
    let chains = [&[Mary][..], &[John], &[John, Mary]];
    let beliefs = chains.map(|chain| run.believed_by(chain.iter().copied()).van());
    assert_eq!(beliefs, [Symbol::Church, Symbol::Church, Symbol::Park].map(Some));
    main()
}
