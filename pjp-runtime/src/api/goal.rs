//! Goals as values.

use std::fmt;
use std::sync::Arc;

use crate::task::{Builder, Domain, Expression, Formula, Logic, Shared, Truth};

/// A formula of one type, whatever it says: it can be stored, chosen, combined and sent to another
/// thread.
///
/// `goal!` makes one as `formula!` makes a [`Formula`], and [`Goal::new`] converts any formula. It
/// is evaluated as a tree, where the value of `formula!` is compiled code.
#[derive(Clone)]
#[must_use]
pub struct Goal<D> {
    conjuncts: Vec<Conjunct>,
    /// The different tasks that its parts were checked against. With two, it is about none.
    tasks: Vec<D>,
}

/// A part as it is written, with an instance for each value of its outer `forall`.
#[derive(Clone)]
struct Conjunct {
    text: Arc<str>,
    instances: Vec<Shared>,
}

impl<D: Domain> Goal<D> {
    /// The goal that says what `formula` says.
    #[allow(clippy::needless_pass_by_value, reason = "it converts, as `From` does")]
    pub fn new(formula: impl Formula<D>) -> Self {
        if let Some(goal) = formula.as_any().and_then(|any| any.downcast_ref::<Self>()) {
            return goal.clone();
        }
        let Some(task) = formula.task() else {
            return Self::single(
                "the task's own goal".into(),
                Expression::DeclaredGoal,
                Vec::new(),
            );
        };
        let (builder, mut parts) = (Builder::default(), Vec::new());
        formula.parts(&task, &builder, |part, built| {
            parts.push((part, builder.shared(built)));
            true
        });
        let conjunct = |same: &[(usize, Shared)]| Conjunct {
            text: formula.text(&task, same[0].0).into(),
            instances: same.iter().map(|(_, instance)| Arc::clone(instance)).collect(),
        };
        Self {
            conjuncts: parts.chunk_by(|a, b| a.0 == b.0).map(conjunct).collect(),
            tasks: vec![task],
        }
    }

    /// The goal that all of `goals` hold. With none, it is true.
    pub fn all(goals: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self { conjuncts: Vec::new(), tasks: Vec::new() };
        for goal in goals {
            all.conjuncts.extend(goal.conjuncts);
            add_tasks(&mut all.tasks, goal.tasks);
        }
        all
    }

    /// The goal that one of `goals` holds. With none, it is false.
    pub fn any(goals: impl IntoIterator<Item = Self>) -> Self {
        let (mut text, mut parts, mut tasks) = ("(or".to_owned(), Vec::new(), Vec::new());
        for goal in goals {
            text = format!("{text} {goal}");
            parts.push(goal.whole());
            add_tasks(&mut tasks, goal.tasks);
        }
        Self::single(text + ")", Expression::Any(parts), tasks)
    }

    /// The goal that this and `other` both hold.
    pub fn and(self, other: impl Formula<D>) -> Self {
        Self::all([self, Self::new(other)])
    }

    /// The goal that this or `other` holds.
    pub fn or(self, other: impl Formula<D>) -> Self {
        Self::any([self, Self::new(other)])
    }

    fn single(text: String, expression: Expression, tasks: Vec<D>) -> Self {
        Self {
            conjuncts: vec![Conjunct { text: text.into(), instances: vec![Arc::new(expression)] }],
            tasks,
        }
    }

    fn whole(&self) -> Shared {
        Arc::new(Expression::All(
            self.conjuncts.iter().flat_map(|conjunct| conjunct.instances.clone()).collect(),
        ))
    }
}

fn add_tasks<D: Domain>(tasks: &mut Vec<D>, more: Vec<D>) {
    for task in more {
        if !tasks.iter().any(|known| known.is_same(&task)) {
            tasks.push(task);
        }
    }
}

impl<D: Domain> std::ops::Not for Goal<D> {
    type Output = Self;

    /// `(not goal)`, which is unknown where the goal is.
    fn not(self) -> Self {
        let negation = Expression::Map(self.whole(), [Truth::True, Truth::Unknown, Truth::False]);
        Self::single(format!("(not {self})"), negation, self.tasks)
    }
}

impl<D: Domain> Formula<D> for Goal<D> {
    fn parts<L: Logic>(
        &self,
        domain: &D,
        at: L,
        mut holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        let mut conjuncts = self.conjuncts.iter().enumerate();
        conjuncts.all(|(part, conjunct)| {
            conjunct.instances.iter().all(|one| holds(part, one.truth(domain, at)))
        })
    }

    fn task(&self) -> Option<D> {
        self.tasks.first().cloned()
    }

    fn is_about(&self, domain: &D) -> bool {
        self.tasks.iter().all(|task| task.is_same(domain))
    }

    fn as_any(&self) -> Option<&dyn std::any::Any> {
        Some(self)
    }

    fn text(&self, _: &D, part: usize) -> String {
        self.conjuncts[part].text.to_string()
    }
}

/// It is written as in a task.
impl<D> fmt::Display for Goal<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [only] = &self.conjuncts[..] {
            return f.write_str(&only.text);
        }
        f.write_str("(and")?;
        self.conjuncts.iter().try_for_each(|conjunct| write!(f, " {}", conjunct.text))?;
        f.write_str(")")
    }
}

impl<D> fmt::Debug for Goal<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Goal({self})")
    }
}
