//! One search from start to end: list the actions, analyse, search, and replay the plans.

use std::sync::Mutex;
use std::time::Duration;

use super::advice::advice;
use super::algorithms::{Enumerated, Plans, Rounded, Searchable, plain};
use super::analysis::{Demands, Objective, Orbit, Remainder, SearchTask, Slice};
use super::limits::{Filters, Halt, Limit, Monitor, Reductions, Search, Statistics, Strategy};
use super::space::{
    Detailed, PictureRecord, PossibleRecord, Reduced, ReplayRecord, Space, Summarised,
};
use crate::belief::{Chains, Outset, Setting, Shape};
use crate::task::{Domain, Formula, Metric};

/// A search that takes longer than this says why, if it knows.
const SLOW: Duration = Duration::from_secs(1);

/// A plan that has been replayed.
pub(crate) struct Replayed<A> {
    pub steps: Vec<A>,
    /// Its cost, if the task has a metric.
    pub cost: Option<f64>,
    pub shortest: bool,
    pub cheapest: bool,
}

/// What a search found, and what that took.
pub(crate) struct Report<A> {
    /// The plans. There are none if it is proved that there are none.
    pub result: Result<Vec<Replayed<A>>, Halt>,
    /// What stopped the search after its first plan and before it had all that were wanted.
    pub cut_short: Option<Limit>,
    pub statistics: Statistics,
    pub advice: Option<String>,
}

/// Searches for up to `wanted` plans that continue `past`. More than one must be best plans.
pub(crate) fn run_search<D: Domain>(
    outset: (&Outset<D>, &Filters),
    goal: &impl Formula<D>,
    (search, wanted): (&Search, usize),
) -> Report<D::Action> {
    let mut progress = Progress { monitor: Monitor::new(search), advice: None };
    let prepared = prepare(outset, goal, &progress.monitor);
    let (Setting { world, past, roots }, actions) = match &prepared {
        Ok((setting, actions)) => (setting, actions),
        Err(halt) => {
            return Report {
                result: Err(*halt),
                cut_short: None,
                statistics: progress.monitor.snapshot(),
                advice: None,
            };
        }
    };
    progress.monitor.overhead = size_of_val(&**actions);
    let task = &SearchTask { world, past, roots: roots.as_ref(), actions, goal };
    let (metric, start) = (&world.signature.metric, past.last());
    let objective =
        metric.cost_from(start).map(|cost| Objective::new(cost, &world.signature, start));
    let cost =
        objective.as_ref().filter(|_| !search.counts_steps && search.strategy != Strategy::Bfs);

    let found = progress.find(task, cost, wanted);
    let (Progress { monitor, advice }, minimised) =
        (progress, cost.is_some_and(|own| own.only_rises));
    let cut_short = found.as_ref().ok().and_then(|found| found.stopped);
    let replay = |plan: Vec<usize>| {
        let cost = task.replay(&plan, objective.as_ref())?;
        let cost = match &objective {
            Some(_) => Some(cost),
            None => (*metric != Metric::Length).then_some(plan.len() as f64),
        };
        let shortest = plan.len() <= monitor.statistics.lower_bound;
        let is_least =
            |cost| minimised && Rounded::of(cost) <= Rounded::of(monitor.statistics.cost_bound);
        let cheapest = cost.map_or(shortest, is_least);
        Ok(Replayed {
            steps: plan.into_iter().map(|step| actions[step].clone()).collect(),
            cost,
            shortest,
            cheapest,
        })
    };
    let result = found.and_then(|found| found.plans.into_iter().map(replay).collect());
    let statistics = monitor.snapshot();
    let stopped = matches!(result, Err(Halt::Limit(limit)) if limit != Limit::Depth);
    Report {
        result,
        cut_short,
        statistics,
        advice: advice.filter(|_| stopped || statistics.elapsed > SLOW),
    }
}

/// The setting of the search, and its ground actions.
fn prepare<D: Domain>(
    (outset, filters): (&Outset<D>, &Filters),
    goal: &impl Formula<D>,
    monitor: &Monitor<'_>,
) -> Result<(Setting<D>, Vec<D::Action>), Halt> {
    let setting = outset.setting(&Chains::default())?;
    let mut listed = Ok(());
    let mut actions = setting.actions(|| {
        listed = monitor.limits.check(0);
        listed.is_ok()
    });
    listed?;
    filters.apply(&mut actions);
    let chains = outset.chains(&actions, goal);
    Ok((if chains.is_empty() { setting } else { outset.setting(&chains)? }, actions))
}

struct Progress<'a> {
    monitor: Monitor<'a>,
    advice: Option<String>,
}

