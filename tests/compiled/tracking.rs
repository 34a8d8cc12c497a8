//! Runs that are fed actions and states.

use pjp::{Error, Semantics, Time};

use crate::g1::Agent::{A, B, C};
use crate::g1::Secret::Sa;
use crate::g1::{self, Action};
use crate::{EXAMPLE_1, plan, rounded};

pjp::domain! {
    (define (domain track)
      (:types agent)
      (:predicates (watching ?a - agent))
      (:functions (cart) (report))
      (:rules (1st_poly (cart) [2,0]))
      (:visibility (public watching report) (observes ?i (cart) (watching ?i)))
      (:action look :parameters (?a - agent) :effect (watching ?a))
      (:action turn :parameters (?a - agent) :effect (not (watching ?a)))
      (:action tell :parameters (?a - agent) :effect (assign (report) (@jp ("b[?a]") (cart)))))
    (define (problem yard) (:agents a b - agent) (:init (watching a) (= (report) 0)) (:goal (and)))
}

#[test]
fn the_past_can_be_asked_as_it_stood_or_with_hindsight() -> Result<(), Error> {
    let run = g1::problem().after(&plan(EXAMPLE_1))?;
    let of_b =
        |moment: Option<pjp::Moment<'_, g1::Task>>| rounded(moment?.believed_by([B]).said(Sa));
    assert_eq!((of_b(run.as_of(4)), of_b(run.looking_back_at(4))), (Some(7.0), Some(6.33)));
    assert_eq!((of_b(run.as_of(0)), of_b(run.looking_back_at(0))), (None, Some(3.0)));
    assert_eq!(run.as_of(4).map(|moment| moment.state().truth[Sa]), Some(7.0));
    assert!(run.as_of(8).is_none() && run.looking_back_at(8).is_none());
    Ok(())
}

#[test]
fn states_give_the_beliefs_that_actions_do() -> Result<(), Error> {
    let (mut acted, mut observed) = (g1::problem().start(), g1::problem().start());
    for action in plan::<Action>(EXAMPLE_1) {
        acted.apply(action)?;
        observed.observe(&acted.state())?;
        assert_eq!(observed.believed_by([A, C]).said(Sa), acted.believed_by([A, C]).said(Sa));
    }
    assert_eq!(observed.time(), Time(7));
    Ok(())
}

#[test]
fn a_refused_step_leaves_the_run_as_it_was() {
    let mut run = g1::problem().start();
    let mut state = run.state();
    state.room[A] = 7;
    assert!(matches!(run.observe(&state), Err(Error::OutOfRange { .. })));
    assert!(matches!(run.apply(Action::Stop), Err(Error::Invalid(_))));
    assert_eq!((run.time(), run.state()), (Time(0), g1::problem().initial_state()));
}

#[test]
fn an_old_sighting_still_counts_after_many_steps() -> Result<(), Error> {
    use yard::Action::{Look, Tell, Turn};
    use yard::Agent::{A, B};

    for (semantics, expected) in [(Semantics::Pjp, 40_006.0), (Semantics::Jp, 4.0)] {
        let mut run =
            yard::problem().with_semantics(semantics).after(&[Look(B), Look(B), Turn(B)])?;
        for _ in 0..20_000 {
            run.apply(Tell(B))?;
        }
        assert_eq!(
            (run.state().report, run.believed_by([A, B, A]).cart()),
            (expected, Some(expected))
        );
    }
    Ok(())
}

#[test]
fn beliefs_nest_to_any_depth() -> Result<(), Error> {
    let run = g1::problem().after(&plan("share a sa, stop, share a sa, stop"))?;
    assert_eq!(run.believed_by([A, B].into_iter().cycle().take(5_000)).said(Sa), Some(7.0));
    Ok(())
}

#[test]
fn problems_and_runs_can_be_shared_between_threads() {
    let run = g1::problem().after(&plan(EXAMPLE_1)).expect("it applies");
    let believed = std::thread::scope(|scope| scope.spawn(|| run.believed_by([C]).said(Sa)).join());
    assert_eq!(believed.ok(), Some(Some(10.0)));
}
