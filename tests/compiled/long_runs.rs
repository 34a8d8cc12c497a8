//! Runs that forget, sensors, and saves of a task that has since changed.

use pjp::files::{Loaded, Source};
use pjp::tracking::Keep;
use pjp::{Error, Run, SavedRun, Semantics, Time, Value};

use self::depot::Agent::{Ann, Bob};
use self::depot::{Action, Variable};

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

pjp::domain! {
    (define (domain yard)
        (:semantics forward)
        (:predicates (looking) (lit))
        (:functions (cart) (wrench))
        (:inputs wrench)
        (:visibility (public looking) (hidden lit) (observes ?i (cart) (wrench) (looking)) (witnesses ann (switch) (and)))
        (:process roll :effect (increase (cart) 1))
        (:action turn :effect (not (looking)))
        (:action switch :effect (lit)))
    (define (problem depot) (:agents ann bob) (:init (looking) (= (cart) 0)) (:goal (believes ann (lit))))
}

#[test]
fn what_was_not_read_moves_on_over_any_number_of_ticks() -> Result {
    let mut run = depot::problem().start();
    run.sense(1, |state| state.wrench = Some(3.0))?;
    run.sense(1, |_| ())?;
    run.sense(1, |state| state.looking = false)?;
    run.sense(10, |state| state.wrench = Some(8.0))?;
    let ann = run.believed_by([Ann]);
    assert_eq!((run.time(), ann.cart(), ann.wrench()), (Time(13), Some(13.0), Some(3.0)));
    assert!(matches!(run.sense(0, |_| ()), Err(Error::NoTicks)));
    Ok(())
}

#[test]
fn a_sensed_action_reaches_its_witnesses_and_is_saved() -> Result {
    let mut run = depot::problem().start();
    run.sense_action(3, Action::Switch, |_| ())?;
    let loaded: Run<depot::Task> = postcard::from_bytes(&postcard::to_allocvec(&run)?)?;
    for run in [run, loaded] {
        assert_eq!([Ann, Bob].map(|agent| run.believed_by([agent]).lit()), [Some(true), None]);
    }
    Ok(())
}

#[test]
fn a_rolling_window_keeps_beliefs_and_a_save_of_one_size() -> Result {
    let mut run = depot::problem().after(&[Action::Switch, Action::Turn])?;
    run.forget(Keep::depth(1).window(5))?;
    let mut largest = [0; 2];
    for size in &mut largest {
        for _ in 0..600 {
            run.apply(Action::Turn)?;
            *size = postcard::to_allocvec(&run)?.len().max(*size);
        }
    }
    assert!(largest[1] < largest[0] * 21 / 20, "{largest:?}");
    let loaded: Run<depot::Task> = serde_json::from_str(&serde_json::to_string(&run)?)?;
    let ann = loaded.believed_by([Ann]);
    assert_eq!((ann.lit(), ann.cart()), (Some(true), Some(1202.0)));
    assert!(loaded.as_of(1197).is_some() && loaded.as_of(3).is_none());
    assert!(matches!(loaded.try_believed_by([Ann, Bob]), Err(Error::Forgotten)));
    Ok(())
}

#[test]
fn only_forward_can_forget() -> Result {
    let mut run = crate::g0::problem().start();
    let refused = run.forget(Keep::depth(1));
    assert!(matches!(refused, Err(Error::CannotForget { semantics: Semantics::Pjp, .. })));
    Ok(refused.or_else(|error| error.to_string().contains("forward").then_some(()).ok_or(error))?)
}

#[test]
fn a_save_is_carried_over_to_a_patched_task() -> Result {
    let old = "(define (domain yard) (:semantics forward) (:predicates (looking) (wet)) (:functions (cart) (wrench))
                 (:visibility (public looking wet) (observes ?i (cart) (wrench) (looking)))
                 (:process roll :effect (increase (cart) 1)) (:action turn :effect (and (wet) (not (looking)))))
               (define (problem depot) (:agents ann bob) (:init (looking) (= (cart) 0) (= (wrench) 4)) (:goal (wet)))";
    let old = Loaded::from_sources([Source::new("old", old)])?;
    let text = serde_json::to_string(&old.problem().after(&[old.action("turn")?])?)?;
    let saved: SavedRun = serde_json::from_str(&text)?;
    assert!(depot::problem().restore(&saved).is_err());
    let (run, changes) = depot::problem().carry_over_saved(&saved)?;
    assert_eq!((run.state().lit, run.believed_by([Ann]).wrench()), (false, Some(4.0)));
    let changes = format!("{changes:?}");
    assert!(changes.contains("(wet)") && changes.contains("(lit)"), "{changes}");
    Ok(())
}

#[test]
fn a_program_gives_and_takes_priors() -> Result {
    let problem = depot::problem().with_prior([Bob, Ann], Variable::Lit, true)?;
    let run = problem.start();
    assert_eq!(
        (run.believed_by([Bob, Ann]).lit(), run.believed_by([Bob]).lit()),
        (Some(true), None)
    );
    let run = problem.with_prior([Bob, Ann], Variable::Lit, Value::None)?.start();
    assert_eq!(run.believed_by([Bob, Ann]).lit(), None);
    assert!(depot::problem().with_prior([Bob], Variable::Lit, "maybe").is_err());
    Ok(())
}

#[test]
fn a_filter_keeps_actions_from_a_search() {
    depot::problem().assert_shortest(1);
    let filtered = depot::problem().with_actions(|action| *action != Action::Switch);
    assert_eq!(filtered.actions(), [Action::Turn]);
    assert!(
        filtered
            .search(&pjp::Search::new().max_depth(4))
            .is_ok_and(|outcome| outcome.plan().is_none())
    );
}

#[test]
fn the_first_search_on_a_long_history_pauses_while_it_catches_up() -> Result {
    for witnesses in ["", "(witnesses ?i (look) (and))"] {
        let text = format!("(define (domain d) (:semantics forward) (:predicates (looking)) (:functions (x))
    (:visibility (observes ?i (looking) (x) (looking)) {witnesses}) (:process roll :effect (increase (x) 1))
    (:action look :effect (looking)) (:action turn :effect (not (looking))))
  (define (problem p) (:agents ann bob) (:init (looking) (= (x) 0)) (:goal (believes bob (= (x) 5002))))");
        let task = Loaded::from_sources([Source::new("task", &text)])?;
        let mut run = task.problem().start();
        run.sense(5000, |_| ())?;
        let problem = task.problem().with_history(&run).as_agent(task.agent("ann")?);
        let mut search = problem.begin_search(&pjp::Search::new().max_depth(3));
        for _ in 0..15 {
            assert!(search.run_nodes(1)?.is_none() && search.statistics().generated == 0);
        }
        search.run_nodes(u64::MAX)?;
        assert_eq!(search.best_plan().map(|plan| plan.len()), Some(2));
    }
    Ok(())
}
