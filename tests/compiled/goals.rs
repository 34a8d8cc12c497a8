//! Goals as values, groups from slices, and queries that rustfmt has rewritten.

use pjp::{Goal, Truth, formula, goal, term};

use self::hall::{Action, Agent, Task};

pjp::domain! {
    (define (domain hall)
      (:predicates (awake ?a - agent) (door-open))
      (:functions (fuel-level) (stock-2))
      (:visibility (public awake fuel-level stock-2) (observes ?i (door-open) (awake ?i)))
      (:action wake :parameters (?a - agent) :effect (awake ?a))
      (:action open :effect (door-open)))
    (define (problem hall) (:agents ann bob cy) (:init (= (fuel-level) 3) (= (stock-2) 5)) (:goal (door-open)))
}

#[test]
fn goals_are_stored_chosen_combined_and_sent() {
    struct Character {
        goal: Goal<Task>,
    }
    let awake = |agent: Agent| goal!(hall, (awake { agent }));
    let choose = |angry| Character {
        goal: if angry { awake(Agent::Ann) } else { goal!(hall, (believes bob (door-open))) },
    };
    let length = |goal: Goal<Task>| {
        std::thread::spawn(|| hall::problem().with_goal(goal).solve().map(|plan| plan.len()))
            .join()
            .expect("no panic")
    };

    assert_eq!([true, false].map(|angry| length(choose(angry).goal)), [Ok(1), Ok(2)]);
    assert_eq!(length(Goal::all(Agent::ALL.map(awake))), Ok(3));
    assert_eq!(length(choose(false).goal.or(awake(Agent::Cy))), Ok(1));
    assert_eq!(length(Goal::new(pjp::DeclaredGoal::default()).and(awake(Agent::Cy))), Ok(2));
    assert_eq!(length(awake(Agent::Ann).and(!awake(Agent::Ann))), Err(pjp::Error::Unsolvable));
    assert_eq!(
        awake(Agent::Ann).or(!awake(Agent::Bob)).to_string(),
        "(or (awake ann) (not (awake bob)))"
    );
}

#[test]
fn a_group_comes_from_a_slice() {
    for size in 0..=3 {
        let alive = &Agent::ALL[..size];
        let common = formula!(hall, (and(door - open)(believes(common { alive })(door - open))));
        hall::problem().with_goal(common).assert_shortest(size + 1);
    }
    let others = vec![Agent::Bob, Agent::Cy];
    hall::problem()
        .with_goal(formula!(hall, (believes (all ann {&others}) (door-open))))
        .assert_shortest(4);
    let pooled = goal!(hall, (@epi ("db[{others}]") (door-open)));
    assert_eq!(pooled.to_string(), r#"(@epi ("db[bob cy]") (door-open))"#);
    hall::problem().with_goal(pooled).assert_shortest(2);
}

#[test]
fn formatting_changes_no_query() -> Result<(), pjp::Error> {
    let run = hall::problem().after(&[Action::Open])?;
    assert_eq!(run.truth(&formula!(hall, (door - open)))?, Truth::True);
    assert_eq!(run.truth(&formula!(hall, (not(door - open))))?, Truth::False);
    assert_eq!(run.value(&term!(hall, (stock - 2)))?, Some(5.0));
    assert_eq!(run.value(&term!(hall, (-(fuel - level))))?, Some(-3.0));
    assert_eq!(run.value(&term!(hall, (-(fuel - level) - 1)))?, Some(4.0));
    assert_eq!(run.value(&term!(hall, (-fuel - level)))?, Some(-3.0));
    assert_eq!(run.value(&term!(hall, (-1)))?, Some(-1.0));
    Ok(())
}

#[test]
fn a_name_is_put_together_by_macro_rules() {
    macro_rules! rooms {
        ($($n:tt)*) => { pjp::domain! {
            (define (domain d) (:types room) (:predicates (lit ?x - room)) (:action on :parameters (?x - room) :effect (lit ?x)))
            (define (problem p) (:objects $(room-$n $n-side)* - room) (:goal (and $((lit room-$n))*)))
        }};
    }
    rooms!(a b);
    assert_eq!(p::Room::ALL.map(|room| room.to_string()), ["room-a", "a-side", "room-b", "b-side"]);
    p::problem().assert_shortest(2);
}
