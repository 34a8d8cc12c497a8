//! Single cells in logarithmic time, for long histories.
//!
//! Where visibility reads only public variables, an agent sees a variable at the same times in
//! every perspective, and those times never change. A predictor of fixed memory then needs only a
//! few cells of the outer perspective, which a binary search finds.

use foldhash::HashMap;

use crate::belief::semantics::count_until;
use crate::task::{Group, Time, VarId};

/// When each observer saw each variable that has been asked about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sightings(HashMap<(Group, VarId), Log>);

#[derive(Clone, Debug, Default)]
struct Log {
    times: Vec<Time>,
    /// The number of states looked at.
    scanned: usize,
}

impl Log {
    /// Adds the sightings before `end` that it has not looked at.
    fn scan(&mut self, end: usize, sighted: &dyn Fn(Time) -> bool) {
        self.times.extend((self.scanned..end).map(Time).filter(|&time| sighted(time)));
    }
}

impl Sightings {
    #[inline]
    fn known(&self, observer: Group, var: VarId, now: Time) -> Option<&[Time]> {
        let log = self.0.get(&(observer, var)).filter(|log| log.scanned > now.0)?;
        Some(&log.times[..count_until(&log.times, now)])
    }

    fn log(&mut self, observer: Group, var: VarId) -> &mut Log {
        self.0.entry((observer, var)).or_default()
    }

    /// Calls `read` with the times up to `now` at which `observer` saw `var`, which `sighted`
    /// tells. A last state that is `provisional` does not stay in the log.
    #[inline]
    pub fn with_times<T>(
        &mut self,
        observer: Group,
        var: VarId,
        now: Time,
        provisional: bool,
        sighted: impl Fn(Time) -> bool,
        read: impl FnOnce(&[Time]) -> T,
    ) -> T {
        if let Some(times) = self.known(observer, var, now) {
            return read(times);
        }
        let log = self.log(observer, var);
        let settled = now.0 + usize::from(!provisional);
        log.scan(settled, &sighted);
        log.scanned = log.scanned.max(settled);
        let logged = log.times.len();
        log.scan(now.0 + 1, &sighted);
        let result = read(&log.times[..count_until(&log.times, now)]);
        log.times.truncate(logged);
        result
    }
}
