//! Checking each problem of the input with its domain.

use super::checker::Checker;
use super::forms::{Definition, Host, Layers, Outline};
use crate::diagnostic::{Diagnostics, Span};
use crate::interpret::Task;
use crate::limits;
use crate::spelling::respell_task;
use crate::tree::Node;

/// One `(define (problem ...))` of the input.
#[derive(Debug)]
pub struct Problem {
    /// Its name.
    pub name: String,
    /// Where its name is.
    pub at: Span,
    /// The task, if the whole input is free of errors.
    pub task: Option<Task>,
}

/// Checks each problem among `forms` with the domain and the sections that stand alone.
///
/// `diagnostics` holds the syntax errors so far. What they may have damaged is not reported again.
pub fn check(forms: &[Node], host: Host, diagnostics: &mut Diagnostics) -> Vec<Problem> {
    let forms = &*respell_task(forms);
    let damage = damage(forms, diagnostics);
    let mut found = Diagnostics::default();
    let outline = Outline::of(forms, &mut found);
    let usable = damage.is_some() && is_complete(&outline, host, forms, &mut found);

    let mut problems = Vec::new();
    let nothing = Definition::default();
    for problem in outline.problems.iter().chain(outline.problems.is_empty().then_some(&nothing)) {
        let open = outline.problems.is_empty();
        let task = outline.domain.as_ref().filter(|_| usable).and_then(|domain| {
            Checker::new(Layers([domain, &outline.detached, problem]), host, open, &mut found).run()
        });
        if !open {
            problems.push(Problem { name: problem.name.into(), at: problem.at, task });
        }
    }
    if let Some(damage) = damage {
        diagnostics.absorb(found, |new| !damage.iter().any(|section| section.covers(new.span)));
    }
    if diagnostics.errors() > 0 {
        for problem in &mut problems {
            problem.task = None;
        }
    }
    problems
}

/// The sections with syntax errors, if they all are ones that declare nothing.
fn damage(forms: &[Node], diagnostics: &Diagnostics) -> Option<Vec<Span>> {
    let sections = forms.iter().filter_map(Node::list).flatten().filter_map(Node::form);
    let harmless = sections
        .filter(|section| [":action", ":process", ":event", ":goal"].contains(&section.head));
    let harmless = harmless.map(|section| section.node.span);
    diagnostics
        .spans()
        .map(|error| harmless.clone().find(|section| section.covers(error)))
        .collect()
}

/// Whether there is one domain, and as many problems as the host takes.
fn is_complete(
    outline: &Outline<'_>,
    host: Host,
    forms: &[Node],
    diagnostics: &mut Diagnostics,
) -> bool {
    let explained = diagnostics.errors() > 0;
    let most = if host == Host::Macro { limits::PROBLEMS } else { 1 };
    let Some(domain) = &outline.domain else {
        let start = forms.first().map_or_else(Span::default, |first| first.span);
        if !explained {
            let at = outline.problems.first().map_or(start, |problem| problem.at);
            diagnostics.error(at, "no domain was given").help(
                "a task needs a `(define (domain ...) ...)` and a `(define (problem ...) ...)`",
            );
        }
        return false;
    };
    match outline.problems.get(most) {
        Some(extra) if most == 1 => {
            diagnostics
                .error(extra.at, format!("a second problem, after `{}`", outline.problems[0].name))
                .help("give one problem at a time");
        }
        Some(extra) => {
            _ = diagnostics
                .error(extra.at, format!("this is over the limit of {most} problems in one call"));
        }
        None if !outline.problems.is_empty() => return true,
        None if explained => {}
        None if matches!(host, Host::Files { lone_domain: true, .. }) => {
            diagnostics.warning(
                domain.at,
                "no problem was given, so objects, ranges and visibility are checked only in part",
            );
            return true;
        }
        None => {
            _ = diagnostics
                .error(domain.at, "no problem was given for this domain")
                .help("add a `(define (problem ...) ...)`");
        }
    }
    false
}
