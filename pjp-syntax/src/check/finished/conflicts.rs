//! Effects of one action that write the same variable, so that the later one wins.

use std::ops::ControlFlow;

use pjp_runtime::{Operation, Range, Row};

use crate::diagnostic::Diagnostics;
use crate::interpret::{Progress, Task};
use crate::model::{Action, Binder, Effect, Formula, Model, Object, Survey, Term};

/// Past this many effects on one function, their pairs are not looked at.
const MAX_EFFECTS: usize = 64;
/// How many choices of arguments are tried, to find one that makes two targets the same.
const MAX_TRIES: usize = 10_000;

pub(crate) fn warn(task: &Task, diagnostics: &mut Diagnostics) {
    let model = task.model();
    for action in model.actions.iter().chain(&model.happenings) {
        let is_function = |effect: &&Effect| {
            model.signature.functions[effect.target.function.index()].range != Range::Boolean
        };
        // An effect that stores none only keeps a step from applying.
        let mut effects: Vec<_> =
            action.effects.iter().filter(is_function).filter(|e| e.value != Term::None).collect();
        effects.sort_by_key(|effect| effect.target.function);
        for same in effects.chunk_by(|a, b| a.target.function == b.target.function) {
            let same = &same[..same.len().min(MAX_EFFECTS)];
            let conflicts = |&(position, later): &(usize, &&Effect)| {
                overwrites_itself(model, later)
                    || same[..position]
                        .iter()
                        .any(|earlier| can_conflict(task, action, earlier, later))
            };
            if let Some((_, later)) = same.iter().enumerate().find(conflicts) {
                let name = &model.signature.functions[later.target.function.index()].name;
                diagnostics
                    .warning(later.at.0, format!("`{}` can write the same variable of `{name}` twice in one step", action.name))
                    .help("effects are stored in the order they are written, so an `assign` undoes those before it; give them conditions that exclude each other");
            }
        }
    }
}

/// Whether a `forall` assigns different values to one variable, with no condition.
fn overwrites_itself(model: &Model, effect: &Effect) -> bool {
    let varies = |binder: &Binder| {
        let in_target = |argument: &Object| matches!(argument, Object::Bound { slot, .. } if *slot == binder.slot);
        Survey::of_term(&effect.value).slots >> binder.slot & 1 == 1
            && !effect.target.arguments.iter().any(in_target)
            && model.members(binder.ty).len() > 1
    };
    effect.operation == Operation::Assign
        && matches!(effect.when, Formula::Constant(_))
        && effect.binders.iter().any(varies)
}

fn can_conflict(task: &Task, action: &Action, a: &Effect, b: &Effect) -> bool {
    use Operation::{Assign, Decrease, Increase, ScaleDown, ScaleUp};
    let combine = match (a.operation, b.operation) {
        (Increase | Decrease, Increase | Decrease) | (ScaleUp | ScaleDown, ScaleUp | ScaleDown) => {
            true
        }
        (Assign, Assign) => a.value == b.value,
        _ => false,
    };
    let excluded =
        || conjuncts(&a.when).iter().any(|x| conjuncts(&b.when).iter().any(|y| excludes(x, y)));
    if combine || excluded() {
        return false;
    }
    if a.target == b.target {
        return true;
    }
    if !(a.binders.is_empty() && b.binders.is_empty()) {
        // Different targets under a `forall` are mostly told apart by its condition.
        let covers = |all: &Effect, one: &Effect| {
            let is_free = |argument: &Object| matches!(argument, Object::Bound { slot, .. } if *slot >= action.parameters.len());
            let mut arguments = all.target.arguments.iter().zip(&one.target.arguments);
            matches!(all.when, Formula::Constant(_)) && arguments.all(|(x, y)| is_free(x) || x == y)
        };
        return covers(a, b) || covers(b, a);
    }
    let (mut tries, mut found) = (0..MAX_TRIES, false);
    let _ = task.ground_by_loops(action, Row(&task.initial()), &mut |progress| {
        found = matches!(progress, Progress::Found(slots) if task.variable(&a.target, slots) == task.variable(&b.target, slots));
        if found || tries.next().is_none() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    found
}

fn conjuncts(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        other => vec![other],
    }
}

/// Whether two formulas are plainly never true together.
fn excludes(one: &Formula, other: &Formula) -> bool {
    let denies = |one: &Formula, other: &Formula| matches!(one, Formula::Not(inner) | Formula::Unknown(inner) if conjuncts(inner) == [other]);
    let (
        Formula::Compare { op: first, operands: a, tolerance },
        Formula::Compare { op: second, operands: b, .. },
    ) = (one, other)
    else {
        return denies(one, other) || denies(other, one);
    };
    let constant = |term: &Term| match *term {
        Term::Number(number) => Some(number),
        Term::Symbol(object) => object.named().map(|symbol| symbol.0.into()),
        _ => None,
    };
    let bounds = if a[1] == b[1] { Some((0.0, 0.0)) } else { constant(&a[1]).zip(constant(&b[1])) };
    let Some((c, d)) = bounds.filter(|_| a[0] == b[0]) else { return false };
    let both = |value| {
        first.apply(value, c, *tolerance).is_true() && second.apply(value, d, *tolerance).is_true()
    };
    ![c.min(d) - 1.0, c, c.midpoint(d), d, c.max(d) + 1.0].into_iter().any(both)
}
