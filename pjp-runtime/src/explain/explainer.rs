//! Building explanations.

use std::collections::BTreeMap;

use super::{Cell, Explanation, GoalPart, Mention, Mentions, Origin, Timeline};
use crate::logic::Concrete;
use crate::perspective::{Cache, Column, Perspectives};
use crate::predict::Fit;
use crate::world::World;
use crate::{
    Domain, Error, Failure, Formula, Group, PredictorKind, Problem, Run, Semantics, Stance, Term,
    Time, Truth, VarId,
};

/// A replayed plan that can be explained for any beliefs, as they stood at any step.
#[derive(Clone, Debug)]
#[must_use]
pub struct Explainer<D> {
    run: Run<D>,
    actions: Vec<Option<String>>,
    goal: BTreeMap<usize, (String, Vec<Truth>)>,
    failure: Option<Failure>,
    of_goal: Vec<Mention>,
    asked: Option<Vec<Mention>>,
}

impl<D: Domain> Explainer<D> {
    pub(crate) fn new(
        problem: &Problem<D, impl Formula<D>>,
        plan: &[D::Action],
    ) -> Result<Self, Error> {
        let (domain, formula) = (&problem.world.domain, &problem.goal);
        let mut run = problem.after(&[])?;
        let mut actions = vec![None; run.history.len()];
        let replayed = plan.iter().try_for_each(|action| {
            run.apply(action).map(|()| actions.push(Some(action.to_string())))
        });
        let failure = match replayed.and_then(|()| run.present().require(formula)) {
            Ok(()) => None,
            Err(Error::Invalid(failure)) => Some(*failure),
            Err(error) => return Err(error),
        };

        let mut goal = BTreeMap::new();
        for moment in (0..actions.len()).filter_map(|time| Some((time, run.as_of(time)?))) {
            moment.1.evaluate(|at| {
                formula.parts(domain, at, |part, truth| {
                    let new = || (formula.text(domain, part), vec![Truth::True; actions.len()]);
                    let least = &mut goal.entry(part).or_insert_with(new).1[moment.0];
                    *least = truth.min(*least);
                    true
                })
            })?;
        }
        let mentions = Mentions::default();
        formula.parts(domain, mentions.root(), |_, ()| true);
        Ok(Self { run, actions, goal, failure, of_goal: mentions.take(), asked: None })
    }

    /// Shows what `term` mentions. The first call replaces what the goal mentions.
    pub fn show(mut self, term: &impl Term<D>) -> Self {
        let mentions = Mentions::default();
        term.evaluate(&self.run.world.domain, mentions.root());
        self.asked.get_or_insert_default().extend(mentions.take());
        self
    }

    /// The explanation at the end of the plan.
    #[must_use]
    pub fn explanation(&self) -> Explanation {
        self.as_of(self.run.time())
    }

    /// The explanation as it stood at `time`, or at the end if that is earlier.
    pub fn as_of(&self, time: impl Into<Time>) -> Explanation {
        let now = time.into().min(self.run.time());
        let cache = Cache::default();
        let perspectives = Perspectives::new(&self.run.world, &self.run.history, &cache).until(now);
        let table = Table { world: &self.run.world, perspectives, now };
        let part = |(text, truths): &(String, Vec<Truth>)| {
            let truths = truths[..=now.0].to_vec();
            let since = truths.iter().rposition(|truth| !truth.is_true()).map_or(0, |t| t + 1);
            GoalPart {
                text: text.clone(),
                truths,
                true_since: (since <= now.0).then_some(Time(since)),
            }
        };
        Explanation {
            actions: self.actions[..=now.0].to_vec(),
            rows: self.rows().iter().map(|mention| table.timeline(mention)).collect(),
            goal: self.goal.values().map(part).collect(),
            failure: self.failure.clone().filter(|_| now == self.run.time()),
        }
    }

    /// The mentions grouped by variable, each group led by the real world.
    fn rows(&self) -> Vec<Mention> {
        let mut rows: Vec<Mention> = Vec::new();
        for mention in self.asked.as_ref().unwrap_or(&self.of_goal) {
            for row in [Mention { chain: Vec::new(), var: mention.var }, mention.clone()] {
                if !rows.contains(&row) {
                    let last = rows.iter().rposition(|other| other.var == row.var);
                    rows.insert(last.map_or(rows.len(), |last| last + 1), row);
                }
            }
        }
        rows
    }
}

struct Table<'a, D> {
    world: &'a World<D>,
    perspectives: Perspectives<'a, D>,
    now: Time,
}

impl<D: Domain> Table<'_, D> {
    fn timeline(&self, Mention { chain, var }: &Mention) -> Timeline {
        let signature = &self.world.signature;
        let mut timeline = Timeline {
            variable: signature.name(*var),
            perspective: signature.query(chain),
            predictor: None,
            model: None,
            cells: Vec::new(),
        };
        match chain.split_last() {
            Some((last, outer)) if last.stance == Stance::Belief => {
                let column = self.perspectives.present().through(outer).column(last.observer, *var);
                self.fill_beliefs(&mut timeline, &column, last.observer, *var);
            }
            _ => timeline.cells.extend((0..=self.now.0).map(Time).map(|time| {
                let value = self.perspectives.at(time).through(chain).read(*var);
                let (origin, rests_on) = match chain[..] {
                    [] => (Origin::Real, Vec::new()),
                    _ if value.is_nan() => (Origin::None, Vec::new()),
                    _ => (Origin::Observed, vec![time]),
                };
                Cell { value: signature.value(*var, value), origin, rests_on }
            })),
        }
        timeline
    }

    fn fill_beliefs(&self, timeline: &mut Timeline, column: &Column, observer: Group, var: VarId) {
        let seen: Vec<Time> = column.observations.iter().map(|seen| seen.time).collect();
        let fit = (self.world.semantics == Semantics::Pjp)
            .then(|| self.world.fit(observer, var, &column.observations));
        let trusted = fit.as_ref().map(Fit::trusted).unwrap_or_default();
        let model = fit.as_ref().map_or(PredictorKind::Static, Fit::model);
        let predictor = self.world.prediction(observer, var).kind;
        if fit.is_some() && predictor != PredictorKind::Static {
            timeline.predictor = Some(predictor.name().to_owned());
            timeline.model = Some(model.name().to_owned());
        }
        for (time, &value) in (0..).map(Time).zip(&column.cells) {
            let support = match &fit {
                Some(fit) => fit.support(&trusted, time),
                None => {
                    seen[..seen.partition_point(|&t| t <= time)].rchunks(1).next().unwrap_or(&[])
                }
            };
            let (origin, rests_on) = if column.dropped.binary_search(&time).is_ok() {
                (Origin::Dropped, support.to_vec())
            } else if value.is_nan() {
                (Origin::None, Vec::new())
            } else if seen.binary_search(&time).is_ok() {
                (Origin::Observed, vec![time])
            } else if model == PredictorKind::Static {
                (Origin::Remembered, support.to_vec())
            } else {
                (Origin::Predicted, support.to_vec())
            };
            timeline.cells.push(Cell {
                value: self.world.signature.value(var, value),
                origin,
                rests_on,
            });
        }
    }
}
