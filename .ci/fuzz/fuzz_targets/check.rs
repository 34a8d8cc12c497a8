//! Reads any bytes as a task, a plan and a query, and renders what is said about them.
#![no_main]

use pjp::files::{Loaded, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // What follows a `|` is tried as a plan and as a query.
    let mut parts = bytes.splitn(2, |&byte| byte == b'|');
    let Ok(source) = Source::read("task", parts.next().unwrap_or_default()) else { return };
    let rest = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let reports = match Loaded::from_sources([source.clone()]) {
        Ok(task) => {
            let _ = task.variable(&rest);
            let plan = task.read_plan(&Source::new("plan", &rest));
            let plans = task.read_plans(&Source::new("plans", &rest));
            let said = plans.map_or_else(|errors| errors, |(_, warnings)| warnings);
            vec![Some(task.warnings().clone()), Some(said), plan.err(), task.query(&rest).err()]
        }
        Err(diagnostics) => {
            assert!(diagnostics.has_errors());
            vec![Some(pjp::files::check([source]))]
        }
    };
    for report in reports.into_iter().flatten() {
        assert_eq!(report.to_string().is_empty(), report.as_slice().is_empty());
    }
});
