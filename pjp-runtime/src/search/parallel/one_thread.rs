//! What stands in for `threads.rs` without the `threads` feature.

pub(super) struct Threads;

#[allow(clippy::unused_self, reason = "it stands in for the type with threads")]
impl Threads {
    pub fn new(_: usize) -> Self {
        Self
    }

    pub fn count(&mut self) -> usize {
        1
    }

    pub fn start(&mut self) -> usize {
        1
    }

    pub fn broadcast(
        &self,
        _: usize,
        work: &(dyn Fn(usize) + Sync),
        serial_part: &mut dyn FnMut(),
    ) {
        serial_part();
        work(0);
    }
}
