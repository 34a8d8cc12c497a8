//! From the cause of each value in a picture to the cells of a row.

use super::explanation::{Cell, Origin};
use crate::belief::{Cause, History};
use crate::task::{Group, Link, Observation, PredictorKind, Stance, Time, VarId};
use crate::world::World;

/// The row of one observer's belief about one variable, as it is built.
pub(super) struct Cells<'a> {
    pub world: &'a World,
    pub history: &'a History,
    /// The perspective that the row is of. It ends in a belief.
    chain: &'a [Link],
    observer: Group,
    pub var: VarId,
    pub all: Vec<Cell>,
    /// The variables that the reasons name.
    pub cited: Vec<VarId>,
    /// The model that answered at each time, and what the next is fitted to.
    pub models: Vec<PredictorKind>,
    seen: Vec<Observation>,
}

impl<'a> Cells<'a> {
    pub fn new(world: &'a World, history: &'a History, chain: &'a [Link], var: VarId) -> Self {
        Self {
            world,
            history,
            chain,
            observer: chain[chain.len() - 1].observer,
            var,
            all: Vec::new(),
            cited: Vec::new(),
            models: Vec::new(),
            seen: Vec::new(),
        }
    }

    /// The step that led to `time`, as it is written.
    pub fn action(&self, time: Time) -> String {
        format!("({})", self.world.signature.step_name(self.history.step(time)))
    }

    /// The action at this `position` of that step.
    pub fn one_action(&self, time: Time, position: usize) -> String {
        let signature = &self.world.signature;
        let words = signature.split_actions(self.history.step(time)).nth(position);
        words.map_or_else(String::new, |words| format!("({})", signature.action_name(words)))
    }

    /// Why a variable that is observed has no value. Inside a belief, it may be only the outer agent who has none.
    fn observed_as_none(&self) -> String {
        let outer = self.chain.iter().rev().skip(1).find(|link| link.stance == Stance::Belief);
        let outer = outer.map(|link| link.observer).or(self
            .world
            .believed_by
            .last()
            .copied()
            .map(Group::of));
        let names = |group: Group| self.world.signature.agent_names(group.in_order()).join(" and ");
        match outer {
            Some(outer) => format!(
                "it is in sight of {}, but {} cannot say what that shows",
                names(self.observer),
                names(outer)
            ),
            None => "it is observed to have no value".to_owned(),
        }
    }

    /// Adds the cell of the next `time`.
    pub fn push(&mut self, time: Time, value: f64, cause: Option<Cause>) -> &mut Cell {
        let fit = self.world.fit(self.observer, self.var, &self.seen);
        self.models.push(fit.model());
        if let Some(Cause::Missed(var) | Cause::Sighted(var)) = cause {
            self.cited.push(var);
        }
        let support = fit.support(&fit.trusted(), time).to_vec();
        let cell = if value.is_nan() {
            self.lost(time, cause, support)
        } else {
            self.held(time, value, cause, support)
        };
        if value.is_nan() {
            self.seen.clear();
        } else if matches!(
            cause,
            Some(
                Cause::Observed
                    | Cause::Inferred(_)
                    | Cause::Known
                    | Cause::Told(_)
                    | Cause::Prior
                    | Cause::Witnessed
                    | Cause::Split
            )
        ) {
            self.seen.push(Observation { time, value });
        }
        self.all.push_mut(cell)
    }

    /// Why a belief was given up, if that is what `cause` is.
    pub fn objection(&self, time: Time, cause: Cause) -> Option<String> {
        let signature = &self.world.signature;
        Some(match cause {
            Cause::Missed(missed) => {
                format!("{} was looked for and not found", signature.name(missed))
            }
            Cause::Sighted(seen) => {
                format!("{} was seen where it seemed out of sight", signature.name(seen))
            }
            Cause::Unfit(id) => format!("it did not fit {}", signature.constraints[id].text),
            Cause::Refuted => format!("it made {} look impossible", self.action(time)),
            Cause::Supposed => format!("it explains a surprise at {}", self.action(time)),
            _ => return None,
        })
    }

    fn lost(&self, time: Time, cause: Option<Cause>, support: Vec<Time>) -> Cell {
        let (signature, none) = (&self.world.signature, |because: &str| {
            (Origin::None, Vec::new(), Some(because.to_owned()))
        });
        let (origin, rests_on, because) = match cause {
            Some(Cause::Missed(missed)) => (Origin::Dropped, support, Some(signature.name(missed))),
            Some(Cause::OutOfRange) => none("the simulation left its range"),
            Some(Cause::Observed) => none(&self.observed_as_none()),
            Some(Cause::Told(position)) => {
                none(&format!("it is forgotten by {}", self.one_action(time, position)))
            }
            Some(Cause::Inferred(position)) => {
                none(&format!("it is forgotten by {}", signature.inferences[position].text))
            }
            Some(Cause::Witnessed) => (
                Origin::Refuted,
                Vec::new(),
                Some(format!("{} may have changed it", self.action(time))),
            ),
            Some(cause) if let Some(because) = self.objection(time, cause) => {
                (Origin::Refuted, Vec::new(), Some(because))
            }
            _ => (Origin::None, Vec::new(), None),
        };
        Cell { because, ..Cell::new(signature.value(self.var, f64::NAN), origin, rests_on) }
    }

    fn held(&self, time: Time, value: f64, cause: Option<Cause>, support: Vec<Time>) -> Cell {
        let signature = &self.world.signature;
        let value = signature.value(self.var, value);
        let (origin, rests_on, because) = match (cause, self.all.last()) {
            (Some(Cause::Observed), _) => (Origin::Observed, vec![time], None),
            (Some(Cause::Prior), _) => (Origin::Expected, Vec::new(), None),
            (Some(Cause::Known), _) => (Origin::Known, Vec::new(), None),
            (Some(Cause::Told(position)), _) => {
                (Origin::Told, vec![time], Some(self.one_action(time, position)))
            }
            (Some(Cause::Inferred(position)), _) => {
                (Origin::Inferred, vec![time], Some(signature.inferences[position].text.clone()))
            }
            (Some(Cause::Witnessed), _) => (Origin::Witnessed, vec![time], Some(self.action(time))),
            (Some(Cause::Simulated(by)), _) => {
                (Origin::Simulated, support, Some(format!("({})", signature.happening_name(by))))
            }
            (Some(Cause::Passed), _) => {
                (Origin::Simulated, Vec::new(), Some("`:momentary`".to_owned()))
            }
            (Some(Cause::Predicted), _) if self.models.last() != Some(&PredictorKind::Static) => {
                (Origin::Predicted, support, None)
            }
            (Some(Cause::Predicted) | None, Some(before)) if before.origin == Origin::Uncertain => {
                (Origin::Deduced, vec![time], None)
            }
            // A value that is only kept is still what it was when it came.
            (Some(Cause::Predicted) | None, Some(before))
                if matches!(
                    before.origin,
                    Origin::Expected
                        | Origin::Known
                        | Origin::Told
                        | Origin::Inferred
                        | Origin::Simulated
                        | Origin::Witnessed
                        | Origin::Deduced
                ) =>
            {
                (before.origin, before.rests_on.clone(), before.because.clone())
            }
            (Some(Cause::Predicted) | None, _) => (Origin::Remembered, support, None),
            (Some(cause), _) => (Origin::Deduced, vec![time], self.objection(time, cause)),
        };
        Cell { because, ..Cell::new(value, origin, rests_on) }
    }
}
