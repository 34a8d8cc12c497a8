//! Recursion that is as deep as a user's beliefs or formulas nest.
//!
//! Once it has used its share of a thread's stack, it goes on in a new thread while the old one waits.
//! Growing the stack in place would bring a C toolchain into every user's build.

use std::cell::Cell;

use super::scope::Budgets;

/// What a recursion may use of the stack that it began on. The smallest main stack in use has 1 MiB.
const FIRST_SHARE: usize = 256 << 10;
/// The stack of each further thread, and what a recursion may use of it. The rest is for its last level.
const STACK: usize = 16 << 20;
const SHARE: usize = STACK - (2 << 20);

thread_local! {
    /// The address at which the recursion began on this thread, and the bytes that it may use.
    static SHARED: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

/// One level of a recursion. It is held until the level ends.
pub struct Level {
    is_first: bool,
    /// Whether the level must go on [`on_new_stack`].
    pub is_too_deep: bool,
}

impl Level {
    /// Begins a level.
    #[must_use]
    pub fn enter() -> Self {
        let here = address();
        let Some((start, share)) = SHARED.get() else {
            SHARED.set(Some((here, FIRST_SHARE)));
            return Self { is_first: true, is_too_deep: false };
        };
        Self { is_first: false, is_too_deep: start.abs_diff(here) > share }
    }
}

impl Drop for Level {
    fn drop(&mut self) {
        if self.is_first {
            SHARED.set(None);
        }
    }
}

/// An address near the top of the stack.
fn address() -> usize {
    let local = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&local)).addr()
}

/// Does `work` on a new stack, within the budgets of this thread. Where there are no threads it stays here.
pub fn on_new_stack(work: &mut (dyn FnMut() + Send)) {
    let budgets = Budgets::current();
    let has_run = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || {
            SHARED.set(Some((address(), SHARE)));
            budgets.run(&mut *work);
        });
        thread
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .is_ok()
    });
    if !has_run {
        let shared = SHARED.replace(Some((address(), usize::MAX)));
        work();
        SHARED.set(shared);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn depth(levels: usize) -> usize {
        let (level, padding, mut below) = (Level::enter(), [1_u8; 1024], 0);
        let mut descend = || below = levels.checked_sub(1).map_or(0, depth);
        if level.is_too_deep {
            on_new_stack(&mut descend);
        } else {
            descend();
        }
        below + usize::from(std::hint::black_box(padding)[0])
    }

    #[test]
    fn a_recursion_goes_far_past_the_stack_of_its_thread() {
        assert_eq!([depth(20_000), depth(3)], [20_001, 4]);
    }
}
