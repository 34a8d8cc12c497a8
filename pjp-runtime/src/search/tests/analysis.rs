//! What each analysis concludes of one tiny task.

use foldhash::HashSet;

use crate::belief::{Chains, History, Past, StartSituation};
use crate::code::{Actions, BeliefNode, Closure, Inner, Structure, View};
use crate::search::analysis::{Analysis, Assignment, BeliefKey, Demands, Need, Source, Task};
use crate::search::limits::{Limits, Search, SearchBudget};
use crate::search::symmetry::Symmetry;
use crate::task::{AgentId, Group, Link, Prior, Semantics, Signature, Truth, VarId};
use crate::tiny::{
    ACTIONS, COIN, FLIPS, HEIGHT, INITIAL, RADIO, Tiny, TinyGoal, looking, signature,
};

/// What the analyses conclude of the task, where no one has seen the coin yet.
fn analyse(goal: TinyGoal, semantics: Semantics) -> Analysis {
    analyse_with(goal, signature(semantics))
}

/// What the analyses conclude under `forward`, where c expects the coin to show 1.
fn analyse_with_a_prior(goal: TinyGoal) -> Analysis {
    let priors = vec![Prior { chain: vec![AgentId(2)], var: COIN, value: Some(1.0) }];
    analyse_with(goal, Signature { priors, ..signature(Semantics::Forward) })
}

fn analyse_with(goal: TinyGoal, signature: Signature) -> Analysis {
    let (domain, search, actions) = (Tiny(goal), &Search::new(), &Actions::new(ACTIONS.to_vec()));
    let past = Past::new(History::new(INITIAL.into()));
    let start = &StartSituation { world: domain.world(signature), past, roots: None };
    let (goal, budget) = (&domain.declared_goal(), SearchBudget::new(search));
    let (task, limits) = (&Task::new(start, actions, goal), &Limits::new(search, &budget));
    budget
        .run_to_the_end(Box::pin(Analysis::new(task, Demands::default(), limits)))
        .expect("no limit")
}

/// The actions that the search is left with.
fn moves(analysis: &Analysis) -> Vec<&'static str> {
    analysis.moves.iter().map(|one| ACTIONS[one.action]).collect()
}

#[test]
fn recording_folds_what_nothing_writes() {
    let ground = analyse(TinyGoal::Believe(1), Semantics::Pjp).ground;
    assert_eq!([HEIGHT, COIN, RADIO].map(|var| ground.constant[var.index()]), [true, false, false]);
    assert_eq!(ground.goal.len(), 1, "the part about the height is always true");
}

#[test]
fn safety_clears_the_effects_that_stay_in_range() {
    let analysis = analyse(TinyGoal::Believe(1), Semantics::Pjp);
    assert!(
        analysis.needs()[FLIPS.index()].is_stored(),
        "no condition reads it, but it can run out"
    );
    assert!(matches!(analysis.needs()[RADIO.index()], Need::Nothing));
}

#[test]
fn relevance_keeps_only_the_agents_that_the_goal_is_about() {
    let analysis = analyse(TinyGoal::Believe(1), Semantics::Pjp);
    assert!(
        moves(&analysis).starts_with(&["look a", "turn a", "flip"])
            && !moves(&analysis).contains(&"radio")
    );
    assert_eq!(
        [0, 1].map(|agent| analysis.needs()[looking(agent).index()].is_stored()),
        [true, false]
    );
}

#[test]
fn of_two_actions_with_one_effect_the_stricter_is_left_out() {
    assert_eq!(moves(&analyse(TinyGoal::Believe(1), Semantics::Pjp)), ["look a", "turn a", "flip"]);
}

#[test]
fn each_belief_has_one_summary_and_the_time_is_not_in_the_key() {
    for semantics in [Semantics::Pjp, Semantics::Jp, Semantics::Forward] {
        let analysis = analyse(TinyGoal::Believe(2), semantics);
        assert_eq!(
            analysis.summaries.trackers.iter().map(|tracker| tracker.var).collect::<Vec<_>>(),
            [COIN; 2]
        );
        assert!(matches!(analysis.belief_key, BeliefKey::Summaries) && !analysis.clocked);
    }
}

