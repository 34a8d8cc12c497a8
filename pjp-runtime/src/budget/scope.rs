//! The budgets that the work on a thread is within.

use std::cell::RefCell;
use std::sync::Arc;

use super::limit::Limit;

/// The memory limit of work that was given none: what a laptop, or a 32-bit machine, can spare.
pub(crate) const DEFAULT_MEMORY: usize = 1 << if usize::BITS > 32 { 32 } else { 30 };

/// Limits on some work.
pub trait Budget: Send + Sync {
    /// Is asked whether the work may go on, given that the loop which asks holds this many `bytes`.
    ///
    /// # Errors
    ///
    /// The limit that is reached.
    fn check(&self, bytes: usize) -> Result<(), Limit>;

    /// Whether it limits memory. Where no budget does, the default limit holds.
    fn limits_memory(&self) -> bool;
}

/// Budgets inside one another, the innermost first.
#[derive(Clone, Default)]
pub(crate) struct Budgets(Option<Arc<Scope>>);

struct Scope {
    budget: Arc<dyn Budget>,
    outer: Budgets,
}

thread_local! {
    static CURRENT: RefCell<Budgets> = const { RefCell::new(Budgets(None)) };
}

/// Puts the earlier budgets back when it is dropped, also after a panic.
struct Restore(Budgets);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(std::mem::take(&mut self.0));
    }
}

impl Budgets {
    /// The budgets of this thread, to be handed to another.
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// Does `work` within these budgets and no others.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        let _restore = Restore(CURRENT.replace(self));
        work()
    }
}

/// Does `work` within `budget`, and within the budgets that this thread has already.
pub fn within<T>(budget: Arc<dyn Budget>, work: impl FnOnce() -> T) -> T {
    Budgets(Some(Arc::new(Scope { budget, outer: Budgets::current() }))).run(work)
}

/// Does `work` with no limit at all. It is for functions that have no way to report one.
pub(crate) fn unlimited<T>(work: impl FnOnce() -> T) -> T {
    struct Unlimited;

    impl Budget for Unlimited {
        fn check(&self, _: usize) -> Result<(), Limit> {
            Ok(())
        }

        fn limits_memory(&self) -> bool {
            true
        }
    }
    Budgets::default().run(|| within(Arc::new(Unlimited), work))
}

/// Asks the budgets of this thread whether a loop that holds this many `bytes` may go on.
///
/// # Errors
///
/// The limit that is reached.
pub fn check(bytes: usize) -> Result<(), Limit> {
    // A budget may run a signal's handler, which may call pjp. So nothing stays borrowed meanwhile.
    let (current, mut is_limited) = (Budgets::current(), false);
    for Scope { budget, .. } in
        std::iter::successors(current.0.as_deref(), |own| own.outer.0.as_deref())
    {
        budget.check(bytes)?;
        is_limited |= budget.limits_memory();
    }
    if is_limited || bytes <= DEFAULT_MEMORY { Ok(()) } else { Err(Limit::Memory) }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct AtMost(usize);

    impl Budget for AtMost {
        fn check(&self, bytes: usize) -> Result<(), Limit> {
            if bytes > self.0 { Err(Limit::Memory) } else { Ok(()) }
        }

        fn limits_memory(&self) -> bool {
            true
        }
    }

    #[test]
    fn an_outer_budget_holds_inside_an_inner_one() {
        let checked =
            within(Arc::new(AtMost(10)), || within(Arc::new(AtMost(20)), || [10, 11].map(check)));
        assert_eq!(checked, [Ok(()), Err(Limit::Memory)]);
    }

    #[test]
    fn a_budget_replaces_the_default_and_ends_with_its_work() {
        let too_much = DEFAULT_MEMORY + 1;
        assert_eq!(within(Arc::new(AtMost(usize::MAX)), || check(too_much)), Ok(()));
        let panicked = std::panic::catch_unwind(|| {
            within(Arc::new(AtMost(0)), || std::panic::resume_unwind(Box::new(())))
        });
        assert!(panicked.is_err());
        assert_eq!([1, too_much].map(check), [Ok(()), Err(Limit::Memory)]);
    }
}
