//! The uncertain variables that can tell no one anything about the goal.
//!
//! Where nothing ties two variables together, each set of possibilities has every combination of what it
//! holds of the one and of the other.
//!
//! A variable is *doubtful* if it can differ within a set: it is uncertain, its visibility reads a doubtful
//! one, or an action that reads a doubtful one can change a witness's mind about it. An action does that for
//! what it writes, and for the hidden variables that it reads outside every belief. Starting from the goal,
//! the search keeps
//!
//! - what the visibility of a kept variable reads, and each variable whose visibility reads a kept doubtful one;
//! - each action that can change a mind about a kept variable or reads a kept doubtful one, with all that it
//!   reads and writes.
//!
//! What is left out can then depend on kept variables only where those are the same throughout a set. So ruling
//! out, by an action or by surprise, acts on one factor of the set, and leaves the other as it was. An action
//! that is left out is a wait for all that is kept. The reduction is used only where this argument is whole:
//!
//! | It needs | Or else |
//! |---|---|
//! | a start at time 0, in the real world | the past may have tied variables together |
//! | no `:where`, and no prior that is a formula | a failed split of one variable would leave another unsplit |
//! | no process, event, rule, predictor, inference, telling, hearsay, `knows` or limit on nesting | beliefs could change in other ways |
//! | agents who know what they can see, and no effect that reads an uncertain variable | a surprise in one factor could start the search for a hidden cause in the other |
//! | that nothing kept reads a momentary variable, that none shows anything by being over, and that no precondition reads directly what one shows | a wait could matter |

use crate::budget::Limit;
use crate::search::analysis::circuit::{
    Beliefs, Ground, Operator, Recorder, Task, Variability, Visibility, Visit, Wire,
};
use crate::search::limits::Limits;
use crate::task::{ActionSchema, Group, RuleKind, Stance, Time, Truth, VarId};

/// The variables that an action, or the goal, has to do with.
struct Uses {
    written: Vec<VarId>,
    /// The private ones that its conditions and effects read as they are, and those that they read in a
    /// perspective or that are public.
    private: Vec<VarId>,
    others: Vec<VarId>,
}

impl Uses {
    /// Of what has been recorded since the last call, which is these `wires`.
    fn of(task: &Task<'_>, recorder: &Recorder<'_>, wires: Vec<Wire>, written: Vec<VarId>) -> Self {
        let (mut others, private): (Vec<_>, _) =
            recorder.variables(wires).into_iter().partition(|&var| task.is_public(var));
        others.extend(
            recorder.take_visits().into_iter().filter_map(|visit| {
                if let Visit::Variable(var) = visit { Some(var) } else { None }
            }),
        );
        Self { written, private, others }
    }

    fn read(&self) -> impl Iterator<Item = VarId> {
        self.private.iter().chain(&self.others).copied()
    }

    /// The variables about which a witness can change its mind.
    fn changed(&self) -> impl Iterator<Item = VarId> {
        self.written.iter().chain(&self.private).copied()
    }
}

/// A set of variables that only grows.
struct Marks {
    marked: Vec<bool>,
    grew: bool,
}

impl Marks {
    /// The least set that has the `first` of `count` variables and that `extend` adds nothing to.
    fn closure(
        count: usize,
        first: impl IntoIterator<Item = VarId>,
        extend: impl Fn(&mut Self),
    ) -> Self {
        let mut marks = Self { marked: vec![false; count], grew: false };
        marks.add(first);
        while std::mem::take(&mut marks.grew) {
            extend(&mut marks);
        }
        marks
    }

    fn has(&self, var: VarId) -> bool {
        self.marked[var.index()]
    }

    fn add(&mut self, variables: impl IntoIterator<Item = VarId>) {
        variables
            .into_iter()
            .for_each(|var| self.grew |= !std::mem::replace(&mut self.marked[var.index()], true));
    }
}

/// What ties the variables of a task together.
struct Ties {
    goal: Uses,
    /// For each action of the ground task.
    actions: Vec<Uses>,
    /// Each private variable with one that its visibility reads.
    sights: Vec<(VarId, VarId)>,
}

impl Ties {
    /// `None` if an effect reads an uncertain variable, which could then be a hidden cause.
    async fn find(
        task: &Task<'_>,
        ground: &Ground,
        limits: &Limits<'_>,
    ) -> Result<Option<Self>, Limit> {
        // A witness reads its own picture, so nothing is constant.
        let variabilities = vec![Variability::Changing; ground.writers.len()];
        let (recorder, mut actions) = (
            task.recorder(&variabilities, &ground.missing).with_beliefs(Beliefs::Joint),
            Vec::new(),
        );
        for (position, action) in ground.actions.iter().enumerate() {
            limits.pause_at(position, 0).await?;
            let (at, operator) = (recorder.reality(), Operator::Action(action.index));
            let effects = task.effects(operator, at);
            let mut wires: Vec<_> =
                effects.iter().flat_map(|effect| [effect.when, effect.value]).collect();
            if recorder
                .variables(wires.iter().copied())
                .iter()
                .any(|var| task.signature.uncertain.binary_search(var).is_ok())
            {
                return Ok(None);
            }
            wires.extend(
                task.agents()
                    .flat_map(Group::members)
                    .map(|agent| task.witnesses(agent, action.index, at)),
            );
            task.precondition(operator, at, &mut |_, wire| {
                wires.push(wire);
                true
            });
            actions.push(Uses::of(
                task,
                &recorder,
                wires,
                effects.iter().map(|effect| effect.target.var).collect(),
            ));
        }
        let (at, mut wires) = (recorder.reality(), Vec::new());
        task.record_goal(at, &mut |_, wire| {
            wires.push(wire);
            true
        });
        let reads = |var| {
            recorder.variables(
                task.agents().map(|agent| task.observes(agent, var, at)).collect::<Vec<_>>(),
            )
        };
        let sights = task
            .private_variables()
            .flat_map(|var| reads(var).into_iter().map(move |read| (var, read)))
            .collect();
        Ok(Some(Self { goal: Uses::of(task, &recorder, wires, Vec::new()), actions, sights }))
    }