#[test]
fn a_belief_that_must_stay_none_makes_dead_ends() {
    let analysis = analyse(TinyGoal::Secret, Semantics::Pjp);
    let observers = analysis
        .forbidden
        .iter()
        .map(|&tracker| analysis.summaries.trackers[tracker.index()].observer.single());
    assert_eq!(observers.flatten().map(|agent| agent.0).collect::<Vec<_>>(), [1]);
    assert!(analyse(TinyGoal::Believe(2), Semantics::Pjp).forbidden.is_empty());
}

#[test]
fn agents_are_symmetric_if_the_goal_treats_them_alike() {
    let search = Search::new();
    let sizes = |goal| {
        let Analysis { ground, relevance, summaries, .. } = &analyse(goal, Semantics::Pjp);
        let signature = signature(Semantics::Pjp);
        let budget = SearchBudget::new(&search);
        budget
            .run_to_the_end(Box::pin(
                Symmetry::new(ground, relevance, summaries, &signature)
                    .find(&HashSet::default(), &Limits::new(&search, &budget)),
            ))
            .0
            .iter()
            .map(Vec::len)
            .collect::<Vec<_>>()
    };
    assert_eq!(sizes(TinyGoal::Believe(3)), [3]);
    assert_eq!(sizes(TinyGoal::Secret), [0; 0]);
}

#[test]
fn a_belief_that_only_the_goal_reads_is_a_leaf() {
    let leaves = analyse(TinyGoal::Believe(2), Semantics::Pjp).leaves();
    assert_eq!(
        leaves.iter().map(|leaf| (leaf.var, leaf.parts.len())).collect::<Vec<_>>(),
        [(COIN, 1); 2]
    );
}

#[test]
fn with_a_prior_forward_keeps_a_picture_for_each_chain() {
    assert!(
        matches!(analyse_with_a_prior(TinyGoal::Believe(2)).belief_key, BeliefKey::Tree { chains: Chains::Tree(tree), .. } if tree.len() == 2)
    );
}

#[test]
fn common_belief_keeps_the_pictures_of_all_chains() {
    for semantics in [Semantics::Jp, Semantics::Forward] {
        assert!(
            matches!(analyse(TinyGoal::Common, semantics).belief_key, BeliefKey::Tree { chains: Chains::All(links), .. } if links.len() == 2)
        );
    }
}

#[test]
fn a_picture_of_the_coin_needs_who_is_looking_but_not_the_radio() {
    let analysis = analyse_with_a_prior(TinyGoal::Believe(1));
    let pictured = &analysis.relevance.pictured.variables;
    assert_eq!([COIN, looking(0), RADIO].map(|var| pictured[var.index()]), [true, true, false]);
}

#[test]
fn copies_steps_and_comparisons_go_into_tables() {
    let analysis = analyse(TinyGoal::Believe(1), Semantics::Pjp);
    let table = |by: usize| analysis.moves[by].effects.as_ref().expect("a table");
    let (look, flip) = (table(0), table(2));
    assert_eq!(*look.constants, [(looking(0), 1.0)]);
    assert!(
        matches!(
            flip.others.last(),
            Some(Assignment { source: Source::Add(-1.0), is_checked: true, .. })
        ),
        "flips can run out"
    );
    assert_eq!(analysis.goal.map(|conditions| conditions.len()), Some(1));
}

#[test]
fn the_conjuncts_inside_one_belief_are_subgoals() {
    /// Every variable has this value in every perspective.
    struct Everywhere(f64);

    impl Structure for Everywhere {
        fn at(&self, node: BeliefNode) -> View<'_> {
            View::new(self, node, &[])
        }

        fn value(&self, _: BeliefNode, _: VarId) -> f64 {
            self.0
        }

        fn enter(&self, node: BeliefNode, _: Link) -> View<'_> {
            self.at(node)
        }

        fn visibility(&self, _: BeliefNode, _: Group, _: VarId) -> Truth {
            Truth::True
        }

        fn common<'a>(&'a self, node: BeliefNode, _: Closure<'_>, formula: Inner<'_, 'a>) -> Truth {
            formula(self.at(node))
        }
    }

    let subgoals = analyse_with_a_prior(TinyGoal::Both).subgoals;
    assert_eq!(
        [0.0, 1.0].map(|value| subgoals
            .truths(Everywhere(value).at(BeliefNode(0)))
            .filter(|holds| !holds)
            .count()),
        [2, 0]
    );
}
