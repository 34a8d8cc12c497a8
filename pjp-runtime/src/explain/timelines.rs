//! Filling the rows of an explanation.

use super::cells::Cells;
use super::explanation::{Cell, Origin, Timeline};
use super::mentions::Mention;
use super::words::Observers;
use crate::belief::{Chains, Choice, Column, Past, Perspectives, Timepoint, Unanswered};
use crate::budget;
use crate::predict::Fit;
use crate::task::{Group, PredictorKind, Stance, Time, VarId};
use crate::world::World;

/// Makes the rows as they stood at one time.
pub(crate) struct Timelines<'a> {
    pub world: &'a World,
    pub past: &'a Past,
    pub perspectives: Perspectives<'a>,
    pub now: Time,
}

impl Timelines<'_> {
    /// The row of one mention. Under `forward` it comes with the model that answered at each time.
    pub fn timeline(
        &self,
        Mention { chain, var }: &Mention,
    ) -> Result<(Timeline, Vec<&'static str>), Unanswered> {
        budget::check(0)?;
        let mut models = Vec::new();
        let signature = &self.world.signature;
        let observers = Observers::new(signature, chain);
        let mut timeline = Timeline {
            variable: signature.name(*var),
            perspective: signature.query(chain),
            label: observers.label(),
            observers,
            tolerance: signature.range(*var).tolerance(),
            cited: Vec::new(),
            predictor: None,
            model: None,
            cells: Vec::new(),
        };
        match chain.split_last() {
            Some((last, outer))
                if last.stance == Stance::Belief
                    && !self.perspectives.present().through(chain).is_too_deep() =>
            {
                if self.world.semantics.properties().joint {
                    let mut row = Cells::new(self.world, self.past, chain, *var);
                    row.replay(self.past, chain, self.now)?;
                    let prediction = self.world.signature.prediction(last.observer, *var);
                    if prediction.simulates || prediction.kind != PredictorKind::Static {
                        let name = |kind: PredictorKind| {
                            if prediction.simulates { "process" } else { kind.name() }
                        };
                        models = row.models.into_iter().map(name).collect();
                        timeline.predictor = Some(name(prediction.kind).to_owned());
                        timeline.model = models.last().map(|&model| model.to_owned());
                    }
                    (timeline.cells, timeline.cited) = (row.all, row.cited);
                } else {
                    let column =
                        self.perspectives.present().through(outer).column(last.observer, *var);
                    self.fill_beliefs(&mut timeline, &column, last.observer, *var);
                }
            }
            _ => {
                for time in (self.past.first().0..=self.now.0).map(Time) {
                    let value = if let Choice::Graph(_) =
                        Choice::new(self.world, || Chains::single(chain))
                    {
                        Timepoint {
                            world: self.world,
                            past: self.past,
                            known: self.now,
                            about: time,
                        }
                        .read(chain, *var)?
                    } else {
                        self.perspectives.at(time).through(chain).read(*var)
                    };
                    let (origin, rests_on) = match chain[..] {
                        [] => (Origin::Real, Vec::new()),
                        _ if value.is_nan() => (Origin::None, Vec::new()),
                        _ => (Origin::Observed, vec![time]),
                    };
                    timeline.cells.push(Cell::new(signature.value(*var, value), origin, rests_on));
                }
            }
        }
        Ok((timeline, models))
    }

    fn fill_beliefs(&self, timeline: &mut Timeline, column: &Column, observer: Group, var: VarId) {
        let seen: Vec<Time> = column.observations.iter().map(|seen| seen.time).collect();
        let fit = self
            .world
            .semantics
            .properties()
            .predicts
            .then(|| self.world.fit(observer, var, &column.observations));
        let trusted = fit.as_ref().map(Fit::trusted).unwrap_or_default();
        let model = fit.as_ref().map_or(PredictorKind::Static, Fit::model);
        let predictor = self.world.signature.prediction(observer, var).kind;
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
            timeline.cells.push(Cell::new(
                self.world.signature.value(var, value),
                origin,
                rests_on,
            ));
        }
    }
}
