//! Limits, progress, cancellation and threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use pjp::files::Loaded;
use pjp::{Cancel, Error, Limit, Search, Status, Strategy, formula};

use crate::{g1, g4};

const STRATEGIES: [Strategy; 3] = [Strategy::Optimal, Strategy::Bfs, Strategy::Fast];

/// A goal with no plan and no end of situations to try.
fn endless() -> pjp::Problem<g1::Task, impl pjp::Formula<g1::Task>> {
    g1::problem().with_goal(
        formula!(g1, (and (believes b (= (said sa) 0.123)) (believes b (= (said sa) 0.5)))),
    )
}

#[test]
fn every_limit_stops_every_search() -> Result<(), Error> {
    let cancelled = Cancel::new();
    cancelled.cancel();
    for search in STRATEGIES.map(|strategy| Search::new().strategy(strategy)) {
        let stop = |search: Search| endless().search(&search).map(|outcome| outcome.status);
        assert_eq!(
            stop(search.clone().time_limit(Duration::from_millis(5)))?,
            Status::Stopped(Limit::Time)
        );
        assert_eq!(stop(search.clone().memory_limit(200_000))?, Status::Stopped(Limit::Memory));
        assert_eq!(stop(search.cancel_with(&cancelled))?, Status::Stopped(Limit::Cancelled));
    }
    Ok(())
}

#[test]
fn a_depth_limit_is_not_a_proof() -> Result<(), Error> {
    for strategy in STRATEGIES {
        let outcome = g4::problem().search(&Search::new().strategy(strategy).max_depth(3))?;
        assert_eq!(
            (&outcome.status, outcome.statistics.lower_bound),
            (&Status::Stopped(Limit::Depth), 4)
        );
        assert!(
            g1::problem().search(&Search::new().strategy(strategy).max_depth(4))?.plan().is_some()
        );
    }
    Ok(())
}

#[test]
fn progress_is_reported_and_can_cancel() -> Result<(), Error> {
    let (cancel, reported) = (Cancel::new(), Arc::new(AtomicU64::new(0)));
    let search = Search::new().cancel_with(&cancel).on_progress({
        let reported = Arc::clone(&reported);
        move |statistics| {
            reported.store(statistics.generated, Ordering::Relaxed);
            cancel.cancel();
        }
    });
    let outcome = endless().search(&search)?;
    assert_eq!(outcome.status, Status::Stopped(Limit::Cancelled));
    assert!((1..=outcome.statistics.generated).contains(&reported.load(Ordering::Relaxed)));
    Ok(())
}

#[test]
fn the_plan_and_the_counts_do_not_depend_on_the_threads() -> Result<(), Box<dyn std::error::Error>>
{
    let relay = Loaded::from_files([
        "examples/grapevine/domain.pddl",
        "examples/grapevine/relay-line-8.pddl",
    ])?;
    let result = |threads| {
        let outcome = relay.problem().search(&Search::new().threads(threads))?;
        Ok::<_, Error>((outcome.statistics.generated, outcome.into_plan()?))
    };
    let alone = result(1)?;
    assert_eq!((alone.1.len(), &alone), (10, &result(5)?));

    let plain = |threads| {
        crate::g6::problem()
            .search(&Search::new().strategy(Strategy::Bfs).threads(threads))?
            .into_plan()
    };
    assert_eq!(plain(1)?, plain(3)?);
    Ok(())
}

#[test]
fn a_common_belief_that_is_always_false_can_be_denied() {
    pjp::domain! {
        (define (domain d) (:functions (fixed) (gauge)) (:rules (1st_poly (gauge) [2,1]))
          (:visibility (public fixed) (observes ?i (gauge) (> (gauge) 2)))
          (:action wait :effect ()))
        (define (problem denied) (:agents a b) (:init (= (fixed) 2))
          (:goal (and (believes a (= (gauge) 5)) (not (believes (common a b) (= (fixed) 1))))))
    }
    denied::problem().assert_shortest(2);
}

#[test]
fn hearsay_keeps_a_belief_about_a_target_that_has_no_value() -> Result<(), pjp::Error> {
    pjp::domain! {
        (define (domain d) (:functions (dial)) (:ranges (dial enumerate [x, y]))
          (:visibility (observes ?i (dial) (= (dial) x)))
          (:action recall :effect (assign (dial) (@jp ("b[a]") (dial)))))
        (define (problem lost) (:agents a) (:goal (believes a (= (dial) x))))
    }
    let mut run = lost::problem().start();
    for dial in [Some(lost::Symbol::X), None] {
        run.observe(&lost::State { dial })?;
    }
    lost::problem().with_history(&run).assert_shortest(1);
    Ok(())
}

#[test]
fn a_paused_search_moves_between_threads_and_its_clock_stands_still() -> Result<(), pjp::Error> {
    let mut search = crate::g4::problem().begin_search(&pjp::Search::new());
    assert!(search.run_nodes(50)?.is_none() && search.best_plan().is_none());
    let before = search.statistics();
    std::thread::sleep(std::time::Duration::from_millis(5));
    assert_eq!(search.statistics(), before);
    let ended = std::thread::spawn(move || {
        search.run_for(std::time::Duration::MAX).map(Option::<&_>::cloned)
    })
    .join();
    assert_eq!(
        ended.expect("no panic")?.map(pjp::Outcome::into_plan),
        Some(crate::g4::problem().solve())
    );
    Ok(())
}

#[test]
fn a_seed_fixes_the_first_plan_and_others_give_others() -> Result<(), pjp::Error> {
    let goal = pjp::formula!(crate::g4, (forall (?a - agent) (= (room ?a) 2)));
    let problem = crate::g4::problem().with_goal(goal);
    let first = |seed| {
        problem
            .search(&pjp::Search::new().strategy(pjp::Strategy::Fast).first().seed(seed))?
            .into_plan()
    };
    let plans = (0..8).map(first).collect::<Result<Vec<_>, _>>()?;
    assert_eq!(plans[3], first(3)?);
    assert!(plans.iter().any(|plan| *plan != plans[0]));
    Ok(())
}