    /// The variables that can differ, at any depth, between the possibilities of one set.
    fn doubtful(&self, task: &Task<'_>) -> Marks {
        Marks::closure(
            task.signature.variables.len(),
            task.signature.uncertain.iter().copied(),
            |marks| {
                for &(var, read) in &self.sights {
                    marks.add(marks.has(read).then_some(var));
                }
                for action in &self.actions {
                    if action.read().any(|var| marks.has(var)) {
                        marks.add(action.changed());
                    }
                }
            },
        )
    }

    /// The variables that are tied to the goal or to those that are `wanted`, and for each action whether it is.
    fn relevant(&self, task: &Task<'_>, wanted: &[VarId]) -> (Marks, Vec<bool>) {
        let doubtful = self.doubtful(task);
        let is_tied = |action: &Uses, marks: &Marks| {
            action
                .changed()
                .chain(action.read().filter(|&var| doubtful.has(var)))
                .any(|var| marks.has(var))
        };
        let marks = Marks::closure(
            task.signature.variables.len(),
            self.goal.read().chain(wanted.iter().copied()),
            |marks| {
                for &(var, read) in &self.sights {
                    if marks.has(var) || (marks.has(read) && doubtful.has(read)) {
                        marks.add([var, read]);
                    }
                }
                for action in &self.actions {
                    if is_tied(action, marks) {
                        marks.add(action.read().chain(action.changed()));
                    }
                }
            },
        );
        let actions = self.actions.iter().map(|action| is_tied(action, &marks)).collect();
        (marks, actions)
    }

    /// Whether a wait can make a difference to the goal or to the `kept` actions.
    fn waiting_matters(&self, task: &Task<'_>, ground: &Ground, kept: &[bool]) -> bool {
        let function = |var| task.signature.function(var);
        let mut shown: Vec<_> = self
            .sights
            .iter()
            .filter(|(_, read)| function(*read).momentary)
            .map(|(var, _)| *var)
            .collect();
        shown.dedup();
        let after_a_wait = |var| {
            if function(var).momentary {
                Variability::Constant(function(var).reset())
            } else {
                Variability::Changing
            }
        };
        let variabilities: Vec<_> = task.signature.ids().map(after_a_wait).collect();
        let recorder = task.recorder(&variabilities, &ground.missing);
        let changing = vec![Variability::Changing; variabilities.len()];
        let general = task.recorder(&changing, &ground.missing);
        let reads_momentary = |agent, var| {
            general
                .variables([task.observes(agent, var, general.reality())])
                .iter()
                .any(|&read| function(read).momentary)
        };
        let may_show = |&var: &VarId| {
            task.agents().any(|agent| {
                !matches!(
                    task.observes(agent, var, recorder.reality()),
                    Wire::Truth(Truth::False | Truth::Unknown)
                ) && reads_momentary(agent, var)
            })
        };
        let actions = || {
            self.actions.iter().zip(kept).filter(|(_, is_kept)| **is_kept).map(|(action, _)| action)
        };
        shown.iter().any(may_show)
            || actions().chain([&self.goal]).flat_map(Uses::read).any(|var| function(var).momentary)
            || actions()
                .flat_map(|action| &action.private)
                .any(|var| shown.binary_search(var).is_ok())
    }
}

/// Whether beliefs start at time 0, and change only by what is observed and by witnessed actions.
fn is_simple(task: &Task<'_>, ground: &Ground) -> bool {
    let signature = task.signature;
    let is_plain = |var| {
        task.is_remembered(var)
            && signature.rule(var).kind == RuleKind::Static
            && !ground.writers[var.index()].hearsay
    };
    task.past.now() == Time(0)
        && task.past.origin.is_none()
        && signature.schemas.is_empty()
        && signature.inferences.is_empty()
        && !signature.actions.iter().any(ActionSchema::tells)
        && signature.constraints.is_empty()
        && signature.nesting.is_empty()
        && signature.ids().all(is_plain)
        && signature
            .uncertain
            .iter()
            .all(|&var| !ground.missing[var.index()] && !signature.function(var).momentary)
        && ground.recorded.views.links().iter().all(|link| link.stance == Stance::Belief)
}

/// Removes the actions that nothing ties to the goal or to the `wanted` variables, and gives the private
/// variables of that kind.
pub(crate) async fn leave_out_independent(
    task: &Task<'_>,
    ground: &mut Ground,
    wanted: &[VarId],
    limits: &Limits<'_>,
) -> Result<Vec<VarId>, Limit> {
    if task.signature.uncertain.len() < 2 || !is_simple(task, ground) {
        return Ok(Vec::new());
    }
    let Some(ties) = Ties::find(task, ground, limits).await? else { return Ok(Vec::new()) };
    let (relevant, kept) = ties.relevant(task, wanted);
    if task.signature.uncertain.iter().all(|&var| relevant.has(var))
        || ties.waiting_matters(task, ground, &kept)
        || !task.is_sight_known(&ground.writers, limits).await?
    {
        return Ok(Vec::new());
    }
    let mut kept = kept.into_iter();
    ground.actions.retain(|_| kept.next() == Some(true));
    Ok(task.private_variables().filter(|&var| !relevant.has(var)).collect())
}
