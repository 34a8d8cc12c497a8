//! Contingent PDDL against its plain meaning: sets of states, each a few bits.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write as _;

use fastrand::Rng;
use pjp::files::{Loaded, Source};
use pjp::policies::Node;
use pjp::{Error, Search, Strategy};
use pjp_runtime::Reduction;

const FACTS: u8 = 5;

/// Bit n is the fact `(pn)`.
type State = u8;
type Set = BTreeSet<State>;

#[derive(Clone, Copy)]
struct Literal {
    fact: u8,
    holds: bool,
}

impl Literal {
    fn draw(random: &mut Rng) -> Self {
        Self { fact: random.u8(..FACTS), holds: random.u8(..3) > 0 }
    }

    fn is_true(self, state: State) -> bool {
        (state >> self.fact & 1 == 1) == self.holds
    }
}

impl std::fmt::Display for Literal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.holds { write!(f, "(p{})", self.fact) } else { write!(f, "(not (p{}))", self.fact) }
    }
}

fn list(head: &str, literals: &[Literal]) -> String {
    format!("({head} {})", literals.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "))
}

fn literals(random: &mut Rng, counts: std::ops::Range<usize>) -> Vec<Literal> {
    (0..random.usize(counts)).map(|_| Literal::draw(random)).collect()
}

struct Action {
    precondition: Vec<Literal>,
    /// Each effect after its condition.
    effects: Vec<(Vec<Literal>, Literal)>,
    observed: Option<u8>,
}

impl Action {
    fn draw(random: &mut Rng) -> Self {
        let observed = (random.u8(..3) == 0).then(|| random.u8(..FACTS));
        let count = if observed.is_some() { random.usize(..2) } else { random.usize(1..3) };
        let effects = (0..count).map(|_| (literals(random, 0..2), Literal::draw(random))).collect();
        Self { precondition: literals(random, 0..2), effects, observed }
    }

    /// The sets that it leads to: with the observed fact false, and true. Either may be empty.
    fn branches(&self, set: &Set) -> Option<[Set; 2]> {
        let mut branches = [Set::new(), Set::new()];
        for &state in set {
            let all_hold = |literals: &[Literal]| literals.iter().all(|own| own.is_true(state));
            all_hold(&self.precondition).then_some(())?;
            let written = |holds| {
                self.effects
                    .iter()
                    .filter(|own| own.1.holds == holds && all_hold(&own.0))
                    .fold(0, |bits, own| bits | 1 << own.1.fact)
            };
            let next = state & !written(false) | written(true);
            branches[self.observed.map_or(0, |fact| usize::from(next >> fact & 1))].insert(next);
        }
        Some(branches)
    }
}

struct Task {
    actions: Vec<Action>,
    start: Set,
    goal: Vec<Literal>,
    text: String,
}

impl Task {
    fn draw(random: &mut Rng) -> Self {
        let actions: Vec<_> = (0..random.usize(4..10)).map(|_| Action::draw(random)).collect();
        let mut text = "(define (domain bits) (:predicates (p0) (p1) (p2) (p3) (p4))".to_owned();
        for (number, Action { precondition, effects, observed }) in actions.iter().enumerate() {
            let effects: Vec<_> = effects
                .iter()
                .map(|(when, effect)| format!("(when {} {effect})", list("and", when)))
                .collect();
            let observe = observed.map_or(String::new(), |fact| format!(":observe (p{fact})"));
            _ = writeln!(
                text,
                "(:action a{number} :precondition {} :effect (and {}) {observe})",
                list("and", precondition),
                effects.join(" ")
            );
        }
        let (head, tied, unknown, stated) = (
            ["oneof", "or"][random.usize(..2)],
            literals(random, 2..4),
            random.u8(..FACTS),
            Literal::draw(random),
        );
        let is_open = |fact| {
            fact != stated.fact && (fact == unknown || tied.iter().any(|own| own.fact == fact))
        };
        let fits = |&state: &State| {
            let count = tied.iter().filter(|own| own.is_true(state)).count();
            let is_settled = |fact| is_open(fact) || fact == stated.fact || state >> fact & 1 == 0;
            stated.is_true(state)
                && (0..FACTS).all(is_settled)
                && (count == 1 || (count > 1 && head == "or"))
        };
        let goal = literals(random, 1..3);
        _ = write!(
            text,
            ") (define (problem bits) (:init {stated} (unknown (p{unknown})) {}) (:goal {}))",
            list(head, &tied),
            list("and", &goal)
        );
        Self { actions, start: (0..1 << FACTS).filter(fits).collect(), goal, text }
    }

    fn is_goal(&self, set: &Set) -> bool {
        set.iter().all(|&state| self.goal.iter().all(|own| own.is_true(state)))
    }

    /// The least number of steps on the longest branch. With `is_blind`, nothing that is observed counts.
    fn cheapest(&self, is_blind: bool) -> Option<usize> {
        let branches = |action: &Action, set: &Set| {
            action
                .branches(set)
                .map(|[no, yes]| if is_blind { [&no | &yes, Set::new()] } else { [no, yes] })
        };
        let (mut sets, mut open) = (BTreeSet::from([self.start.clone()]), vec![self.start.clone()]);
        while let Some(set) = open.pop() {
            let next = self.actions.iter().filter_map(|action| branches(action, &set)).flatten();
            open.extend(next.filter(|own| sets.insert(own.clone())));
        }
        let mut costs: HashMap<_, _> =
            sets.iter().filter(|set| self.is_goal(set)).map(|set| (set, 0)).collect();
        for cost in 1.. {
            let is_solved = |set: &Set| {
                self.actions
                    .iter()
                    .filter_map(|action| branches(action, set))
                    .any(|both| both.iter().all(|own| costs.contains_key(own)))
            };
            let solved: Vec<_> =
                sets.iter().filter(|set| !costs.contains_key(set) && is_solved(set)).collect();
            if solved.is_empty() {
                break;
            }
            costs.extend(solved.into_iter().map(|set| (set, cost)));
        }
        costs.get(&self.start).copied()
    }

    fn accepts(&self, nodes: &[Node], node: usize, set: &Set) -> bool {
        let Some(name) = &nodes[node].action else { return self.is_goal(set) };
        let action = &self.actions[name[1..].parse::<usize>().expect("a number")];
        let goes_on = |(holds, set): (bool, Set)| {
            let reading = action.observed.map(|fact| (format!("(p{fact})"), holds.into()));
            let mut fitting = nodes[node]
                .next
                .iter()
                .filter(|branch| branch.observed.iter().all(|own| Some(own) == reading.as_ref()));
            set.is_empty()
                || fitting.next().is_some_and(|branch| self.accepts(nodes, branch.node, &set))
        };
        action.branches(set).is_some_and(|both| [false, true].into_iter().zip(both).all(goes_on))
    }
}

#[test]
fn contingent_tasks_mean_their_sets_of_states() -> Result<(), Error> {
    let (seeds, mut branching) = (crate::seeds(600), 0);
    for seed in seeds.clone() {
        let task = Task::draw(&mut Rng::with_seed(seed));
        let (loaded, context) = (
            Loaded::from_sources([Source::new("random", &task.text)]),
            format!("seed {seed}\n{}", task.text),
        );
        assert_eq!(loaded.is_err(), task.start.is_empty(), "{context}");
        let Ok(problem) = loaded.map(|loaded| loaded.problem()) else { continue };
        let (best, blind) = (task.cheapest(false), task.cheapest(true));
        for search in [Search::new(), Search::new().without(Reduction::Factoring)] {
            for strategy in [Strategy::Optimal, Strategy::Fast] {
                let policy = problem.search_policy(&search.clone().strategy(strategy))?.policy;
                assert_eq!(policy.is_some(), best.is_some(), "{strategy:?}: {context}");
                let Some(policy) = policy else { continue };
                assert!(task.accepts(policy.nodes(), 0, &task.start), "{policy}{context}");
                assert!(
                    strategy == Strategy::Fast || policy.cost() == best.map(|cost| cost as f64),
                    "{policy}{context}"
                );
            }
        }
        assert_eq!(
            problem.search(&Search::new())?.plan().map(|plan| plan.len()),
            blind,
            "{context}"
        );
        branching += usize::from(best != blind);
    }
    println!("{branching} tasks needed a branch");
    assert!(seeds.count() < 600 || branching > 0, "no task needed a branch");
    Ok(())
}
