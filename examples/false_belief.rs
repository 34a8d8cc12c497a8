//! The false-belief test. Sally leaves her marble in the basket and goes out. Anne moves it to the
//! box. Where will Sally look, and where does Anne expect her to?

use surprise::Action::{Close, Put, Search, Walk};
use surprise::Agent::{Anne, Sally};
use surprise::{Action, Place};

pjp::domain!("examples/marble/domain.pddl", "examples/marble/surprise.pddl");

const STORY: [Action; 5] = [Close, Walk(Sally), Put(Place::Box), Close, Walk(Sally)];

fn main() -> Result<(), pjp::Error> {
    let mut run = surprise::problem().after(&STORY)?;
    println!("The marble is in the {}.", run.state().marble);
    println!("Sally believes: {:?}", run.believed_by([Sally]).marble());
    println!("Anne believes that Sally believes: {:?}", run.believed_by([Anne, Sally]).marble());

    run.apply(Search(Sally, Place::Basket))?;
    println!(
        "After looking in the basket, Sally believes: {:?}",
        run.believed_by([Sally]).marble()
    );
    Ok(())
}

#[test]
fn sally_looks_where_she_left_it() -> Result<(), pjp::Error> {
    let mut run = surprise::problem().after(&STORY)?;
    assert_eq!(run.believed_by([Anne, Sally]).marble(), Some(surprise::Symbol::Basket));
    assert!(run.apply(Search(Sally, Place::Box)).is_err());
    run.apply(Search(Sally, Place::Basket))?;
    assert_eq!(run.believed_by([Sally]).marble(), None);
    main()
}
