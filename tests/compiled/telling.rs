//! Telling, steps of several actions, nested views and newcomers, in compiled tasks.

use pjp::explain::Origin;
use pjp::files::{Loaded, Source};
use pjp::symbols::Narrow;
use pjp::tracking::Keep;
use pjp::{Error, Run, Semantics, Time, Truth};

pjp::domain!("tests/cases/ticks/swap.pddl");

pjp::domain! {
    (define (domain house) (:semantics forward) (:types agent room)
      (:predicates (away ?a - agent) (lit)) (:functions (mug) (fetched) - room)
      (:visibility (public away fetched lit) (observes ?i (mug) (not (away ?i))))
      (:action leave :parameters (?a - agent) :effect (away ?a))
      (:action return :parameters (?a - agent) :effect (not (away ?a)))
      (:action light :effect (lit))
      (:action darken :effect (not (lit)))
      (:action put :parameters (?r - room) :effect (assign (mug) ?r))
      (:action say :parameters (?a ?h - agent ?r - room)
        :effect (believes ?h (and (= (mug) ?r) (believes ?a (= (mug) ?r)))))
      (:action fetch :parameters (?r - room) :effect (assign (fetched) ?r)))
    (define (problem home) (:agents robot ann - agent) (:objects hall lab attic - room)
      (:init (= (mug) hall) (= (fetched) attic)) (:goal (= (fetched) (mug))))
}

use home::Action::{Darken, Fetch, Leave, Light, Put, Say};
use home::Agent::{Ann, Robot};
use home::Room::{self, Attic, Hall, Lab};

fn reloaded<D: pjp::Domain>(run: &Run<D>, problem: &pjp::Problem<D>) -> Result<Run<D>, Error> {
    let bytes = postcard::to_allocvec(run).expect("it serialises");
    problem.restore(&postcard::from_bytes(&bytes).expect("it was just saved"))
}

#[test]
fn the_actions_of_a_tick_read_the_world_as_it_was_and_time_moves_once() -> Result<(), Error> {
    use swap::Action::{Go, Take};
    use swap::Agent::{Ann, Bob, Cy};
    use swap::Room::{Hall, Study};

    let tick = [Go(Ann, Study), Go(Bob, Hall), Take(Cy)];
    let run = swap::problem().after_steps([tick])?;
    for run in [reloaded(&run, &swap::problem())?, run] {
        assert_eq!((run.time(), run.state().candle), (Time(1), 8));
        assert_eq!(
            (run.believed_by([Bob]).has(Cy), run.believed_by([Ann]).has(Cy)),
            (Some(true), Some(false))
        );
        assert_eq!(run.believed_by([Bob, Ann]).has(Cy), Some(false));
        assert_eq!(run.believed_by([Ann]).at(Bob).narrow(), Some(Hall));
    }
    let explanation = swap::problem().explainer_of_steps([tick])?.explanation();
    assert_eq!(
        explanation.actions[1].as_deref(),
        Some("and (go ann study) (go bob hall) (take cy)")
    );

    let mut run = swap::problem().start();
    let Err(Error::Invalid(failure)) = run.apply_together(&[Go(Ann, Study), Take(Ann)]) else {
        panic!("Ann is not in the study before the tick");
    };
    assert_eq!((&*failure.condition, run.time()), ("(= (at ann) study)", Time(0)));
    run.apply_together(&[])?;
    assert_eq!(run.state().candle, 8);
    Ok(())
}

#[test]
fn an_add_wins_over_a_delete_by_another_action_of_the_tick() -> Result<(), Error> {
    assert!(home::problem().after_steps([[Light, Darken]])?.state().lit);
    Ok(())
}

#[test]
fn a_plan_is_refused_a_step_of_several_actions() {
    let task = Loaded::from_files(["tests/cases/ticks/swap.pddl"]).expect("a well-formed task");
    let lengths = |text: &str| {
        let steps = task.read_steps(&Source::new("plan", text)).map_err(|said| said.to_string())?;
        Ok::<Vec<_>, String>(steps.iter().map(Vec::len).collect())
    };
    for text in [
        "(and (go ann study) (take cy))\n(and)\n(go bob hall)",
        "and (go ann study) (take cy), (and), go bob hall",
        "0: (AND (go ann study)\n  (take cy))\n1: (and)\n2: (go bob hall)",
        r#"["and (go ann study) (take cy)", "(and)", "go bob hall"]"#,
    ] {
        assert_eq!(lengths(text), Ok(vec![2, 0, 1]), "{text}");
        let refusal = task.read_plan(&Source::new("plan", text)).expect_err("it is no plan");
        assert!(refusal.to_string().contains("a step of a plan is one action"), "{refusal}");
    }
    assert!(lengths("(and go ann study)").is_err_and(|said| said.contains("stands in brackets")));
    assert!(lengths("(and (take cy)").is_err_and(|said| said.contains("is not closed")));
}

