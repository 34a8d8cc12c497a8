//! Agents with wants in compiled tasks: stories, motives and reasons.

use pjp::files::{Loaded, Source};
use pjp::tracking::Keep;
use pjp::{Error, Limit, Search, Strategy};

use self::sally::Action::{ComeIn, Move, Open};
use self::sally::Agent::{Anne, Sally};
use self::sally::Spot::{Basket, Box as TheBox};

pjp::domain!("examples/sally.pddl");
pjp::domain!("examples/lure.pddl");
pjp::domain!("examples/truck.pddl");
pjp::domain!("tests/cases/wants/haggle.pddl");
pjp::domain!("tests/cases/wants/two-errands.pddl");

#[test]
fn each_search_of_both_back_ends_tells_the_same_story() -> Result<(), Box<dyn std::error::Error>> {
    let loaded = Loaded::from_sources([Source::open("examples/sally.pddl")?])?;
    for strategy in [Strategy::Optimal, Strategy::Bfs, Strategy::Fast] {
        let search = Search::new().strategy(strategy);
        let story = sally::problem().search(&search)?.into_plan()?;
        assert_eq!(story[..3], [Move(Basket, TheBox), ComeIn, Open(Basket)]);
        assert_eq!(story.to_string(), loaded.problem().search(&search)?.into_plan()?.to_string());
    }
    lure::problem().assert_shortest(3);
    assert_eq!(*truck::problem().assert_shortest(2), [truck::Action::Signal, truck::Action::Brake]);
    assert_eq!(two_errands::problem().best_plans(&Search::new(), 9)?.plans.len(), 2);
    Ok(())
}

#[test]
fn a_step_out_of_character_is_named_with_what_its_actor_would_rather_do() {
    let Err(Error::Invalid(failure)) =
        sally::problem().validate(&[Move(Basket, TheBox), ComeIn, Open(TheBox)])
    else {
        panic!("she cannot know")
    };
    assert_eq!((failure.step, failure.unmotivated.as_deref()), (Some(3), Some("sally")));
    assert_eq!(failure.rather[0].reason, ["open basket", "take"]);
    assert!(sally::problem().after(&[Move(Basket, TheBox), ComeIn, Open(TheBox)]).is_ok());
}

#[test]
fn an_explanation_gives_each_reason_with_its_false_belief() -> Result<(), Error> {
    let explanation = sally::problem().explain(&sally::problem().solve()?)?;
    assert_eq!(
        explanation.motives[3][0].to_string(),
        "sally does (open basket), counting on (take), for (found): a gain of 1. This rests on the false belief that (marble) = basket."
    );
    assert!(explanation.motives[4][0].false_beliefs.is_empty());
    Ok(())
}

#[test]
fn the_agent_who_plans_needs_no_motive_and_the_others_do() -> Result<(), Error> {
    let moved = sally::problem().after(&[Move(Basket, TheBox)])?;
    let back =
        sally::problem().with_history(&moved).with_goal(pjp::formula!(sally, (= (marble) basket)));
    let advice = back.search(&Search::new())?.advice.unwrap_or_default();
    assert!(advice.contains("anne has no motive for its step 1, (move box basket)"), "{advice}");
    back.clone().as_agent(Anne).assert_shortest(1);
    back.as_agent(Anne)
        .with_actions(|action| !matches!(action, Move(..)))
        .with_goal(pjp::formula!(sally, (and (opened box) (not (opened basket)))))
        .assert_unsolvable();
    Ok(())
}

#[test]
fn a_run_that_forgets_needs_chains_as_deep_as_its_agents_think() -> Result<(), Error> {
    let after = |depth| {
        let mut run = sally::problem().after(&[Move(Basket, TheBox)])?;
        run.forget(Keep::depth(depth).window(0))?;
        run.apply(ComeIn)?;
        Ok::<_, Error>(run)
    };
    assert_eq!(after(3)?.motives(Sally)?[0].action, Open(Basket));
    assert_eq!(after(4)?.expected_motives([Anne], Sally)?[0].action, Open(Basket));
    assert_eq!(after(2)?.motives(Sally), Err(Error::Forgotten));
    Ok(())
}

#[test]
fn limits_and_slices_hold_for_stories() -> Result<(), Error> {
    assert_eq!(
        sally::problem().search(&Search::new().max_depth(4))?.status,
        pjp::Status::Stopped(Limit::Depth)
    );
    let mut search = sally::problem().begin_search(&Search::new());
    while search.run_nodes(1)?.is_none() {}
    assert_eq!(search.best_plan(), Some(sally::problem().solve()?));
    assert!(matches!(
        sally::problem().with_semantics(pjp::Semantics::Pjp).start().motives(Sally),
        Err(Error::NeedsForward { .. })
    ));
    Ok(())
}

#[test]
fn a_problem_says_who_acts() {
    use haggle::Agent::{Buyer, Seller};
    assert_eq!(haggle::problem().actors(haggle::Action::ALL[0]), [Buyer, Seller]);
    assert_eq!(sally::problem().actors(ComeIn), [Sally]);
}
