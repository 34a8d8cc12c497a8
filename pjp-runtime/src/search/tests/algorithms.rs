//! Each algorithm alone, on the space of one tiny task.

use crate::belief::{History, Past, StartSituation};
use crate::code::Actions;
use crate::search::algorithms::{
    AStar, ActionElimination, Algorithm, AllPlans, Backward, Beam, BeamSettings, Bfs, CostAStar,
    HillClimbing, LazyGreedy, Measure, Monomorphised, Nodes, Path, Rounded, SearchTask, Settings,
    WidthSearch, finish,
};
use crate::search::analysis::{Analysis, Demands, Objective, Task};
use crate::search::heuristics::{Heuristic, Relaxation, RelaxedPlans};
use crate::search::limits::{Limits, Monitor, Search, SearchBudget};
use crate::search::space::{Merging, Space, SpaceFactory};
use crate::search::symmetry::Symmetries;
use crate::task::{Cost, Semantics, Time};
use crate::tiny::{ACTIONS, FLIPS, INITIAL, Tiny, TinyGoal, signature};

/// What an algorithm is made from.
struct Parts<'a> {
    task: &'a SearchTask<'a>,
    goal: &'a dyn Monomorphised,
    limits: Limits<'a>,
    /// The heuristic that knows nothing.
    blind: &'a Heuristic,
}

impl<'a> Parts<'a> {
    fn space(&self) -> Box<dyn Space + 'a> {
        self.task.factory.space(Symmetries::NONE, Merging::Exact)
    }

    fn nodes(&self) -> Nodes<'a> {
        Nodes::new(self.task, self.space(), self.limits)
    }

    fn relaxed_plans(&self) -> RelaxedPlans {
        let relaxation =
            Relaxation::new(self.task.analysis, self.task.task.signature, self.space().layout());
        RelaxedPlans::new(relaxation.expect("the goal tests facts"))
    }

    /// The next plan of `algorithm`, which has been replayed.
    fn next_plan(&self, algorithm: &mut dyn Algorithm) -> Option<Vec<&'static str>> {
        let (monitor, budget) =
            (&mut Monitor::new(self.limits), SearchBudget::new(self.limits.search));
        let plan =
            budget.run_to_the_end(Box::pin(finish(algorithm, monitor))).expect("no limit")?;
        self.task.task.replay(&plan, None).expect("a valid plan");
        Some(plan.actions.iter().map(|&action| ACTIONS[action]).collect())
    }
}

fn path(steps: &[&str]) -> Path {
    let position = |step| ACTIONS.iter().position(|known| known == step).expect("an action");
    Path { start: Some(0), actions: steps.iter().map(position).collect() }
}

fn with_parts<T>(goal: TinyGoal, demands: Demands<'_>, test: impl FnOnce(&Parts<'_>) -> T) -> T {
    let (domain, search, actions) =
        (Tiny(goal), &Search::new().eager(), &Actions::new(ACTIONS.to_vec()));
    let past = Past::new(History::new(INITIAL.into()));
    let start =
        &StartSituation { world: domain.world(signature(Semantics::Pjp)), past, roots: None };
    let (goal, budget) = (&domain.declared_goal(), SearchBudget::new(search));
    let (task, limits) = (&Task::new(start, actions, goal), Limits::new(search, &budget));
    let analysis =
        &budget.run_to_the_end(Box::pin(Analysis::new(task, demands, &limits))).expect("no limit");
    let factory = &budget
        .run_to_the_end(Box::pin(SpaceFactory::new(task, analysis, &limits)))
        .expect("no limit");
    let task = &SearchTask {
        analysis,
        task,
        start: Time(0),
        spent: factory.setup.spent(),
        limits,
        factory,
        on_plan: &|_| {},
    };
    test(&Parts { task, goal, limits, blind: &Heuristic::default() })
}

