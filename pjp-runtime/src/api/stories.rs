//! Saying whose motive is missing where a search finds no plan.

use super::error::Error;
use crate::budget::Limit;
use crate::code::Steps;
use crate::search::{Halt, Limits, Report, Request, Search, Strategy, Work, run_search};

/// As [`run_search`]. If that ends by itself with no plan, the advice says whether there is one in which no one needs a motive.
pub(super) fn search_with_advice<'a>(request: Request<'a>, limits: Limits<'a>) -> Work<'a, Report> {
    let Some(puppets) = request.start.without_wants() else { return run_search(request, limits) };
    Box::pin(async move {
        let (Request { start, filters, goal, .. }, mut report) =
            (request, run_search(request, limits).await);
        if !report.result.as_ref().map_or_else(
            |halt| matches!(halt, Halt::Limit(Limit::Depth | Limit::Effort)),
            Vec::is_empty,
        ) {
            return report;
        }
        let search =
            Search { progress: None, ..limits.search.clone().strategy(Strategy::Fast).first() };
        let request = Request { start: &puppets, filters, goal, wanted: 1, on_better: None };
        let advice = match run_search(request, limits.with_search(&search))
            .await
            .result
            .map(|mut plans| plans.pop())
        {
            Ok(None) => "there is no plan even if no one needs a motive".to_owned(),
            Ok(Some(plan)) => {
                let names: Vec<_> = plan
                    .steps
                    .iter()
                    .map(|action| format!("({})", start.world.code.name(action)))
                    .collect();
                let Err(Error::Invalid(failure)) =
                    start.validate(&Steps::one_by_one(plan.steps), goal)
                else {
                    return report;
                };
                let (Some(actor), Some(action)) = (failure.unmotivated, failure.action) else {
                    return report;
                };
                format!(
                    "without motives there is a plan: {}\n{actor} has no motive for its step {}, ({action})",
                    names.join(" "),
                    failure.step.unwrap_or_default()
                )
            }
            Err(_) => return report,
        };
        report.advice =
            Some(report.advice.map_or(advice.clone(), |more| format!("{advice}\n{more}")));
        report
    })
}
