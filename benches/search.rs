//! The speed and memory of the searches. `docs/performance.md` has the figures.
#![allow(missing_docs, reason = "criterion's macros make undocumented items")]

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use pjp::files::{Loaded, Task};
use pjp::{Domain, Formula, Problem, Search, Statistics, Strategy};

pjp::domain!(
    "../examples/grapevine/domain.pddl",
    "../examples/grapevine/g4.pddl",
    "../examples/grapevine/g5.pddl"
);

fn load(problem: &str) -> Loaded {
    let files = ["domain", problem].map(|name| format!("../examples/grapevine/{name}.pddl"));
    Loaded::from_files(files).expect("an example")
}

fn read(problem: &str) -> Problem<Task> {
    load(problem).problem()
}

fn run<D: Domain>(problem: &Problem<D, impl Formula<D>>, search: &Search) -> Statistics {
    problem.search(search).expect("no group in the task").statistics
}

/// Plain breadth-first search on G4, on one thread.
fn plain(criterion: &mut Criterion) {
    let search = Search::new().strategy(Strategy::Bfs).threads(1);
    let Statistics { generated, memory, .. } = run(&g4::problem(), &search);
    println!("plain: {generated} nodes, {:.1} bytes a node", memory as f64 / generated as f64);

    let mut group = criterion.benchmark_group("plain");
    group
        .sample_size(10)
        .sampling_mode(SamplingMode::Flat)
        .throughput(Throughput::Elements(generated));
    let (compiled, read) = (g4::problem(), read("g4"));
    group.bench_function("g4/compiled", |bencher| bencher.iter(|| run(&compiled, &search)));
    group.bench_function("g4/read", |bencher| bencher.iter(|| run(&read, &search)));
}

/// From `problem()` to the replayed plan, with the default settings.
fn optimal(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("optimal");
    group.bench_function("g4/compiled", |bencher| bencher.iter(|| g4::problem().solve()));
    group.bench_function("g5/compiled", |bencher| bencher.iter(|| g5::problem().solve()));
    for name in ["g4", "g5"] {
        let task = load(name);
        group.bench_function(format!("{name}/read"), |bencher| {
            bencher.iter(|| task.problem().solve());
        });
    }
}

fn scale(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scale");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for name in ["relay-line-3", "relay-line-8", "relay-parabola-3", "relay-parabola-8"] {
        let (problem, mut memory) = (read(name), None);
        group.bench_function(name, |bencher| {
            bencher.iter(|| memory = Some(run(&problem, &Search::new()).memory));
        });
        if let Some(bytes) = memory {
            println!("{name}: {:.1} MiB", bytes as f64 / f64::from(1 << 20));
        }
    }
}

criterion_group!(benches, plain, optimal, scale);
criterion_main!(benches);
