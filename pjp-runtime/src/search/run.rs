//! One search from start to end: list the actions, analyse, search, and replay the plans.

use super::advice::advice;
use super::algorithms::{Bfs, Enumerated, Monomorphised, Path, SearchTask, finish};
use super::analysis::{Analysis, Demands, Objective, Task, obstacle};
use super::limits::{
    Filters, Halt, Limits, Monitor, Reduction, Statistics, Strategy, TUNING, Work,
};
use super::prepare::prepare;
use super::replay::{Replayed, Replayer};
use super::space::SpaceFactory;
use crate::belief::{Start, StartSituation};
use crate::budget::Limit;
use crate::explain::{MissingValues, misread_negation};
use crate::task::VarId;

/// What to search for.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub start: &'a Start,
    pub filters: &'a Filters,
    pub goal: &'a dyn Monomorphised,
    /// How many plans. More than one must be best plans.
    pub wanted: usize,
    /// Is told of each plan that is better than the last.
    pub on_better: Option<&'a (dyn Fn(Replayed) + Sync)>,
}

/// What a search found, and what that took.
pub(crate) struct Report {
    /// The plans. There are none if it is proved that there are none.
    pub result: Result<Vec<Replayed>, Halt>,
    /// What stopped the search after its first plan and before it had all that were wanted.
    pub cut_short: Option<Limit>,
    pub statistics: Statistics,
    pub advice: Option<String>,
}

/// The search as a future, which is boxed so that it is compiled only here.
pub(crate) fn run_search<'a>(request: Request<'a>, limits: Limits<'a>) -> Work<'a, Report> {
    Box::pin(async move {
        let goal = request.goal;
        let mut report = search(request, limits).await;
        if !report.result.as_ref().is_ok_and(|plans| !plans.is_empty())
            && let Some(slip) = misread_negation(goal)
        {
            report.advice =
                Some(report.advice.map_or(slip.to_owned(), |cause| format!("{slip}\n{cause}")));
        }
        report
    })
}

async fn search(request: Request<'_>, limits: Limits<'_>) -> Report {
    let (Request { start, filters, goal, wanted, on_better }, search) = (request, limits.search);
    let mut monitor = Monitor::new(limits);
    let (situation @ StartSituation { world, past, roots }, actions) =
        &match prepare(start, filters, goal, &mut monitor).await {
            Ok(prepared) => prepared,
            Err(halt) => {
                return Report {
                    result: Err(halt),
                    cut_short: None,
                    statistics: monitor.snapshot(),
                    advice: None,
                };
            }
        };

    let task = &Task::new(situation, actions, goal);
    let (metric, start) = (&world.signature.metric, past.last());
    let least = |var: VarId| roots.as_ref().map_or(start[var.index()], |roots| roots.least(var));
    let mut objective =
        metric.cost_from(start).map(|cost| Objective::new(cost, &world.signature, least));
    if let Some(objective) = objective.as_mut().filter(|_| !search.allows(Reduction::CarriedCosts))
    {
        objective.carried.clear();
    }
    let cost =
        objective.as_ref().filter(|_| !search.counts_steps && search.strategy != Strategy::Bfs);
    let replayer = &Replayer::new(task, objective.as_ref(), cost.is_some_and(|own| own.only_rises));
    let on_plan = &|plan: &Path| {
        // The first plan is replayed at once, so that one is left if a limit stops the last replay.
        if (on_better.is_some() || replayer.latest().is_none())
            && let (Ok(replayed), Some(report)) = (replayer.replay(plan, None), on_better)
        {
            report(replayed);
        }
    };
    let mut searcher = Searcher { task, goal, on_plan, monitor, advice: None };
    let found = searcher.find(cost, wanted).await;
    searcher.monitor.begin_last_replay();
    let (result, cut_short) =
        match found.and_then(|found| replayer.replay_all(&found, &searcher.monitor.statistics)) {
            Ok(all) => (Ok(all.plans), all.stopped),
            Err(halt) => (Err(halt), None),
        };
    let statistics = searcher.monitor.snapshot();
    let stopped = matches!(result, Err(Halt::Limit(limit)) if limit != Limit::Depth);
    let mut advice = searcher.advice.filter(|_| stopped || statistics.elapsed > TUNING.slow);
    if result.as_ref().is_ok_and(Vec::is_empty) {
        let missing = MissingValues { world, state: past.last() };
        let cause = missing
            .of_processes()
            .or_else(|| obstacle(task, filters))
            .or_else(|| missing.of_goal(goal));
        advice = cause.or(advice);
        if let Some(roots) = roots.as_ref().filter(|roots| !roots.hopeful && roots.len() > 1) {
            let pointer = format!(
                "no one sequence works in all {} possibilities; `policy` looks for a plan that branches on what is observed",
                roots.len()
            );
            advice = Some(advice.map_or(pointer.clone(), |cause| format!("{cause}\n{pointer}")));
        }
    }
    Report { result, cut_short, statistics, advice }
}

