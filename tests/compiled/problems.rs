//! Problems that are changed at run time.

use pjp::{Error, formula};

use crate::g1::Agent::{A, B, C};
use crate::g1::Secret::Sa;
use crate::g1::{self, Action, Variable};
use crate::plan;

#[test]
fn the_initial_state_can_be_set() -> Result<(), Error> {
    let mut state = g1::problem().initial_state();
    state.room[B] = 2;
    let problem = g1::problem().with_initial_state(&state)?;
    assert_eq!(problem.initial_state(), state);
    problem.with_goal(formula!(g1, (believes b (> (said sa) 0)))).assert_shortest(2);
    Ok(())
}

#[test]
fn what_no_action_changes_can_be_set_too() -> Result<(), Error> {
    let mut state = g1::problem().initial_state();
    (state.owns[A][Sa], state.owns[C][Sa]) = (0, 1);
    assert_eq!(g1::problem().with_initial_state(&state)?.solve()?[0], Action::Share(C, Sa));
    Ok(())
}

#[test]
fn a_value_out_of_range_is_named() {
    let refusal = |change: fn(&mut g1::State)| {
        let mut state = g1::problem().initial_state();
        change(&mut state);
        g1::problem().with_initial_state(&state).expect_err("out of range").to_string()
    };
    assert_eq!(
        refusal(|state| state.room[C] = 3),
        "(room c) cannot be 3: its range is integer [1,2]"
    );
    assert_eq!(
        refusal(|state| state.said[Sa] = f64::NAN),
        "(said sa) cannot be none: its range is real [-100000,100000]"
    );
    assert!(refusal(|state| state.talking = i64::MAX).starts_with("(talking) cannot be 9.2"));
}

#[test]
fn coefficients_can_be_set() -> Result<(), Error> {
    let problem = g1::problem().with_coefficients(Variable::Truth(Sa), &[10.0, 5.0])?;
    assert_eq!(
        problem.initial_state().truth.iter().map(|(_, &value)| value).collect::<Vec<_>>(),
        [5.0, 3.0, 3.0]
    );
    let run = problem.after(&plan("share a sa, stop, share a sa, stop"))?;
    assert_eq!(run.believed_by([B]).said(Sa), Some(45.0));

    let refusal = |values: &[f64]| {
        g1::problem()
            .with_coefficients(Variable::Truth(Sa), values)
            .expect_err("refused")
            .to_string()
    };
    assert_eq!(refusal(&[1.0]), "the rule of (truth sa) takes 2 finite coefficient(s)");
    assert_eq!(refusal(&[1.0, f64::INFINITY]), refusal(&[]));
    assert_eq!(
        refusal(&[1.0, 1e6]),
        "(truth sa) cannot be 1000000: its range is real [-100000,100000]"
    );
    Ok(())
}

#[test]
fn planning_goes_on_from_a_lived_history() -> Result<(), Error> {
    let lived = g1::problem().after(&plan("share a sa, stop"))?;
    let problem = g1::problem().with_history(&lived);
    assert_eq!(*problem.assert_shortest(2), [Action::Share(A, Sa), Action::Stop]);

    let Err(Error::Invalid(failure)) = problem.validate(&[Action::Stop]) else {
        panic!("it is valid")
    };
    assert_eq!(failure.step, Some(1));
    Ok(())
}