/// The length of the plan that `search` finds for a and b to see the flip, and whether it finds one for the impossible goal.
fn outcomes(search: impl Fn(&Parts<'_>) -> Option<Vec<&'static str>>) -> [Option<usize>; 2] {
    [TinyGoal::Believe(2), TinyGoal::Impossible]
        .map(|goal| with_parts(goal, Demands::default(), &search).map(|plan| plan.len()))
}

#[test]
fn bfs_finds_the_first_shortest_plan() {
    let plan = with_parts(TinyGoal::Secret, Demands::default(), |parts| {
        parts.next_plan(&mut Bfs::new(parts.task.task, parts.goal, parts.limits))
    });
    assert_eq!(plan, Some(vec!["look a", "flip"]));
}

#[test]
fn a_star_finds_a_shortest_plan_or_exhausts_the_space() {
    assert_eq!(
        outcomes(|parts| parts.next_plan(&mut AStar::new(
            parts.task,
            Symmetries::NONE,
            parts.blind,
            parts.limits
        ))),
        [Some(3), None]
    );
}

#[test]
fn the_backward_search_finds_a_shortest_plan() {
    let plan = with_parts(TinyGoal::Believe(3), Demands::default(), |parts| {
        parts.next_plan(&mut Backward::new(parts.task, parts.limits)?)
    });
    assert_eq!(plan.map(|plan| plan.len()), Some(4));
}

#[test]
fn a_star_by_cost_takes_a_longer_plan_if_that_is_cheaper() {
    // Each flip earns more than its step costs, and there are three.
    let cost = Cost { accumulators: vec![(FLIPS, 2.0)], per_step: 1.0, ..Cost::default() };
    let objective = &Objective::new(&cost, &signature(Semantics::Pjp), |_| 0.0);
    let plan = with_parts(
        TinyGoal::Believe(1),
        Demands { objective: Some(objective), ..Demands::default() },
        |parts| {
            parts.next_plan(&mut CostAStar::new(
                parts.task,
                parts.space(),
                parts.blind,
                Settings::default(),
                parts.limits,
            ))
        },
    );
    assert_eq!(
        plan.map(|plan| plan.iter().filter(|step| step.starts_with("flip")).count()),
        Some(3)
    );
}

#[test]
fn all_other_best_plans_are_listed_once() {
    let mut others = with_parts(
        TinyGoal::Secret,
        Demands { every_action: true, ..Demands::default() },
        |parts| {
            let (mut space, best) = (parts.space(), path(&["look a", "flip"]));
            let mut all = AllPlans::new(parts.task, &mut *space, parts.blind, &best, parts.limits)
                .expect("no limit");
            std::iter::from_fn(|| parts.next_plan(&mut all)).collect::<Vec<_>>()
        },
    );
    others.sort();
    assert_eq!(others, [["flip", "look a"], ["look a", "flip if a looks"]]);
}

#[test]
fn width_search_finds_a_plan_or_exhausts_the_space() {
    assert_eq!(
        outcomes(|parts| parts.next_plan(&mut WidthSearch::new(parts.nodes(), parts.blind))),
        [Some(3), None]
    );
}

#[test]
fn lazy_greedy_search_follows_the_relaxed_plan() {
    assert_eq!(
        outcomes(
            |parts| parts.next_plan(&mut LazyGreedy::new(parts.nodes(), parts.relaxed_plans()))
        ),
        [Some(3), None]
    );
}

#[test]
fn hill_climbing_crosses_a_plateau_or_gets_stuck() {
    let [found, impossible] = outcomes(|parts| {
        parts.next_plan(&mut HillClimbing::new(parts.nodes(), &mut Measure::InOrder, None, 100))
    });
    assert!(found.is_some() && impossible.is_none(), "{found:?}, {impossible:?}");
}

#[test]
fn a_beam_finds_only_plans_below_its_bound() {
    let below = |bound| {
        outcomes(|parts| {
            parts.next_plan(&mut Beam::new(
                parts.nodes(),
                parts.blind,
                BeamSettings { width: 8, bound, spreads: true },
            ))
        })
    };
    assert_eq!([below(4), below(3)], [[Some(3), None], [None, None]]);
}

#[test]
fn action_elimination_drops_the_needless_steps() {
    let plans = with_parts(TinyGoal::Believe(1), Demands::default(), |parts| {
        let plan = path(&["look a", "turn a", "flip", "look a"]);
        let mut shorter = ActionElimination::new(
            parts.task,
            parts.space(),
            &plan,
            Rounded::of(0.0),
            parts.limits,
        )
        .expect("no limit");
        std::iter::from_fn(|| parts.next_plan(&mut shorter)).collect::<Vec<_>>()
    });
    assert_eq!(plans.last(), Some(&vec!["flip", "look a"]));
}
