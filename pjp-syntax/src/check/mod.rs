//! Trees to checked models.

mod actions;
mod effects;
mod epistemic;
mod expressions;
mod formulas;
mod functions;
mod init;
mod lints;
mod objects;
mod queries;
mod ranges;
mod rules;
mod sections;
mod terms;
mod typed_list;
mod visibility;

use std::sync::Arc;

use foldhash::HashMap;
use pjp_runtime::{FunctionId, Signature, TypeId};

pub use self::formulas::is_formula;
pub use self::queries::{check_formula, check_term};
pub(crate) use self::sections::{is_detachable, is_section};

use self::expressions::Expressions;
use self::sections::{Definition, Layers, Outline};
use crate::model::{Condition, Model, Scope};
use crate::tree::Node;
use crate::{Diagnostics, Limits, Span, Task, limits};

/// Where a task is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// At run time: one problem, and no Rust.
    Files {
        /// Whether a domain with no problem is checked as far as it can be, or is an error.
        lone_domain: bool,
    },
    /// In `domain!`.
    Macro,
    /// In `formula!`, which reads a task that `domain!` has already accepted.
    Replay,
}

impl Host {
    /// The limits that hold here.
    #[must_use]
    pub fn limits(self) -> Limits {
        if matches!(self, Self::Files { .. }) { Limits::FILES } else { Limits::MACRO }
    }
}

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
        problems.extend((!open).then(|| Problem {
            name: problem.name.into(),
            at: problem.at,
            task,
        }));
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
    let harmless = sections.filter(|section| [":action", ":goal"].contains(&section.head));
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
        None if host == (Host::Files { lone_domain: true }) => {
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

/// An error after which checking cannot go on. It has been reported.
struct Fatal;

/// Builds the model of one problem, section by section.
struct Checker<'a> {
    layers: Layers<'a>,
    host: Host,
    model: Model,
    diagnostics: &'a mut Diagnostics,
    /// The unions that have `object` as a member.
    everything: Vec<TypeId>,
    /// Whether some object's type is unknown, so that the set of variables is too.
    untyped: bool,
    /// The first epistemic operator of the task.
    epistemic: Option<Span>,
    /// The number of terms and formulas so far.
    written: usize,
    /// The places of each function's declaration and visibility, and of each action's name.
    declared_at: Vec<Span>,
    visible_at: Vec<Option<Span>>,
    actions_at: Vec<Span>,
}

impl<'a> Checker<'a> {
    fn new(layers: Layers<'a>, host: Host, open: bool, diagnostics: &'a mut Diagnostics) -> Self {
        let scope = Scope {
            limits: host.limits(),
            open,
            symbols: HashMap::default(),
            types: HashMap::default(),
            functions: HashMap::default(),
            externs: HashMap::default(),
            supertypes: Vec::new(),
            ranged: Vec::new(),
            spoilt: Vec::new(),
            governors: Vec::new(),
        };
        let model = Model {
            name: layers.0[2].name.into(),
            domain: layers.0[0].name.into(),
            signature: Signature::default(),
            types: Vec::new(),
            initial: Vec::new(),
            visibility: Vec::new(),
            actions: Vec::new(),
            goal: Condition::default(),
            externs: Vec::new(),
            scope,
        };
        Self {
            layers,
            host,
            model,
            diagnostics,
            everything: Vec::new(),
            untyped: false,
            epistemic: None,
            written: 0,
            declared_at: Vec::new(),
            visible_at: Vec::new(),
            actions_at: Vec::new(),
        }
    }

    fn run(mut self) -> Option<Task> {
        self.sections().ok()?;
        if self.diagnostics.errors() > 0 || self.model.scope.open {
            return None;
        }
        self.governance();
        self.guards();
        let task = Task::new(Arc::new(self.model));
        if self.host != Host::Replay {
            lints::ground_actions(&task, &self.actions_at, self.diagnostics);
            lints::visibility(&task, &self.visible_at, self.diagnostics);
        }
        Some(task)
    }

    fn sections(&mut self) -> Result<(), Fatal> {
        self.preamble();
        self.types()?;
        self.objects()?;
        self.functions()?;
        self.externs()?;
        self.ranges()?;
        self.rules();
        self.init();
        self.visibility();
        self.grow(
            0,
            self.layers
                .sections(":visibility")
                .next()
                .map_or_else(Span::default, |(_, form)| form.at),
        )?;
        self.actions()?;
        self.goal()?;
        self.coverage();
        Ok(())
    }

    /// The sections that do not change the task.
    fn preamble(&mut self) {
        for (_, name) in self.layers.entries(":domain") {
            if name.word().is_some_and(|name| name != self.model.domain) {
                let message = format!(
                    "the problem is for the domain `{name}`, but the domain given is `{}`",
                    self.model.domain
                );
                self.diagnostics.warning(name.span, message);
            }
        }
        for (_, metric) in self.layers.sections(":metric") {
            self.diagnostics.warning(
                metric.at,
                "`:metric` is not optimised: plans are shortest in their number of steps",
            );
        }
    }

    fn expressions(&mut self) -> Expressions<'_> {
        Expressions::new(&self.model, self.diagnostics)
    }

    fn expected(&mut self, what: &str, found: &Node) {
        self.expressions().expected(what, found);
    }

    /// The function called `name`. If there is none, nothing more is said about the one that was
    /// probably meant, since it now lacks this entry.
    fn function_named(&mut self, name: &str, at: Span) -> Option<FunctionId> {
        let Scope { functions, spoilt, .. } = &mut self.model.scope;
        let found = functions.get(name).copied();
        if found.is_none()
            && let Some(meant) = self.diagnostics.unknown(
                at,
                ("function", name),
                functions.keys().map(|name| &**name),
            )
        {
            spoilt[functions[meant].index()] = true;
        }
        found
    }

    fn within(&mut self, amount: usize, limit: usize, what: &str, at: Span) -> Result<(), Fatal> {
        if amount <= limit {
            return Ok(());
        }
        let error = self
            .diagnostics
            .error(at, format!("with this, the task is over the limit of {limit} {what}"));
        if self.host == Host::Macro {
            error.help("a task that is read at run time may be larger than one that is compiled");
        }
        Err(Fatal)
    }

    /// Counts more terms and formulas against their limit.
    fn grow(&mut self, size: usize, at: Span) -> Result<(), Fatal> {
        self.written += size;
        self.within(self.written, self.model.scope.limits.written, "terms and formulas", at)
    }
}
