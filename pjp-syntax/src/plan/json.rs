//! The object that `pjp solve --json` prints, and lists of steps.

use std::ops::Range;

use foldhash::HashMap;
use serde_json::Value;
use serde_json::value::RawValue;

use super::reader::{Reader, Step};

impl Reader<'_> {
    /// The plans in these `lines`, if they are JSON.
    pub fn json(&mut self, lines: &[Range<usize>], several: bool) -> Option<Vec<Vec<Step>>> {
        // The marks of a quote between the lines become spaces, so that offsets stay.
        let (start, mut text) = (lines.first()?.start, String::new());
        for line in lines {
            text.push_str(&" ".repeat((line.start - start).saturating_sub(text.len())));
            text.push_str(&self.source.text()[line.clone()]);
        }
        let place = |inner: &str| {
            let offset = start + (inner.as_ptr().addr() - text.as_ptr().addr());
            self.span(offset..offset + inner.len())
        };
        let steps = |list: &str| -> serde_json::Result<Vec<Step>> {
            let step = |step: &RawValue| {
                let text = match serde_json::from_str(step.get())? {
                    Value::Array(words) => words.iter().map(plain).collect::<Vec<_>>().join(" "),
                    other => plain(&other),
                };
                Ok(self.step_in(&text, place(step.get())))
            };
            serde_json::from_str::<Vec<&RawValue>>(list)?
                .into_iter()
                .map(step)
                .filter_map(Result::transpose)
                .collect()
        };
        let json = text.trim_start();
        if !json.starts_with('{') {
            return steps(json).ok().map(|steps| vec![steps]);
        }
        let plans = || -> serde_json::Result<Vec<Vec<Step>>> {
            let fields: HashMap<String, &RawValue> = serde_json::from_str(json)?;
            let field = |name| fields.get(name).copied().filter(|value| value.get() != "null");
            let listed = field("plans").filter(|_| several || field("plan").is_none());
            let lists: Vec<&RawValue> = match listed {
                Some(lists) => serde_json::from_str(lists.get())?,
                None => field("plan").into_iter().collect(),
            };
            lists.into_iter().map(|list| steps(list.get())).collect()
        };
        let message = match plans() {
            Ok(plans) if !plans.is_empty() => return Some(plans),
            Ok(_) => "this object holds no plan".into(),
            Err(error) => format!("this is not an object as `pjp solve --json` prints it: {error}"),
        };
        let at = place(&json[..1]);
        self.diagnostics
            .error(at, message)
            .help("its field `plan` should be a list such as `[\"share a sa\", \"stop\"]`");
        Some(Vec::new())
    }
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
