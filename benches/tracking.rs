//! Tracking with witnesses, with possibilities and with a rolling window. Each time is a median.

use std::hint::black_box;
use std::time::{Duration, Instant};

use peak_alloc::PeakAlloc;
use pjp::tracking::Keep;
use pjp::{Error, Run, Search};

use self::hall::Agent::{Ann, Bob, Cy};
use self::hall::{Action, Room};

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

/// Two periods of a rolling window, so that each sample has its share of forgetting.
const BATCH: usize = 512;

pjp::domain! {
    (define (domain key)
        (:semantics forward)
        (:types agent room)
        (:functions (at ?a - agent) (key) - room)
        (:visibility (public at) (observes ?i (key) (= (at ?i) (key))) (witnesses ?i (throw ?r) (= (at ?i) (key))))
        (:action walk :parameters (?a - agent ?r - room) :effect (assign (at ?a) ?r))
        (:action throw :parameters (?r - room) :effect (assign (key) ?r)))
    (define (problem hall)
        (:agents ann bob cy - agent)
        (:objects porch yard shed - room)
        (:init (forall (?a - agent) (= (at ?a) porch)) (= (key) porch))
        (:goal (believes bob (= (key) shed))))
}

pjp::domain! {
    (define (domain hiding)
        (:semantics forward)
        (:types agent room)
        (:functions (at ?a - agent) (key) - room)
        (:visibility (public at) (observes ?i (key) (= (at ?i) porch)))
        (:action walk :parameters (?a - agent ?r - room) :effect (assign (at ?a) ?r))
        (:action hide :parameters (?r - room) :effect (assign (key) ?r)))
    (define (problem yard)
        (:agents guard - agent)
        (:objects porch shed - room)
        (:init (= (at guard) porch) (= (key) porch))
        (:goal (= (at guard) (key))))
}

pjp::domain!("tasks/floor.pddl");

fn median(count: usize, mut work: impl FnMut() -> Result<(), Error>) -> Result<Duration, Error> {
    let time = |_| {
        let began = Instant::now();
        work().map(|()| began.elapsed())
    };
    let mut times = (0..count).map(time).collect::<Result<Vec<_>, _>>()?;
    times.sort();
    Ok(times[count / 2])
}

/// Takes so many steps, each with a question of depth 3. Half of them are witnessed throws.
fn advance(run: &mut Run<hall::Task>, steps: usize) -> Result<(), Error> {
    let round = [
        Action::Throw(Room::Yard),
        Action::Walk(Ann, Room::Yard),
        Action::Throw(Room::Porch),
        Action::Walk(Ann, Room::Porch),
    ];
    for _ in 0..steps {
        run.apply(round[run.time().0 % round.len()])?;
        black_box(run.believed_by([Ann, Bob, Cy]).key());
    }
    Ok(())
}

fn witnessed() -> Result<(), Error> {
    for steps in [1_000, 100_000] {
        let mut run = hall::problem().start();
        advance(&mut run, steps)?;
        let time = median(9, || advance(&mut run, 100))? / 100;
        println!("a witnessed step and a question, after {steps} steps: {time:.2?}");
    }
    Ok(())
}

/// The first plan as an agent, after a run that was asked for that agent's belief at each step.
fn first_plan() -> Result<(), Error> {
    for steps in [1_000, 100_000] {
        let mut run = yard::problem().start();
        for step in 0..steps {
            run.apply(yard::Action::Hide([yard::Room::Porch, yard::Room::Shed][step % 2]))?;
            black_box(run.believed_by([yard::Agent::Guard]).key());
        }
        let began = Instant::now();
        black_box(yard::problem().with_history(&run).as_agent(yard::Agent::Guard).solve()?);
        println!("the first plan as an agent, after {steps} steps: {:.0?}", began.elapsed());
    }
    Ok(())
}

fn rolling() -> Result<(), Error> {
    println!(
        "| Ticks | Memory | A tick | `validate` | A new plan | Loading |\n|---|---|---|---|---|---|"
    );
    // Both are at the same point of the window's period.
    for ticks in [2 * BATCH, 1954 * BATCH] {
        let (before, mut run) = (MEMORY.current_usage(), hall::problem().start());
        run.forget(Keep::depth(3).window(100))?;
        advance(&mut run, ticks)?;
        let memory = (MEMORY.current_usage() - before) / 1024;
        let problem = |run: &Run<_>| hall::problem().with_history(run).as_agent(Ann);
        let plan = problem(&run).solve()?;
        let saved = postcard::to_allocvec(&run).expect("it serialises");
        let validating = median(101, || problem(&run).validate(&plan))?;
        let planning = median(101, || problem(&run).solve().map(drop))?;
        let loading = median(101, || {
            let loaded: Run<hall::Task> = postcard::from_bytes(&saved).expect("it was just saved");
            black_box(loaded.try_believed_by([Ann, Bob, Cy])?.key());
            Ok(())
        })?;
        let tick = median(5, || advance(&mut run, BATCH))? / BATCH as u32;
        println!(
            "| {ticks} | {memory} KiB | {tick:.2?} | {validating:.0?} | {planning:.0?} | {loading:.0?} |"
        );
    }
    Ok(())
}

fn guard() -> Result<(), Error> {
    let (mut run, search) = (floor::problem().start(), Search::new().threads(1));
    let time = median(101, || {
        let problem = floor::problem().with_history(&run).as_hopeful_agent(floor::Agent::Guard);
        let plan = problem.search(&search)?.into_plan()?;
        plan.first().map_or(Ok(()), |step| run.apply(step))
    })?;
    let count =
        |time| Ok(run.as_of(time).expect("it is kept").possibilities([floor::Agent::Guard])?.len());
    let mut counts = (0..=run.time().0).map(count).collect::<Result<Vec<_>, Error>>()?;
    counts.sort_unstable();
    let count = counts[counts.len() / 2];
    println!("a step and a hopeful plan, among {count} possibilities: {time:.2?}");
    Ok(())
}

fn main() -> Result<(), Error> {
    witnessed()?;
    first_plan()?;
    rolling()?;
    guard()
}
