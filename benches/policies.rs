//! Finding a policy within a frame, and following one.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use pjp::{Search, Strategy};

pjp::domain!("tasks/yard.pddl");

fn guard(criterion: &mut Criterion) {
    let (problem, fast) =
        (yard::problem().as_agent(yard::Agent::Guard), Search::new().strategy(Strategy::Fast));
    let find = || {
        problem
            .search_policy(&fast)
            .and_then(pjp::policies::PolicyOutcome::into_policy)
            .expect("a policy")
    };
    criterion.bench_function("a policy for a guard on 6 by 6", |bencher| bencher.iter(find));

    let (start, mut run) = (problem.follow(&find()).expect("it is this task's"), problem.start());
    let mut follower = start.clone();
    let mut places = Vec::new();
    while let Some(action) = follower.action() {
        run.apply(action).expect("the policy is valid");
        places.push((follower.clone(), run.clone()));
        follower.advance(&run).expect("the policy is valid");
    }
    let mut places = places.iter().cycle();
    criterion.bench_function("the next action", |bencher| {
        bencher.iter(|| {
            let (follower, run) = places.next().expect("the policy has a step");
            let mut follower = follower.clone();
            follower.advance(black_box(run)).map(|()| follower.action())
        });
    });
}

criterion_group!(benches, guard);
criterion_main!(benches);
