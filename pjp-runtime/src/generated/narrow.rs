//! From a task's `Symbol` to the enum of one of its types.

use super::table::Named;

/// Turns a generated `Symbol` or `Object` into the enum of one of the task's types, such as `Room`.
///
/// It is there for every generated enum of objects, and for an `Option` of one, which is what a belief is.
pub trait Narrow: Sized {
    /// The task's `Symbol`, which keeps the enums of two tasks apart.
    #[doc(hidden)]
    type Task;

    /// The same object as a `T`, or `None` if it is not of that type.
    fn narrow<T: Named<Symbol = Self::Task>>(self) -> Option<T>;
}

impl<S: Named> Narrow for S {
    type Task = S::Symbol;

    #[inline]
    fn narrow<T: Named<Symbol = S::Symbol>>(self) -> Option<T> {
        T::SYMBOLS.binary_search(&self.symbol()).ok().map(|position| T::VARIANTS[position])
    }
}

impl<S: Named> Narrow for Option<S> {
    type Task = S::Symbol;

    #[inline]
    fn narrow<T: Named<Symbol = S::Symbol>>(self) -> Option<T> {
        self?.narrow()
    }
}
