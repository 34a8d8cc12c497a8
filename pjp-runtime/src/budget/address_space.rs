//! Staying below a cap on the address space, as `ulimit -v` sets one. An allocation past it would abort.

use std::sync::LazyLock;

use super::limit::Limit;

/// Tables below this size are not worth asking the system about.
const SMALL: usize = 8 << 20;

/// The cap in bytes, if there is one and the system tells.
static CAP: LazyLock<Option<usize>> =
    LazyLock::new(|| number_after("/proc/self/limits", "Max address space"));

fn number_after(file: &str, label: &str) -> Option<usize> {
    let text = cfg!(target_os = "linux").then(|| std::fs::read_to_string(file))?.ok()?;
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// Fails unless tables that take this many `bytes` have room to grow. A vector grows by its own size and
/// a hash table by twice that, and seldom all at once.
pub(crate) fn check_room(bytes: usize) -> Result<(), Limit> {
    let is_full = |cap: usize| {
        let kibibytes = number_after("/proc/self/status", "VmSize:").unwrap_or(0);
        kibibytes.saturating_mul(1024).saturating_add(bytes + bytes / 2) > cap
    };
    if bytes > SMALL && CAP.is_some_and(is_full) { Err(Limit::AddressSpace) } else { Ok(()) }
}