#[test]
fn a_chain_plans_on_what_the_first_thinks_that_the_last_believes() -> Result<(), Error> {
    let run = home::problem().after(&[Leave(Robot), Put(Lab)])?;
    let problem =
        home::problem().with_history(&run).with_actions(|action| matches!(action, Fetch(_)));
    assert_eq!(*problem.clone().as_agent(Ann).solve()?, [Fetch(Lab)]);
    assert_eq!(*problem.clone().as_chain([Robot, Ann]).solve()?, [Fetch(Hall)]);
    assert_eq!(*problem.clone().as_chain([]).solve()?, [Fetch(Lab)]);

    let Err(Error::Invalid(failure)) = problem.as_chain([Robot, Ann]).validate(&[Fetch(Lab)])
    else {
        panic!("the robot thinks that Ann has the mug in the hall");
    };
    assert_eq!(failure.believed_by, ["robot", "ann"]);
    assert!(failure.to_string().contains("robot thinks ann believes (mug) = hall"), "{failure}");
    Ok(())
}

#[test]
fn an_explanation_says_who_was_told_what_by_which_step() -> Result<(), Error> {
    let plan = [Leave(Ann), Say(Robot, Ann, Attic), Say(Robot, Ann, Lab)];
    let told = pjp::term!(home, (@jp ("b[ann]") (mug)));
    let explanation = home::problem().explainer(&plan)?.show(&told).explanation();
    assert_eq!(explanation.rows[1].cells[2].origin, Origin::Told);
    for line in [
        "at 2, ann believes (mug) is attic: told at 2 by (say robot ann attic)",
        "is lab: told at 3 by",
    ] {
        assert!(explanation.to_string().contains(line), "{explanation}");
    }
    Ok(())
}

#[test]
fn what_an_outer_agent_does_not_know_is_not_said_to_have_no_value() -> Result<(), Error> {
    let problem = home::problem().with_prior([Ann], home::Variable::Lit, false)?;
    let mut state = problem.initial_state();
    state.away[Robot] = true;
    let asked = pjp::term!(home, (@jp ("b[robot] b[ann]") (mug)));
    let text =
        problem.with_initial_state(&state)?.explainer(&[])?.show(&asked).explanation().to_string();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        text.contains("in sight of ann, but robot cannot say") && !text.contains("no value"),
        "{text}"
    );
    Ok(())
}

#[test]
fn a_newcomer_starts_from_the_present_in_every_mind() -> Result<(), Error> {
    let mut run = home::problem().after(&[Put(Lab), Leave(Ann), Put(Attic)])?;
    assert_eq!(run.believed_by([Robot, Ann]).mug().narrow(), Some(Lab));
    run.introduce(Ann)?;
    let mut forgetful = run.clone();
    forgetful.forget(Keep::depth(2).window(1))?;
    for mut run in [reloaded(&run, &home::problem())?, reloaded(&forgetful, &home::problem())?, run]
    {
        assert_eq!(
            (run.believed_by([Ann]).mug(), run.believed_by([Robot, Ann]).mug()),
            (None, None)
        );
        assert_eq!(run.truth(&pjp::formula!(home, (believes ann (away ann))))?, Truth::True);
        let problem = home::problem()
            .with_history(&run)
            .with_goal(pjp::formula!(home, (believes ann (= (mug) lab))));
        run.apply(problem.assert_shortest(1)[0])?;
        assert_eq!(run.believed_by([Ann]).mug().narrow::<Room>(), Some(Lab));
    }
    let mut run = crate::g0::problem().with_semantics(Semantics::Jp).start();
    assert!(matches!(run.introduce(crate::g0::Agent::A), Err(Error::NeedsForward { .. })));
    Ok(())
}

#[test]
fn mistakes_in_telling_are_named() {
    let said = |semantics: &str, section: &str| {
        let text = format!(
            "(define (domain d) (:semantics {semantics}) (:predicates (p) (q)) (:visibility (hidden p) (public q)) {section})
             (define (problem p) (:agents a b) (:goal (and)))"
        );
        pjp::files::check([Source::new("task", &text)]).to_string()
    };
    for (semantics, section, message) in [
        (
            "pjp",
            "(:action say :effect (believes a (p)))",
            "an effect in a mind needs the `forward`",
        ),
        ("jp", "(:visibility (known-at-start p))", "`known-at-start` needs the `forward`"),
        ("forward", "(:visibility (known-at-start pp))", "unknown function"),
        ("forward", "(:event say :effect (believes a (p)))", "only an action can have"),
        (
            "forward",
            "(:action say :effect (believes (common a b) (p)))",
            "only an agent or `(all ...)`",
        ),
        (
            "forward",
            "(:action say :effect (believes a (or (p) (q))))",
            "gives a variable one value",
        ),
        ("forward", "(:action say :effect (knows a (p)))", "to tell an agent something"),
        ("forward", "(:action say :effect (believes a (q)))", "sight overrides this effect"),
    ] {
        let said = said(semantics, section);
        assert!(said.contains(message), "{section}: {said}");
    }
}
