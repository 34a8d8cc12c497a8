//! The compiled and the run-time back end give the same plans and the same beliefs, and those are
//! the ones in `tests/cases/expected.json`.

use pjp::files::{Loaded, Source};
use pjp::{Problem, Search, Semantics, Strategy};
use serde_json::Value as Json;

fn strings<T: ToString>(items: &[T]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

/// Every variable in every chain of up to three believers, at the end of `plan`.
fn all_beliefs(
    compiled: &Problem<AnyTask>,
    loaded: &Loaded,
    semantics: Semantics,
    plan: &[AnyAction],
) {
    /// A term that is evaluated as a generated accessor would evaluate it.
    struct Belief(Vec<pjp_runtime::Link>, pjp_runtime::VarId);

    fn within<L: pjp_runtime::Logic>(
        chain: &[pjp_runtime::Link],
        var: pjp_runtime::VarId,
        at: L,
    ) -> L::Value {
        chain.split_first().map_or_else(
            || at.get(var),
            |(&step, rest)| at.value_within(step, |at| within(rest, var, at)),
        )
    }
    impl<D: pjp::Domain> pjp::Term<D> for Belief {
        type Output = u64;

        fn evaluate<L: pjp_runtime::Logic>(&self, _: &D, at: L) -> L::Value {
            within(&self.0, self.1, at)
        }

        fn output(&self, _: &D, value: f64) -> u64 {
            value.to_bits()
        }
    }

    let problem = loaded.problem().with_semantics(semantics);
    let steps =
        loaded.read_plan(&Source::new("plan", &strings(plan).join(","))).expect("known actions");
    let runs =
        (compiled.after(plan).expect("it applies"), problem.after(&steps).expect("it applies"));
    let signature = &problem.domain().model().signature;
    let step =
        |agent| pjp_runtime::Link::belief(pjp_runtime::Group::of(pjp_runtime::AgentId::new(agent)));
    let mut chains = vec![Vec::new()];
    while let Some(chain) = chains.pop() {
        for belief in signature.ids().map(|var| Belief(chain.clone(), var)) {
            assert_eq!(
                runs.0.value(&belief),
                runs.1.value(&belief),
                "{} of {chain:?}",
                signature.name(belief.1)
            );
        }
        chains.extend(
            (0..signature.agents)
                .filter(|_| chain.len() < 3)
                .map(|agent| [&chain[..], &[step(agent)]].concat()),
        );
    }
    assert_eq!(compiled.explain(plan), problem.explain(&steps));
}

/// Runs every case whose last file is `file`.
fn compare(file: &str, compiled: &Problem<AnyTask>) {
    let cases: Vec<Json> =
        serde_json::from_str(include_str!("../cases/expected.json")).expect("JSON");
    let files = |case: &Json| -> Vec<String> {
        serde_json::from_value(case["files"].clone()).expect("paths")
    };
    let mut cases = cases
        .iter()
        .filter(|case| files(case).last().is_some_and(|last| last.ends_with(file)))
        .filter(|case| case.get("options").is_none() && case.get("plan_file").is_none())
        .peekable();
    assert!(cases.peek().is_some(), "no case for {file}");
    for case in cases {
        let name = &case["name"];
        let loaded = Loaded::from_files(files(case)).expect("a well-formed task");
        let declared = loaded.problem().domain().model().signature.semantics;
        let semantics = case["semantics"].as_str().and_then(Semantics::named).unwrap_or(declared);
        let (compiled, read) = (
            compiled.clone().with_semantics(semantics),
            loaded.problem().with_semantics(semantics),
        );

        let Some(steps) = case["plan"].as_array().or(case["history"].as_array()) else {
            if let Some(cost) = case["cheapest"].as_f64() {
                assert_eq!(
                    strings(&compiled.assert_cheapest(cost)),
                    strings(&read.assert_cheapest(cost)),
                    "{name}"
                );
                continue;
            }
            let Some(length) = case["shortest"].as_u64().map(|length| length as usize) else {
                compiled.assert_unsolvable();
                read.assert_unsolvable();
                continue;
            };
            // Plain search is left to the benchmarks where it takes millions of nodes.
            for strategy in [Strategy::Optimal, Strategy::Fast, Strategy::Bfs]
                .into_iter()
                .take(if length < 6 { 3 } else { 2 })
            {
                let search = Search::new().strategy(strategy).ignore_metric();
                let plan =
                    compiled.search(&search).and_then(pjp::Outcome::into_plan).expect("a plan");
                let other = read.search(&search).and_then(pjp::Outcome::into_plan).expect("a plan");
                assert_eq!(strings(&plan), strings(&other), "{name} by {strategy:?}");
                assert!(
                    plan.len() == length || strategy == Strategy::Fast,
                    "{name} by {strategy:?}"
                );
                if loaded.problem().domain().model().is_covered() {
                    all_beliefs(&compiled, &loaded, semantics, &plan);
                }
            }
            continue;
        };
        let text = steps.iter().filter_map(Json::as_str).collect::<Vec<_>>().join(",");
        let plan = compiled.domain().plan(&text);
        if let Some(is_valid) = case["valid"].as_bool() {
            assert_eq!(compiled.validate(&plan).is_ok(), is_valid, "{name}");
        }
        all_beliefs(&compiled, &loaded, semantics, &plan);
        let run = read
            .after(&loaded.read_plan(&Source::new("plan", &text)).expect("known actions"))
            .expect("it applies");
        for (query, expected) in case["values"].as_object().expect("queries") {
            let found = serde_json::json!(
                run.value(&loaded.query(query).expect("a query")).expect("a value")
            );
            let close = found
                .as_f64()
                .zip(expected.as_f64())
                .map_or(found == *expected, |(a, b)| (a - b).abs() < 1e-5);
            assert!(close, "{name}: {query} is {found}, not {expected}");
        }
    }
}

/// A test for each task that is compiled in the crate's root.
macro_rules! compiled_above {
    ($($task:ident $file:literal)*) => {$(
        #[test]
        fn $task() {
            compare($file, &any(&crate::$task::problem()));
        }
    )*};
}

compiled_above! {
    g0 "/g0.pddl" g1 "/g1.pddl" g2 "/g2.pddl" g3 "/g3.pddl" g4 "/g4.pddl" g5 "/g5.pddl"
    g6 "/g6.pddl" g7 "/g7.pddl" g8 "/g8.pddl" g4_quiet "/g4-quiet.pddl"
    sabotage_1st_poly "/sabotage-1st_poly.pddl"
    sabotage_dom_1st_poly "/sabotage-dom_1st_poly.pddl"
    sabotage_linear_reg "/sabotage-linear_reg.pddl"
}

/// A test for each task, and a module that compiles it. Some have visibility that is warned of on
/// purpose.
macro_rules! compiled_here {
    ($($test:ident: $module:ident $($domain:literal)? => $file:literal;)*) => {
        crate::any_task::define! {
            crate: g0 g1 g2 g3 g4 g5 g6 g7 g8 g4_quiet learners
                sabotage_1st_poly sabotage_dom_1st_poly sabotage_linear_reg;
            self: $($test)*;
        }
        $(
        pub mod $test {
            pjp::domain!(#[allow(deprecated)] $($domain)? $file);
            pub use $module::{Action, Task};
        }

        #[test]
        fn $test() {
            compare($file, &any(&$test::$module::problem()));
        }
        )*
    };
}

compiled_here! {
    marble: surprise "examples/marble/domain.pddl" => "examples/marble/surprise.pddl";
    ward00: ward => "tests/cases/mixed/ward00.pddl";
    ward01: ward => "tests/cases/mixed/ward01.pddl";
    ward02: ward => "tests/cases/mixed/ward02.pddl";
    ward03: ward => "tests/cases/mixed/ward03.pddl";
    ward04: ward => "tests/cases/mixed/ward04.pddl";
    ward05: ward => "tests/cases/mixed/ward05.pddl";
    ward06: ward => "tests/cases/mixed/ward06.pddl";
    ward07: ward => "tests/cases/mixed/ward07.pddl";
    ward08: ward => "tests/cases/mixed/ward08.pddl";
    ward09: ward => "tests/cases/mixed/ward09.pddl";
    ward10: ward => "tests/cases/mixed/ward10.pddl";
    ward11: ward => "tests/cases/mixed/ward11.pddl";
    ward12: ward => "tests/cases/mixed/ward12.pddl";
    ward13: ward => "tests/cases/mixed/ward13.pddl";
    ward14: ward => "tests/cases/mixed/ward14.pddl";
    ward15: ward => "tests/cases/mixed/ward15.pddl";
    crossing: street => "tests/cases/motion/crossing.pddl";
    bounce: fooled => "tests/cases/motion/bounce.pddl";
    chase: trick => "tests/cases/motion/chase.pddl";
    dominoes: row => "tests/cases/motion/dominoes.pddl";
    tank: bath => "tests/cases/motion/tank.pddl";
    lights: slip_away => "tests/cases/motion/lights.pddl";
    bribe: unseen => "tests/cases/motion/bribe.pddl";
    ghost: gone => "tests/cases/stories/ghost.pddl";
    plane: jump => "tests/cases/stories/plane.pddl";
    van: second_order => "tests/cases/stories/van.pddl";
    smarties: surprise => "tests/cases/stories/smarties.pddl";
    liar: mislead => "tests/cases/stories/liar.pddl";
    patrol: reckoning => "tests/cases/stories/patrol.pddl";
    lamp: dark => "tests/cases/stories/lamp.pddl";
    yard00: yard => "tests/cases/yards/yard00.pddl";
    yard01: yard => "tests/cases/yards/yard01.pddl";
    yard02: yard => "tests/cases/yards/yard02.pddl";
    yard03: yard => "tests/cases/yards/yard03.pddl";
    yard04: yard => "tests/cases/yards/yard04.pddl";
    yard05: yard => "tests/cases/yards/yard05.pddl";
    yard06: yard => "tests/cases/yards/yard06.pddl";
    yard07: yard => "tests/cases/yards/yard07.pddl";
    yard08: yard => "tests/cases/yards/yard08.pddl";
    yard09: yard => "tests/cases/yards/yard09.pddl";
    yard10: yard => "tests/cases/yards/yard10.pddl";
    yard11: yard => "tests/cases/yards/yard11.pddl";
    yard12: yard => "tests/cases/yards/yard12.pddl";
    yard13: yard => "tests/cases/yards/yard13.pddl";
    yard14: yard => "tests/cases/yards/yard14.pddl";
    yard15: yard => "tests/cases/yards/yard15.pddl";
    yard16: yard => "tests/cases/yards/yard16.pddl";
    yard17: yard => "tests/cases/yards/yard17.pddl";
    unlocated: p => "tests/cases/answers/none-argument.pddl";
    repaired: p => "tests/cases/answers/none-before-hearsay.pddl";
    other_metric: other_metric_a_1 => "tests/cases/reading/other-metric.pddl";
    power: power_a_1 => "tests/cases/reading/power.pddl";
    twins: predicate_and_function_a_1 => "tests/cases/reading/predicate-and-function.pddl";
    cellar: light => "tests/cases/witnessed/cellar.pddl";
    pocket: gone => "tests/cases/witnessed/pocket.pddl";
    die: roll => "tests/cases/witnessed/die.pddl";
    news: van => "tests/cases/witnessed/news.pddl";
    party: evening => "tests/cases/witnessed/party.pddl";
    unlock: door => "tests/cases/uncertain/unlock.pddl";
    cups: guess => "tests/cases/uncertain/cups.pddl";
    card: peek => "tests/cases/uncertain/card.pddl";
    text: noon => "tests/cases/uncertain/text.pddl";
    train: late => "tests/cases/uncertain/train.pddl";
    birthday: cheryl => "tests/cases/uncertain/birthday.pddl";
    sweep: hunt => "tests/cases/uncertain/sweep.pddl";
    coin: secret => "tests/cases/uncertain/coin.pddl";
    numbers: four_five => "tests/cases/uncertain/numbers.pddl";
    roaming: p => "tests/cases/told/roaming-thief.pddl";
    throw: far => "tests/cases/forms/throw.pddl";
    shout: night => "tests/cases/forms/shout.pddl";
    told_account: account => "tests/cases/telling/account.pddl";
    told_biscuit: biscuit => "tests/cases/telling/biscuit.pddl";
    told_coat: coat => "tests/cases/telling/coat.pddl";
    told_cups: cups => "tests/cases/telling/cups.pddl";
    told_secret: secret => "tests/cases/telling/secret.pddl";
    told_no_idea: p => "tests/cases/telling/no-idea.pddl";
    groups0: n0 "tests/cases/groups/domain.pddl" => "tests/cases/groups/n0.pddl";
    groups1: n1 "tests/cases/groups/domain.pddl" => "tests/cases/groups/n1.pddl";
    groups2: n2 "tests/cases/groups/domain.pddl" => "tests/cases/groups/n2.pddl";
    groups3: n3 "tests/cases/groups/domain.pddl" => "tests/cases/groups/n3.pddl";
    groups4: n4 "tests/cases/groups/domain.pddl" => "tests/cases/groups/n4.pddl";
    groups5: n5 "tests/cases/groups/domain.pddl" => "tests/cases/groups/n5.pddl";
    groups6: n6 "tests/cases/groups/domain.pddl" => "tests/cases/groups/n6.pddl";
}

#[test]
fn learned_predictors_and_group_query_modes() {
    let loaded = Loaded::from_files(["tests/cases/learners.pddl"]).expect("a well-formed task");
    let learners = any(&crate::learners::problem());
    let lied_to = learners.domain().plan("tell, tell, close, lie, tell, tell, tell, close, close");
    for semantics in [Semantics::Pjp, Semantics::Jp] {
        let compiled = learners.clone().with_semantics(semantics);
        all_beliefs(&compiled, &loaded, semantics, &lied_to);
        let plan = compiled.solve().expect("a plan");
        let other = loaded.problem().with_semantics(semantics).solve().expect("a plan");
        assert_eq!(strings(&plan), strings(&other), "{semantics:?}");
    }
}
