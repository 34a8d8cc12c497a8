//! The cost of a belief query, by the depth of nesting and the length of the history.
#![allow(missing_docs, reason = "criterion's macros make undocumented items")]

use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use pjp::Run;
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

fn lived(steps: usize) -> Run<Task> {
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
        let run = lived(length);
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
    const BATCH: u32 = 300;
    let mut group = criterion.benchmark_group("tracking");
    group
        .throughput(Throughput::Elements(BATCH.into()))
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    for (about, divisor) in [("present", 1), ("past", 2)] {
        let round = |run: &mut Run<Task>| {
            step(run);
            run.as_of(run.time().0 / divisor)
                .and_then(|moment| moment.believed_by([A, B, C]).cart())
        };
        for length in [1_000, 100_000] {
            // Each batch starts from a copy, so that the history stays near its stated length.
            let mut start = lived(length);
            round(&mut start);
            let batch = || {
                let mut run = start.clone();
                round(&mut run);
                let began = Instant::now();
                (0..BATCH).for_each(|_| _ = std::hint::black_box(round(&mut run)));
                began.elapsed()
            };
            group.bench_function(BenchmarkId::new(about, length), |bencher| {
                bencher.iter_custom(|batches| (0..batches).map(|_| batch()).sum());
            });
        }
    }
}

criterion_group!(benches, query, tracking);
criterion_main!(benches);
