//! Sorting the top-level forms into definitions and their sections.

use crate::diagnostic::{Diagnostics, Span};
use crate::tree::{Form, Node};

const OF_DOMAIN: &[&str] = &[
    ":types",
    ":constants",
    ":functions",
    ":predicates",
    ":derived",
    ":action",
    ":process",
    ":event",
];
const OF_PROBLEM: &[&str] = &[":domain", ":objects", ":init", ":goal", ":metric"];
const OF_EITHER: &[&str] = &[":requirements", ":agents", ":agent_spec"];
const DETACHABLE: &[&str] = &[
    ":ranges",
    ":rules",
    ":visibility",
    ":rust",
    ":semantics",
    ":momentary",
    ":uncertain",
    ":inputs",
    ":wants",
    ":foresight",
];

pub(crate) const OLD_EPISTEMIC: &str =
    "write `(believes a formula)`, or `(= (@epi (\"+b[a]\") formula) epi.true)`";

/// Sections of other dialects: the keyword, the feature, and how to say it here.
const UNSUPPORTED: &[(&str, &str, &str)] = &[
    (
        ":durative-action",
        "durative actions",
        "every `:action` takes one step; split this into one that starts and one that ends, and put continuous change in a `:process`",
    ),
    (
        ":constraint",
        "state constraints",
        "put the constraint in the preconditions, or give the function a range",
    ),
    (":axiom", "axioms", "write `(:derived (name ?x - type) formula)`"),
    (
        ":constraints",
        "trajectory constraints",
        "put the constraint in the preconditions and the goal",
    ),
    (
        ":variables",
        "variable lists in the authors' older syntax",
        "declare functions in `:functions`, as in `(dir ?a - agent)`, and their values in `:ranges`",
    ),
    (
        ":domains",
        "value lists in the authors' older syntax",
        "give each function's values in `:ranges`, as in `(x integer [0,4])`",
    ),
];

/// Whether `(keyword ...)` can only stand directly in a definition, or alone.
pub(crate) fn is_section(keyword: &str) -> bool {
    keyword.starts_with(':')
        && (known().any(|known| known == keyword)
            || UNSUPPORTED.iter().any(|entry| entry.0 == keyword))
}

/// Whether `(keyword ...)` may stand alone.
pub(crate) fn is_detachable(keyword: &str) -> bool {
    DETACHABLE.contains(&keyword)
}

fn known() -> impl Iterator<Item = &'static str> {
    [OF_DOMAIN, OF_PROBLEM, OF_EITHER, DETACHABLE].into_iter().flatten().copied()
}

/// `(define (domain name) ...)` or `(define (problem name) ...)`.
#[derive(Default)]
pub(crate) struct Definition<'a> {
    pub name: &'a str,
    pub at: Span,
    pub sections: Vec<Form<'a>>,
}

/// All the forms of the input.
#[derive(Default)]
pub(crate) struct Outline<'a> {
    pub domain: Option<Definition<'a>>,
    pub problems: Vec<Definition<'a>>,
    /// The sections that stand alone.
    pub detached: Definition<'a>,
}

impl<'a> Outline<'a> {
    pub fn of(forms: &'a [Node], diagnostics: &mut Diagnostics) -> Self {
        let mut outline = Self::default();
        let mut after_junk = false;
        for node in forms {
            let was_junk = std::mem::take(&mut after_junk);
            match node.form() {
                Some(form) if form.head == "define" => outline.define(form, diagnostics),
                Some(form) if is_detachable(form.head) => outline.detached.sections.push(form),
                Some(form) if is_section(form.head) => {
                    diagnostics
                        .error(form.at, format!("`{}` must be inside a `(define ...)`", form.head));
                }
                Some(form) => {
                    let candidates = DETACHABLE.iter().copied().chain(["define"]);
                    diagnostics.unknown(form.at, "keyword", form.head, candidates);
                    diagnostics.or_help(
                        "expected `(define (domain ...) ...)` or `(define (problem ...) ...)`",
                    );
                }
                None => {
                    after_junk = true;
                    if !was_junk {
                        diagnostics.error(
                            node.span,
                            format!("expected `(define ...)`, found {}", node.brief()),
                        );
                    }
                }
            }
        }
        outline
    }

    fn define(&mut self, form: Form<'a>, diagnostics: &mut Diagnostics) {
        let header = form.rest.first().and_then(Node::form);
        let Some(Form { head: role @ ("domain" | "problem"), rest: [name], .. }) = header else {
            let at = form.rest.first().map_or(form.at, |first| first.span);
            diagnostics.error(at, "expected `(domain name)` or `(problem name)` after `define`");
            return;
        };
        let (own, other) =
            if role == "domain" { (OF_DOMAIN, "problem") } else { (OF_PROBLEM, "domain") };
        let mut definition =
            Definition { name: name.word().unwrap_or(role), at: name.span, sections: Vec::new() };
        for node in &form.rest[1..] {
            let Some(section) = section(node, diagnostics) else { continue };
            if ![own, OF_EITHER, DETACHABLE].iter().any(|allowed| allowed.contains(&section.head)) {
                diagnostics.error(
                    section.at,
                    format!("`{}` belongs in the {other}, not in the {role}", section.head),
                );
            }
            definition.sections.push(section);
        }
        if role == "problem" {
            self.problems.push(definition);
        } else if let Some(first) = &self.domain {
            diagnostics
                .error(name.span, format!("a second domain, after `{}`", first.name))
                .help("give one domain");
        } else {
            self.domain = Some(definition);
        }
    }
}

/// A section. A misspelt keyword is reported and then taken for the one that was meant.
fn section<'a>(node: &'a Node, diagnostics: &mut Diagnostics) -> Option<Form<'a>> {
    let Some(form) = node.form() else {
        diagnostics.error(
            node.span,
            format!("expected a section such as `(:action ...)`, found {}", node.brief()),
        );
        return None;
    };
    if let Some((keyword, feature, instead)) = UNSUPPORTED.iter().find(|entry| entry.0 == form.head)
    {
        diagnostics
            .error(form.at, format!("{feature} (`{keyword}`) are not supported"))
            .help(*instead);
        return None;
    }
    if is_section(form.head) {
        return Some(form);
    }
    Some(Form { head: diagnostics.unknown(form.at, "section", form.head, known())?, ..form })
}

/// The sections that apply to one problem, from the weakest to the strongest.
#[derive(Clone, Copy)]
pub(crate) struct Layers<'a>(pub [&'a Definition<'a>; 3]);

impl<'a> Layers<'a> {
    /// The sections with this keyword, each with the number of its layer.
    pub fn sections(self, keyword: &'a str) -> impl Iterator<Item = (usize, Form<'a>)> {
        self.0.into_iter().enumerate().flat_map(move |(layer, definition)| {
            definition
                .sections
                .iter()
                .filter(move |form| form.head == keyword)
                .map(move |form| (layer, *form))
        })
    }

    /// The entries of those sections.
    pub fn entries(self, keyword: &'a str) -> impl Iterator<Item = (usize, &'a Node)> {
        self.sections(keyword)
            .flat_map(|(layer, form)| form.rest.iter().map(move |node| (layer, node)))
    }

    /// Where the first section with this keyword stands, or else the problem.
    pub fn place_of(self, keyword: &'a str) -> Span {
        self.sections(keyword).next().map_or(self.0[2].at, |(_, form)| form.at)
    }

    pub fn nodes(self) -> impl Iterator<Item = &'a Node> {
        self.0.into_iter().flat_map(|definition| &definition.sections).map(|form| form.node)
    }
}
