//! The time and memory of checking a task, as it grows.
#![allow(missing_docs, reason = "criterion's macros make undocumented items")]

use std::fmt::Write as _;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use peak_alloc::PeakAlloc;
use pjp::files::{Source, check};

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

/// Four agents on a map of `rooms` rooms, with a fact for each pair of rooms, and `kinds` action
/// schemas. With 20 rooms and 5 schemas it has about the size of the authors' largest task.
fn task(rooms: usize, kinds: usize) -> String {
    let mut text = "(define (domain map) (:types agent room)
        (:functions (at ?a - agent) (name ?r - room) (door ?r ?s - room) (locked ?r - room) (seen ?r - room))
        (:visibility (public at name door seen) (observes ?i (locked ?r) (= (at ?i) (name ?r))))\n"
        .to_owned();
    for kind in 0..kinds {
        let _ = writeln!(
            text,
            "(:action look{kind} :parameters (?a - agent)
               :precondition (and (= (seen r{kind}) 0) (not (believes ?a (= (locked r{kind}) 1))))
               :effect (assign (seen r{kind}) 1))"
        );
    }
    let names = (0..rooms).map(|room| format!("r{room}")).collect::<Vec<_>>().join(" ");
    let _ = writeln!(
        text,
        "(:action walk :parameters (?a - agent ?r ?s - room)
           :precondition (and (= (at ?a) (name ?r)) (= (door ?r ?s) 1)) :effect (assign (at ?a) (name ?s))))
         (define (problem tour) (:agents a b c d - agent) (:objects {names} - room)
           (:ranges (at enumerate [{names}]) (name enumerate [{names}]))
           (:goal (forall (?r - room) (= (seen ?r) 1)))
           (:init (= (at a) r0) (= (at b) r0) (= (at c) r0) (= (at d) r0)"
    );
    for from in 0..rooms {
        let _ = writeln!(
            text,
            "(assign (name r{from}) r{from}) (assign (locked r{from}) 0) (assign (seen r{from}) 0)"
        );
        for to in 0..rooms {
            let _ = writeln!(
                text,
                "    (assign (door r{from} r{to}) {})",
                u8::from(from.abs_diff(to) == 1)
            );
        }
    }
    text + "))"
}

/// A walk along `facts` entries of a table with six arguments, each of which has 500 objects.
fn sparse(facts: usize) -> String {
    let cell = |number: usize| format!("o{} o{} o{}", number % 500, number / 500, number * 7 % 500);
    let objects: Vec<_> = (0..500).map(|number| format!("o{number}")).collect();
    let links: Vec<_> =
        (0..facts).map(|from| format!("(link {} {})", cell(from), cell(from + 1))).collect();
    format!(
        "(define (domain walk) (:predicates (link ?a ?b ?c ?x ?y ?z) (at ?a ?b))
           (:action go :parameters (?a ?b ?c ?x ?y ?z) :precondition (and (at ?a ?b) (link ?a ?b ?c ?x ?y ?z))
             :effect (and (not (at ?a ?b)) (at ?x ?y))))
         (define (problem far) (:objects {}) (:init (at o0 o0) {}) (:goal (at o1 o1)))",
        objects.join(" "),
        links.join("\n")
    )
}

fn checking(criterion: &mut Criterion) {
    let dense = [(20, 5), (70, 50), (225, 200)].map(|(rooms, kinds)| task(rooms, kinds));
    measure(criterion, "check", &dense);
    measure(criterion, "sparse", &[2_000, 20_000, 200_000].map(sparse));
}

fn measure(criterion: &mut Criterion, name: &str, texts: &[String]) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(criterion::SamplingMode::Flat);
    for text in texts {
        let run = || assert!(check([Source::new("map", text)]).as_slice().is_empty());
        MEMORY.reset_peak_usage();
        let before = MEMORY.current_usage();
        run();
        println!(
            "{} bytes of text take {} KiB at the peak",
            text.len(),
            (MEMORY.peak_usage() - before) >> 10
        );
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(BenchmarkId::from_parameter(text.len()), |bencher| bencher.iter(run));
    }
}

criterion_group!(benches, checking);
criterion_main!(benches);