/// What is done in the spaces of a reduced task.
enum Work {
    FindOne,
    ListMore { best: Vec<usize>, wanted: usize },
}

impl Progress<'_> {
    fn find<D: Domain>(
        &mut self,
        task: &SearchTask<'_, D, impl Formula<D>>,
        objective: Option<&Objective>,
        wanted: usize,
    ) -> Result<Enumerated, Halt> {
        if let Some(own) = objective.filter(|own| own.only_rises) {
            self.monitor.statistics.cost_bound = own.cost.of(task.past.last(), task.past.now());
        }
        let mut found = match self.monitor.search().strategy {
            Strategy::Bfs => Enumerated {
                plans: plain::search(task, &mut self.monitor)?.into_iter().collect(),
                stopped: None,
            },
            _ => self.reduce(task, Demands { objective, ..Demands::default() }, Work::FindOne)?,
        };
        let Some(best) = found.plans.first().filter(|_| wanted > 1).cloned() else {
            return Ok(found);
        };
        match self.reduce(
            task,
            Demands { objective, every_action: true, all_perceived: false },
            Work::ListMore { best, wanted },
        ) {
            Err(Halt::Limit(limit)) => found.stopped = Some(limit),
            listed => found = listed?,
        }
        Ok(found)
    }

    fn reduce<D: Domain>(
        &mut self,
        task: &SearchTask<'_, D, impl Formula<D>>,
        demands: Demands<'_>,
        work: Work,
    ) -> Result<Enumerated, Halt> {
        let (monitor, world) = (&mut self.monitor, task.world);
        let strategy = monitor.search().strategy;

        let slice = &Slice::new(task, demands, &monitor.limits)?;
        monitor.overhead += slice.bytes();
        monitor.statistics.reductions = reductions(slice);
        self.advice = advice((&world.signature, world.semantics), slice, strategy);
        let reduced = &Reduced::new(task, slice, &monitor.limits)?;
        let pictures = match &slice.remainder {
            Remainder::Pictures { chains, coverage } => {
                let shape = Shape { chains, coverage };
                Some((shape, task.past.graph(world, shape, task.past.now())?))
            }
            _ => None,
        };
        let possible = task
            .roots
            .filter(|_| slice.has_possibilities())
            .map(|roots| (roots, Mutex::new(roots.engine(world))));
        let space = &|orbits: &[Orbit], merging| -> Box<dyn Space> {
            match (&pictures, &slice.remainder) {
                (Some((shape, start)), _) => Box::new(Detailed::new(
                    reduced,
                    PictureRecord::new(world, slice, *shape, start),
                    orbits,
                )),
                _ if let Some((roots, engine)) = &possible => Box::new(Detailed::new(
                    reduced,
                    PossibleRecord::new(world, slice, roots, engine),
                    orbits,
                )),
                (_, Remainder::Trail(trail)) => Box::new(Detailed::new(
                    reduced,
                    ReplayRecord::new(reduced, trail, merging),
                    orbits,
                )),
                _ => Box::new(Summarised::new(reduced, orbits)),
            }
        };
        let (start, spent, has_several_starts) =
            (task.past.now(), reduced.spent(), task.has_several_starts());
        work.run(
            &Searchable {
                slice,
                signature: &world.signature,
                start,
                spent,
                has_several_starts,
                plans: task,
                space,
            },
            monitor,
        )
    }
}

impl Work {
    fn run(self, task: &Searchable<'_>, monitor: &mut Monitor<'_>) -> Result<Enumerated, Halt> {
        match self {
            Self::FindOne => {
                Ok(Enumerated { plans: task.search(monitor)?.into_iter().collect(), stopped: None })
            }
            Self::ListMore { best, wanted } => task.as_good_as(best, wanted, monitor),
        }
    }
}

fn reductions(Slice { summaries, remainder, forbidden, .. }: &Slice) -> Reductions {
    Reductions {
        cases: summaries.trackers.iter().any(|tracker| tracker.cases.is_some()),
        collinear: summaries.trackers.iter().any(|tracker| tracker.collinear),
        pictures: matches!(remainder, Remainder::Pictures { .. }),
        all_chains: matches!(remainder, Remainder::Pictures { chains: Chains::All(_), .. }),
        trail: matches!(remainder, Remainder::Trail(_)),
        mixed: !summaries.trackers.is_empty() && !matches!(remainder, Remainder::Nothing),
        possibilities: matches!(remainder, Remainder::Possibilities),
        dead_ends: !forbidden.is_empty(),
        ..Reductions::default()
    }
}
