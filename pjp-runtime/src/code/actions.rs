//! Ground actions of any task.

use std::any::Any;

use smallvec::SmallVec;

/// A ground action. Only the code of its own task can read it.
pub(crate) type Action = dyn Any + Send + Sync;

/// `action` as the type that it has.
#[inline]
pub(crate) fn typed<A: 'static>(action: &Action) -> &A {
    action.downcast_ref().expect("a task is given only its own actions")
}

/// A `Vec` of one task's actions.
trait List: Any + Send + Sync {
    fn len(&self) -> usize;
    fn get(&self, position: usize) -> &Action;
    fn push(&mut self, action: &Action);
    fn emptied(&self) -> Actions;
}

impl<T: Clone + Send + Sync + 'static> List for Vec<T> {
    fn len(&self) -> usize {
        self.as_slice().len()
    }

    fn get(&self, position: usize) -> &Action {
        &self[position]
    }

    fn push(&mut self, action: &Action) {
        self.push(typed::<T>(action).clone());
    }

    fn emptied(&self) -> Actions {
        Actions::new(Self::new())
    }
}

/// A list of ground actions of one task.
pub(crate) struct Actions(Box<dyn List>);

impl Actions {
    pub fn new<A: Clone + Send + Sync + 'static>(actions: Vec<A>) -> Self {
        Self(Box::new(actions))
    }

    /// The actions as the type that they have.
    pub fn typed<A: 'static>(&self) -> &[A] {
        let list: &Action = &*self.0;
        typed::<Vec<A>>(list)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn get(&self, position: usize) -> &Action {
        self.0.get(position)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Action> {
        (0..self.len()).map(|position| self.get(position))
    }

    pub fn push(&mut self, action: &Action) {
        self.0.push(action);
    }

    /// The actions at these `positions`, in that order.
    pub fn select(&self, positions: impl IntoIterator<Item = usize>) -> Self {
        let mut selected = self.0.emptied();
        for position in positions {
            selected.push(self.get(position));
        }
        selected
    }

    pub fn bytes(&self) -> usize {
        self.iter().next().map_or(0, |action| size_of_val(action) * self.len())
    }
}

/// The steps of a history that is given, each of which may have any number of actions.
pub(crate) struct Steps {
    pub actions: Actions,
    /// Where the actions of each step end.
    ends: Vec<usize>,
}

/// The actions of one step.
pub(crate) type StepActions<'a> = SmallVec<[&'a Action; 1]>;

impl Steps {
    pub fn new<'a, A: Clone + Send + Sync + 'static>(steps: impl Iterator<Item = &'a [A]>) -> Self {
        let (mut actions, mut ends) = (Vec::new(), Vec::new());
        for step in steps {
            actions.extend_from_slice(step);
            ends.push(actions.len());
        }
        Self { actions: Actions::new(actions), ends }
    }

    /// The steps that each have one of these `actions`.
    pub fn one_by_one(actions: Actions) -> Self {
        Self { ends: (1..=actions.len()).collect(), actions }
    }

    pub fn iter(&self) -> impl Iterator<Item = StepActions<'_>> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, &end)| (start..end).map(|at| self.actions.get(at)).collect())
    }
}
