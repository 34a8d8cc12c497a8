//! `formula!` and `term!`.

use pjp::{Error, Truth, formula, term};

use crate::g1::{self, Agent, Secret};
use crate::{EXAMPLE_1, plan};

pjp::domain!("examples/marble/domain.pddl", "examples/marble/surprise.pddl");

#[test]
fn a_formula_takes_agents_objects_and_numbers() -> Result<(), Error> {
    let run = g1::problem().after(&plan(EXAMPLE_1))?;
    let believes = |who: Agent, secret: Secret, value: u8| formula!(crate::g1, (believes {who} (= (said {secret}) {value})));
    assert_eq!(run.truth(&believes(Agent::C, Secret::Sa, 10))?, Truth::True);
    assert_eq!(run.truth(&believes(Agent::B, Secret::Sa, 10))?, Truth::False);
    assert_eq!(run.truth(&believes(Agent::B, Secret::Sb, 10))?, Truth::Unknown);

    let (speaker, limit) = (Agent::A, 7.5);
    let others = formula!(g1, (forall (?x - agent) (imply (!= ?x {speaker}) (believes ?x (> (said sa) {limit - 1.0})))));
    assert_eq!(run.truth(&others)?, Truth::True);
    assert_eq!(
        run.value(&term!(g1, (count (?x - agent) (believes ?x (< (said sa) {limit})))))?,
        Some(2.0)
    );
    Ok(())
}

#[test]
fn a_term_has_the_type_of_its_value() -> Result<(), Error> {
    use surprise::{Agent, Place, Symbol};

    let run = surprise::problem().after(&plan("close, walk sally, put box"))?;
    let (who, place) = (Agent::Sally, Place::Basket);
    assert_eq!(run.value(&term!(surprise, (@jp ("b[{who}]") (marble))))?, Some(Symbol::Basket));
    assert_eq!(run.value(&term!(surprise, (@jp ("s[{who}]") (marble))))?, None);
    assert_eq!(
        run.value(&term!(surprise, (believes {who} (= (marble) {place}))))?,
        Some(Truth::True)
    );
    assert_eq!(
        run.truth(&formula!(surprise, (= (@epi ("k[anne]") (= (marble) "box")) {true})))?,
        Truth::True
    );
    Ok(())
}

#[test]
fn a_formula_is_a_goal() {
    for (value, steps) in [(4, 1), (2, 1), (7, 4), (8, 4)] {
        g1::problem()
            .with_goal(formula!(g1, (believes b (= (said sa) {value}))))
            .assert_shortest(steps);
    }
}

#[test]
fn a_failure_shows_the_rust_values() {
    let (who, value) = (Agent::C, 99);
    let goal = formula!(g1, (= (@jp ("b[{who}]") (said sa)) {value}));
    let Err(Error::Invalid(failure)) = g1::problem().with_goal(goal).validate(&[]) else {
        panic!("it is valid")
    };
    assert_eq!(failure.condition, r#"(= (@jp ("b[c]") (said sa)) 99)"#);
}
