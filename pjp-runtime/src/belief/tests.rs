//! The belief models on one tiny task.

use super::bytes::Reader;
use super::chains::Chains;
use super::forward::Coverage;
use super::graph::{ForestModel, GraphModel, SharedBeliefs};
use super::history::HistoryModel;
use super::model::{BeliefModel, Encoded, StepInput};
use super::past::{Earlier, Past};
use super::run_step::{RunStep, StepBuffers};
use super::start::{Roots, Start};
use super::timepoint::Timepoint;
use super::tree::{TreeModel, TreeShape};
use crate::code::View;
use crate::task::{AgentId, Concrete, Group, Link, Semantics, Time};
use crate::tiny::{ACTIONS, COIN, INITIAL, Tiny, TinyGoal, signature};
use crate::transition::Transition;
use crate::world::World;

/// What a believes that b believes.
fn chain() -> [Link; 2] {
    [0, 1].map(|agent| Link::belief(Group::of(AgentId(agent))))
}

fn start() -> Start {
    Start::new(Tiny(TinyGoal::Secret).world(signature(Semantics::Forward)), INITIAL.into())
}

fn roots(start: &Start) -> Roots {
    let chains = &Chains::single(&chain());
    Roots::new(start, chains, chains).expect("few possibilities")
}

/// The situation after each of the `steps` that apply.
fn after<M: BeliefModel>(model: &mut M, world: &World, steps: &[&'static str]) -> M::Situation {
    let mut now = model.start(None).expect("a start");
    for action in steps {
        let (input, mut next) = (
            StepInput {
                actions: &[action],
                precondition: |at: View<'_>| world.code.allows(action, at),
                cost: None,
            },
            now.clone(),
        );
        model.prepare(&now).expect("no limit");
        if model.step(&now, input, &mut next).expect("no limit").is_some() {
            now = next;
        }
    }
    now
}

/// The coin as it is, as a believes it to be, and as a believes that b does.
fn coins<M: BeliefModel>(model: &mut M, situation: &M::Situation) -> Vec<Option<u8>> {
    let mut values = Vec::new();
    let read =
        |at: View<'_>| values.extend((0..=2).map(|depth| at.through(&chain()[..depth]).read(COIN)));
    model.view(situation, read).expect("no limit");
    values.into_iter().map(|value| (!value.is_nan()).then_some(value as u8)).collect()
}

fn key<M: BeliefModel>(model: &mut M, situation: &M::Situation) -> Vec<u8> {
    let mut key = Vec::new();
    model.encode(situation, &mut key);
    key
}

/// The coins after `steps`, in a situation that has been through a key if that is whole.
fn coins_after<M: BeliefModel>(
    mut model: M,
    world: &World,
    steps: &[&'static str],
) -> Vec<Option<u8>> {
    let mut situation = after(&mut model, world, steps);
    if M::KEY_IS_WHOLE {
        let (key, state) = (key(&mut model, &situation), model.state(&situation).to_vec());
        situation = model.start(None).expect("a start");
        model.decode(
            Encoded { state: &state, time: Time(steps.len()), key: Reader(&key) },
            &mut situation,
        );
    }
    coins(&mut model, &situation)
}

#[test]
fn a_belief_stays_when_its_holder_looks_away() {
    let Start { world, past, .. } = &start();
    let steps = ["look a", "look b", "turn b", "flip"];
    assert_eq!(
        coins_after(HistoryModel::new(Transition::new(world), past, None), world, &steps),
        [Some(1), Some(1), Some(0)]
    );
}

#[test]
fn the_models_agree_after_any_three_steps() {
    let start @ Start { world, past, .. } = &start();
    let (chains, coverage, roots) =
        (&Chains::single(&chain()), &Coverage::of_everything(world), roots(start));
    let shape = TreeShape { chains, coverage };
    let tree = &past.tree(world, shape, Time(0)).expect("no limit");
    // One forest serves all sequences, so most of its steps are looked up.
    let shared = &SharedBeliefs::new(&roots.snapshot, std::iter::empty(), usize::MAX / 2);
    for number in 0..ACTIONS.len().pow(3) {
        let steps =
            &[0, 1, 2].map(|place| ACTIONS[number / ACTIONS.len().pow(place) % ACTIONS.len()]);
        let expected =
            coins_after(HistoryModel::new(Transition::new(world), past, None), world, steps);
        assert_eq!(
            coins_after(TreeModel::new(Transition::new(world), shape, tree), world, steps),
            expected,
            "{steps:?}"
        );
        assert_eq!(
            coins_after(
                ForestModel::new(Transition::new(world), roots.graph(), shared),
                world,
                steps
            ),
            expected,
            "{steps:?}"
        );
        assert_eq!(
            coins_after(GraphModel::new(Transition::new(world), roots.graph(), None), world, steps),
            expected,
            "{steps:?}"
        );
    }
}

#[test]
fn models_that_share_their_beliefs_write_the_same_keys() {
    let start @ Start { world, .. } = &start();
    let roots = roots(start);
    // With no room for caches, each engine starts afresh whenever it reads a key.
    let shared = &SharedBeliefs::new(&roots.snapshot, std::iter::empty(), 0);
    check_keys(
        [(); 2].map(|()| GraphModel::new(Transition::new(world), roots.graph(), Some(shared))),
        world,
    );
    check_keys(
        [(); 2].map(|()| ForestModel::new(Transition::new(world), roots.graph(), shared)),
        world,
    );
}

fn check_keys<M: BeliefModel>([mut one, mut other]: [M; 2], world: &World) {
    after(&mut other, world, &["radio", "flip", "look b"]);
    let (first, second) = (
        after(&mut one, world, &["look a", "look b"]),
        after(&mut other, world, &["look b", "look a"]),
    );
    let written = key(&mut one, &first);
    assert_eq!(written, key(&mut other, &second));

    let mut read = second;
    other.decode(Encoded { state: &[], time: Time(2), key: Reader(&written) }, &mut read);
    assert_eq!((coins(&mut other, &read), key(&mut other, &read)), (vec![Some(0); 3], written));
}

#[test]
fn a_tree_is_put_together_from_the_chains_that_were_asked_about() {
    let Start { world, mut past, .. } = start();
    let mut buffers = StepBuffers::default();
    for action in ["look a", "look b", "turn b", "flip"].into_iter().chain(["radio"; 200]) {
        assert!(matches!(buffers.step(&world, &mut past, RunStep::Tried(&[&action])), Ok(Ok(()))));
    }
    let (chains, coverage) = (&Chains::single(&chain()[..1]), &Coverage::of_everything(&world));
    let shape = TreeShape { chains, coverage };
    let is_behind = |past: &Past| past.catch_up(&world, shape, 10).expect("no limit");
    assert!(is_behind(&past.without_index()));

    let timepoint = |about| Timepoint { world: &world, past: &past, known: past.now(), about };
    assert_eq!(timepoint(past.now()).read(&chain(), COIN).ok(), Some(0.0));
    assert!(!is_behind(&past));
    assert_eq!(
        past.tree(&world, shape, past.now()).expect("no limit").innermost().values[COIN.index()],
        1.0
    );
    // The times before it was put together can still be asked about.
    let believed =
        [past.now(), Time(3), Time(4)].map(|time| timepoint(time).read(&chain()[..1], COIN).ok());
    assert_eq!(believed, [Some(1.0), Some(0.0), Some(1.0)]);
}
