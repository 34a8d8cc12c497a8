//! The paper's Grapevine: a's secret rises by one at each step. Make c believe that it is 10,
//! while a thinks that c has heard nothing.

pjp::domain!("examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl");

fn main() -> Result<(), pjp::Error> {
    let plan = g4::problem().solve()?;
    println!("{plan}");
    println!("{}", g4::problem().explain(&plan)?);
    Ok(())
}

#[test]
fn c_hears_the_secret_behind_the_back_of_a() -> Result<(), pjp::Error> {
    use g4::Agent::{A, C};
    use g4::Secret::Sa;

    let run = g4::problem().after(&g4::problem().assert_shortest(7))?;
    assert_eq!(run.believed_by([C]).said(Sa), Some(10.0));
    assert_eq!(run.believed_by([A, C]).said(Sa), None);
    main()
}