/// A wish for so many plans that are as good as a best one.
struct Others {
    best: Path,
    wanted: usize,
}

struct Searcher<'a> {
    task: &'a Task<'a>,
    goal: &'a dyn Monomorphised,
    on_plan: &'a (dyn Fn(&Path) + Sync),
    monitor: Monitor<'a>,
    advice: Option<String>,
}

impl Searcher<'_> {
    async fn find(
        &mut self,
        objective: Option<&Objective>,
        wanted: usize,
    ) -> Result<Enumerated, Halt> {
        let (task, monitor) = (self.task, &mut self.monitor);
        if let Some(own) = objective.filter(|own| own.only_rises) {
            monitor.statistics.cost_bound = own.cost.of(task.past.last(), task.past.now());
        }
        let demands = Demands { objective, ..Demands::default() };
        let mut found = match monitor.search().strategy {
            Strategy::Bfs => {
                let plan = finish(&mut Bfs::new(task, self.goal, monitor.limits), monitor).await?;
                Enumerated { plans: plan.into_iter().collect(), stopped: None }
            }
            _ => self.search(demands, None).await?,
        };
        let Some(best) = found.plans.first().filter(|_| wanted > 1).cloned() else {
            return Ok(found);
        };
        match self
            .search(Demands { every_action: true, ..demands }, Some(Others { best, wanted }))
            .await
        {
            Err(Halt::Limit(limit)) => found.stopped = Some(limit),
            listed => found = listed?,
        }
        Ok(found)
    }

    /// Analyses the task and searches its spaces: for one plan, or for so many that are `like` a best one.
    async fn search(
        &mut self,
        demands: Demands<'_>,
        like: Option<Others>,
    ) -> Result<Enumerated, Halt> {
        let (task @ &Task { world, past, .. }, monitor) = (self.task, &mut self.monitor);
        let (strategy, limits) = (monitor.search().strategy, &{ monitor.limits });

        let analysis = &Analysis::new(task, demands, limits).await?;
        monitor.overhead += analysis.bytes();
        (monitor.statistics.reductions, monitor.statistics.keys) =
            (analysis.reductions(), analysis.key_contents());
        self.advice = advice(&world.signature, world.semantics, analysis, strategy);
        let factory = &SpaceFactory::new(task, analysis, limits).await?;
        monitor.statistics.reductions.add_if(Reduction::KnownSteps, factory.remembers_steps());
        let spaces = SearchTask {
            analysis,
            task,
            start: past.now(),
            spent: factory.setup.spent(),
            limits: *limits,
            factory,
            on_plan: self.on_plan,
        };
        let plan = match like {
            Some(Others { best, wanted }) => return spaces.as_good_as(best, wanted, monitor).await,
            None if strategy == Strategy::Fast => spaces.any_plan(monitor).await?,
            None => spaces.best_plan(monitor).await?,
        };
        Ok(Enumerated { plans: plan.into_iter().collect(), stopped: None })
    }
}
