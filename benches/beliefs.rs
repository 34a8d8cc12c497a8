//! The cost of a belief query, by the depth of nesting and the length of the history.
#![allow(missing_docs, reason = "criterion's macros make undocumented items")]

use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{
    BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group,
    criterion_main,
};
use pjp::{Domain, Run};
use watch::Agent::{A, B, C};
use watch::{Action, Task};

pjp::domain! {
    (define (domain yard)
      (:types agent)
      (:predicates (watching ?a - agent) (lit))
      (:functions (cart) (crane))
      (:rules (1st_poly (cart) [2,0]) (1st_poly (crane) [3,1]))
      // Public variables decide who sees the cart, and a hidden one who sees the crane.
      (:visibility
        (public watching)
        (observes ?i (cart) (lit) (watching ?i))
        (observes ?i (crane) (and (watching ?i) (lit))))
      (:action look :parameters (?a - agent) :effect (watching ?a))
      (:action turn :parameters (?a - agent) :effect (not (watching ?a))))
    (define (problem watch) (:agents a b c - agent) (:init (lit)) (:goal (and)))
}

pjp::domain! {
    // No one sees where the others are, unless they are in the same room.
    (define (domain rooms)
      (:semantics forward)
      (:types agent)
      (:functions (at ?a - agent) (coin))
      (:ranges (at integer [0,2]) (coin integer [0,1]))
      (:visibility (observes ?i (at ?a) (or (= ?i ?a) (= (at ?i) (at ?a)))) (observes ?i (coin) (= (at ?i) 2)))
      (:action walk :parameters (?a - agent) :effect (assign (at ?a) (if (= (at ?a) 2) 0 (+ (at ?a) 1))))
      (:action flip :effect (assign (coin) (- 1 (coin)))))
    (define (problem unseen)
      (:agents a b c - agent)
      (:init (= (at a) 0) (= (at b) 1) (= (at c) 2) (= (coin) 0))
      (:goal (and (believes a (= (coin) 1)) (believes a (believes b (= (coin) 0))))))
}

fn step(run: &mut Run<Task>) {
    const ROUND: [Action; 6] = [
        Action::Look(A),
        Action::Look(B),
        Action::Turn(A),
        Action::Look(C),
        Action::Turn(B),
        Action::Turn(C),
    ];
    run.apply(ROUND[run.time().0 % ROUND.len()]).expect("it always applies");
}

fn after(steps: usize) -> Run<Task> {
    let mut run = watch::problem().start();
    (0..steps).for_each(|_| step(&mut run));
    run
}

fn query(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("query");
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    for (depth, length) in
        [(2, 10), (2, 100), (2, 1000), (5, 100), (10, 100), (20, 100), (20, 1000)]
    {
        let run = after(length);
        let beliefs = run.believed_by([A, B, C].into_iter().cycle().take(depth));
        let size = format!("depth {depth}, length {length}");
        group.bench_function(BenchmarkId::new("by public", &size), |bencher| {
            bencher.iter(|| beliefs.cart());
        });
        group.bench_function(BenchmarkId::new("by hidden", &size), |bencher| {
            bencher.iter(|| beliefs.crane());
        });
    }
}

/// One step and one nested question, about the present or about the middle of the history.
fn tracking(criterion: &mut Criterion) {
    let mut group = batches(criterion, "tracking");
    for (about, divisor) in [("present", 1), ("past", 2)] {
        let round = |run: &mut Run<Task>| {
            step(run);
            run.as_of(run.time().0 / divisor)
                .and_then(|moment| moment.believed_by([A, B, C]).cart())
        };
        for length in [1_000, 100_000] {
            rounds(&mut group, BenchmarkId::new(about, length), after(length), round);
        }
    }
}

/// The same under `forward` with hidden positions, and a step with a new plan.
fn forward(criterion: &mut Criterion) {
    use unseen::Action::{Flip, Walk};
    use unseen::Agent::{A, B, C};

    let step = |run: &mut Run<unseen::Task>| {
        let round = [Walk(A), Walk(B), Flip, Walk(A), Walk(C)];
        run.apply(round[run.time().0 % round.len()]).expect("it always applies");
    };
    let after = |length| {
        let mut run = unseen::problem().start();
        (0..length).for_each(|_| step(&mut run));
        run
    };
    let mut group = batches(criterion, "forward");
    for length in [1_000, 100_000] {
        rounds(&mut group, BenchmarkId::new("question", length), after(length), |run| {
            step(run);
            run.believed_by([A, B, C]).coin()
        });
    }
    let (problem, search) = (unseen::problem(), pjp::Search::new().threads(1));
    for length in [10, 10_000] {
        rounds(&mut group, BenchmarkId::new("plan", length), after(length), |run| {
            step(run);
            problem
                .clone()
                .with_history(run)
                .search(&search)
                .expect("no group")
                .statistics
                .generated
        });
    }
}

const BATCH: u32 = 300;

fn batches<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group
        .throughput(Throughput::Elements(BATCH.into()))
        .sample_size(20)
        .sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    group
}

/// Each batch of rounds starts from a copy, so that the history stays near its stated length.
fn rounds<D: Domain, T>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    id: BenchmarkId,
    mut start: Run<D>,
    round: impl Fn(&mut Run<D>) -> T,
) {
    round(&mut start);
    let batch = || {
        let mut run = start.clone();
        round(&mut run);
        let began = Instant::now();
        (0..BATCH).for_each(|_| _ = std::hint::black_box(round(&mut run)));
        began.elapsed()
    };
    group.bench_function(id, |bencher| {
        bencher.iter_custom(|batches| (0..batches).map(|_| batch()).sum());
    });
}

criterion_group!(benches, query, tracking, forward);
criterion_main!(benches);
