//! The row of a belief under a semantics of pictures.

use super::explanation::{Cell, Origin};
use crate::belief::{Arrival, Cause, Chains, Coverage, Graph, Picture, Scene, Scratch, Shape};
use crate::task::{Domain, Group, Observation, PredictorKind, Step, Time, VarId};
use crate::world::World;

/// Replays the picture that `observer` has inside the chain `outer`, with the cause of each value.
pub(super) struct Replay<'a, D> {
    pub world: &'a World<D>,
    pub outer: &'a [Step],
    pub observer: Group,
    pub var: VarId,
}

impl<D: Domain> Replay<'_, D> {
    /// The cells for these `states`, and the model that answers at the last.
    pub fn cells<'s>(&self, states: impl Iterator<Item = &'s [f64]>) -> (Vec<Cell>, PredictorKind) {
        let Self { world, observer, var, .. } = *self;
        let (chains, coverage) = (&Chains::single(self.outer), &Coverage::of_everything(world));
        let shape = Shape { chains, coverage };
        let (mut graph, mut scratch) = (Graph::blank(&world.signature, shape), Scratch::default());
        let mut picture = Picture::blank(&world.signature, coverage);
        let (mut cells, mut seen, mut model) =
            (Vec::<Cell>::new(), Vec::new(), PredictorKind::Static);
        for (time, state) in (0..).map(Time).zip(states) {
            let advanced =
                graph.advance(world, shape, Arrival { state, unassigned: &[] }, &mut scratch);
            advanced.expect("only `common` can fail to close");
            let scene = Scene {
                world,
                coverage,
                observer,
                outer: &graph.innermost().values,
                time,
                unassigned: &[],
            };
            let mut cause = None;
            scene.advance(&mut picture, &mut scratch, &mut |noted, own| {
                cause = Some(own).filter(|_| noted == var).or(cause);
            });

            let fit = world.fit(observer, var, &seen);
            model = fit.model();
            let support = fit.support(&fit.trusted(), time).to_vec();
            let value = picture.values[var.index()];
            cells.push(self.cell(value, cause, (time, support, model), cells.last()));
            if value.is_nan() {
                seen.clear();
            } else if matches!(cause, Some(Cause::Observed | Cause::Inferred(_) | Cause::Prior)) {
                seen.push(Observation { time, value });
            }
        }
        (cells, model)
    }

    fn cell(
        &self,
        value: f64,
        cause: Option<Cause>,
        (time, support, model): (Time, Vec<Time>, PredictorKind),
        before: Option<&Cell>,
    ) -> Cell {
        let signature = &self.world.signature;
        let shown = signature.value(self.var, value);
        let (origin, rests_on, because) = match cause {
            Some(Cause::Missed(missed)) => (Origin::Dropped, support, Some(signature.name(missed))),
            Some(Cause::OutOfRange) => {
                (Origin::None, Vec::new(), Some("the simulation left its range".to_owned()))
            }
            Some(Cause::Observed) if value.is_nan() => {
                (Origin::None, Vec::new(), Some("it is observed to have no value".to_owned()))
            }
            _ if value.is_nan() => (Origin::None, Vec::new(), None),
            Some(Cause::Observed) => (Origin::Observed, vec![time], None),
            Some(Cause::Prior) => (Origin::Expected, Vec::new(), None),
            Some(Cause::Inferred(position)) => {
                (Origin::Inferred, vec![time], Some(signature.inferences[position].text.clone()))
            }
            Some(Cause::Simulated(by)) => {
                (Origin::Simulated, support, Some(format!("({})", signature.happening_name(by))))
            }
            Some(Cause::Predicted) if model != PredictorKind::Static => {
                (Origin::Predicted, support, None)
            }
            // A value that is only kept is still what it was when it came.
            Some(Cause::Predicted) | None => match before {
                Some(before)
                    if matches!(
                        before.origin,
                        Origin::Expected | Origin::Inferred | Origin::Simulated
                    ) =>
                {
                    return Cell { value: shown, ..before.clone() };
                }
                _ => (Origin::Remembered, support, None),
            },
        };
        Cell { value: shown, origin, rests_on, because }
    }
}
