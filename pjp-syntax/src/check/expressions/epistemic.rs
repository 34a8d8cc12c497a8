//! `believes`, `knows`, `sees`, `@epi` and `@jp`.

use std::ops::Range;

use pjp_runtime::{FunctionId, Stance, Truth};

use super::scopes::Expressions;
use super::strict::make_strict;
use crate::check::forms::{Type, Typed, as_number, formula_within_bindings, holds, is_formula};
use crate::diagnostic::Span;
use crate::model::{
    AGENT, Formula, GroupKind, HoleSource, Mode, Model, Object, Sort, Survey, Term, Visibility, Who,
};
use crate::query::{self, Link, Sign};
use crate::token::{Atom, fold};
use crate::tree::{Form, Kind, Node};

const GROUPS: [(&str, GroupKind); 3] =
    [("all", GroupKind::All), ("pooled", GroupKind::Pooled), ("common", GroupKind::Common)];

/// A query string and its place.
#[derive(Clone, Copy)]
struct Text<'a> {
    text: &'a str,
    span: Span,
}

impl Text<'_> {
    /// The place of a part. In a macro call the string is one token, which cannot be split.
    fn place(self, part: &Range<usize>) -> Span {
        let quotes = (self.span.end - self.span.start).saturating_sub(self.text.len());
        if ![2, 6].contains(&quotes) {
            return self.span;
        }
        let start = self.span.start + quotes / 2;
        Span { start: start + part.start, end: start + part.end, ..self.span }
    }
}

impl Expressions<'_> {
    /// `(believes who formula)` and its kin.
    pub(crate) fn modal(&mut self, form: Form<'_>, mode: Mode) -> Option<Formula> {
        self.epistemic.get_or_insert(form.at);
        if self.several_subjects(form) {
            return None;
        }
        let [subject, body] = self.operands(form)?;
        let who = self.subject(subject);
        self.applied_to(mode, who, body)
    }

    /// `(possible who formula)`
    pub(crate) fn possible(&mut self, form: Form<'_>) -> Option<Formula> {
        let (who, body) =
            self.open_question(form, |this, node| as_number(this.strict_formula(node)))?;
        let Term::Select(body, _) = body else { return None };
        Some(Formula::Map(
            Box::new(self.around(Mode::Believes, who, *body)),
            [Truth::False, Truth::True, Truth::True],
        ))
    }

    /// `(believes-whether who formula)`, or the same with a term.
    pub(crate) fn believes_whether(&mut self, form: Form<'_>) -> Option<Formula> {
        let (who, term) = self.open_question(form, |this, node| {
            if is_formula(this.model, node) {
                return as_number(this.strict_formula(node));
            }
            match this.term(node) {
                (term, Type::Truth) => as_number(holds(term)),
                (term, _) => term,
            }
        })?;
        Some(Formula::HoldsValue(who, Box::new(term)))
    }

    fn strict_formula(&mut self, node: &Node) -> Formula {
        let mut formula = self.formula(node);
        make_strict(&mut formula);
        formula
    }

    /// The subject and the operand of an operator that asks what is left open.
    fn open_question(
        &mut self,
        form: Form<'_>,
        check: impl FnOnce(&mut Self, &Node) -> Term,
    ) -> Option<(Who, Term)> {
        self.epistemic.get_or_insert(form.at);
        if self.several_subjects(form) {
            return None;
        }
        let [subject, body] = self.operands(form)?;
        let who = self.subject(subject);
        let term =
            self.inside(who.iter().flat_map(|who| who.members.clone()), |this| check(this, body));
        let who = who?;
        if who.group_kind == GroupKind::Common {
            self.diagnostics.error(
                subject.span,
                format!("`{}` takes an agent, `(all ...)` or `(pooled ...)`", form.head),
            );
        } else if self.observers.iter().any(|outer| who.members != [*outer]) {
            self.warn_of_certainty(form, &term);
        }
        Some((who, term))
    }

    /// Where the outer agent has no value for a variable that is not uncertain, it takes the inner one to
    /// have none either.
    fn warn_of_certainty(&mut self, form: Form<'_>, term: &Term) {
        let Model { visibility, signature, .. } = self.model;
        let is_hidden = |function: &FunctionId| {
            matches!(visibility[function.index()], Visibility::Clauses(_))
                && !self.model.is_uncertain(*function)
        };
        if let Some(function) = Survey::of_term(term).functions.into_iter().find(is_hidden) {
            let name = &signature.functions[function.index()].name;
            self.diagnostics
                .warning(form.at, format!("`{}` stands inside another agent's belief, and `{name}` is not uncertain", form.head))
                .help(format!("an agent who has no value for `{name}` takes the other to have none either; under `forward`, add `(:uncertain {name})`"));
        }
    }

    /// Checks an operand of an operator with these `observers`.
    fn inside<T>(
        &mut self,
        observers: impl IntoIterator<Item = Object>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.observers.len();
        self.observers.extend(observers);
        let checked = check(self);
        self.observers.truncate(outer);
        checked
    }

    pub(crate) fn subject(&mut self, node: &Node) -> Option<Who> {
        let (group_kind, members) = match node.form() {
            None => (GroupKind::Pooled, std::slice::from_ref(node)),
            Some(form) => {
                let Some(&(_, group_kind)) = GROUPS.iter().find(|(name, _)| *name == form.head)
                else {
                    self.diagnostics.unknown(
                        form.at,
                        "kind of group",
                        form.head,
                        GROUPS.map(|(name, _)| name),
                    );
                    self.diagnostics
                        .or_help("a group is `(all a b)`, `(pooled a b)` or `(common a b)`");
                    return None;
                };
                if form.rest.is_empty() {
                    self.diagnostics.error(form.at, "a group needs at least one agent");
                    return None;
                }
                (group_kind, form.rest)
            }
        };
        let member = |member: &Node| match member.kind {
            Kind::Atom(Atom::Rust(code)) if node.form().is_some() => Some(Object::Hole {
                hole: self.hole(HoleSource::Expression(code), Sort::Agents, member.span)?,
                ty: AGENT,
            }),
            _ => self.object(member, AGENT),
        };
        let members: Vec<_> = members.iter().map(member).collect();
        Some(Who::new(group_kind, members.into_iter().collect::<Option<_>>()?))
    }

    /// The innermost operator. `body` is checked even if the subject had a mistake.
    fn applied_to(&mut self, mode: Mode, who: Option<Who>, body: &Node) -> Option<Formula> {
        let variable =
            body.form().filter(|form| self.model.scope.functions.contains_key(form.head));
        if let Some(variable) = variable.filter(|_| mode == Mode::Sees) {
            let (variable, bindings) = self.read_application(variable)?;
            let who = self.depending(who?, || vec![variable.function]);
            return Some(formula_within_bindings(bindings, Formula::SeesVariable(who, variable)));
        }
        let formula =
            self.inside(who.iter().flat_map(|who| who.members.clone()), |this| this.formula(body));
        if mode == Mode::Knows {
            self.warn_of_deduction(body.span, &formula);
        }
        Some(self.around(mode, who?, formula))
    }

    /// `knows` asks what is in sight, so it ignores all that an agent works out about an uncertain variable.
    fn warn_of_deduction(&mut self, at: Span, formula: &Formula) {
        let Model { visibility, signature, .. } = self.model;
        let is_deduced = |function: &FunctionId| {
            self.model.is_uncertain(*function) && visibility[function.index()] != Visibility::Public
        };
        if let Some(function) = Survey::of(formula).functions.into_iter().find(is_deduced) {
            let name = &signature.functions[function.index()].name;
            self.diagnostics
                .warning(at, format!("`knows` holds only while the agent observes `{name}`, and ignores what it has deduced"))
                .help("for what holds in all of an agent's possibilities, write `believes`; for sight alone, `sees`");
        }
    }

    fn around(&self, mode: Mode, who: Who, body: Formula) -> Formula {
        let Survey { functions, slots, .. } = Survey::of(&body);
        let slots = (0..self.bound.len()).filter(|slot| slots >> slot & 1 == 1).collect();
        Formula::Modal(mode, Who { slots, ..self.depending(who, || functions) }, Box::new(body))
    }

    /// Tells a `common` group which functions matter: those `read`, and all that governs them.
    fn depending(&self, mut who: Who, read: impl FnOnce() -> Vec<FunctionId>) -> Who {
        if who.group_kind == GroupKind::Common {
            let (mut stack, mut reached) = (read(), std::collections::BTreeSet::new());
            while let Some(function) = stack.pop() {
                if reached.insert(function) {
                    stack.extend(&self.model.scope.visibility_reads[function.index()]);
                }
            }
            who.functions = reached.into_iter().collect();
        }
        who
    }

    /// `(@epi ("query") formula)`
    pub(crate) fn queried(&mut self, form: Form<'_>) -> Option<Formula> {
        self.chained(form, |this, text, links, body| {
            let mut subjects: Vec<_> = links.iter().map(|link| this.members(text, link)).collect();
            let Some((innermost, outer)) = links.split_last() else {
                this.formula(body);
                return None;
            };
            let signed = |sign, formula| match sign {
                Sign::Keep => formula,
                Sign::Negate => Formula::Not(Box::new(formula)),
                Sign::Unknown => Formula::Unknown(Box::new(formula)),
            };
            let last = subjects.pop()?;
            let observers: Vec<_> =
                subjects.iter().flatten().flat_map(|who| who.members.clone()).collect();
            let inner = signed(
                innermost.sign,
                this.inside(observers, |this| this.applied_to(innermost.mode, last, body))?,
            );
            outer.iter().zip(subjects).try_rfold(inner, |inner, (link, who)| {
                Some(signed(link.sign, this.around(link.mode, who?, inner)))
            })
        })
    }

    /// `(@jp ("query") term)`
    pub(crate) fn believed_value(&mut self, form: Form<'_>) -> Option<Typed> {
        self.chained(form, |this, text, links, body| {
            let steps: Vec<_> = links.iter().map(|link| this.step(text, link)).collect();
            let (term, ty) = this
                .inside(steps.iter().flatten().flat_map(|step| step.1.clone()), |this| {
                    this.term(body)
                });
            let within = |inner, step: Option<(Stance, Vec<Object>)>| {
                step.map(|(stance, members)| Term::Within(stance, members, Box::new(inner)))
            };
            Some((steps.into_iter().try_rfold(term, within).filter(|_| !links.is_empty())?, ty))
        })
    }

    fn step(&mut self, text: Text<'_>, link: &Link) -> Option<(Stance, Vec<Object>)> {
        let (written, at) = (&text.text[link.whole.clone()], text.place(&link.whole));
        let who = self.members(text, link)?;
        if link.sign != Sign::Keep {
            self.diagnostics
                .error(
                    at,
                    format!("`{written}` has a sign, but `@jp` gives a value, not a truth value"),
                )
                .help("use `@epi` for a formula");
        } else if who.group_kind != GroupKind::Pooled {
            self.diagnostics
                .error(
                    at,
                    format!(
                        "`{written}` stands for several perspectives, so `@jp` has no one value"
                    ),
                )
                .help("pool the group with `db[...]`, or use `@epi` for a formula");
        } else {
            return Some((
                if link.mode == Mode::Believes { Stance::Belief } else { Stance::Observation },
                who.members,
            ));
        }
        None
    }

    /// Reads the query string of `form`, and calls `check` with its links, or with none if it is
    /// malformed, and with the operand after it.
    fn chained<T>(
        &mut self,
        form: Form<'_>,
        check: impl FnOnce(&mut Self, Text<'_>, &[Link], &Node) -> Option<T>,
    ) -> Option<T> {
        self.epistemic.get_or_insert(form.at);
        let [query, body] = self.operands(form)?;
        let string = if let Some([only]) = query.list() { only } else { query };
        let Kind::Atom(Atom::Text(text)) = &string.kind else {
            self.expected("a query string such as `(\"b[a]\")`", query);
            return None;
        };
        let text = Text { text, span: string.span };
        let mut links = query::parse(text.text).unwrap_or_else(|(part, message, help)| {
            self.diagnostics
                .error(text.place(&part), format!("in the query string: {message}"))
                .help(help);
            Vec::new()
        });
        let limit = self.model.scope.limits.nesting;
        if self.links + links.len() > limit {
            self.diagnostics
                .error(string.span, format!("this is over the nesting limit of {limit}"));
            links.clear();
        }
        self.links += links.len();
        let result = check(self, text, &links, body);
        self.links -= links.len();
        result
    }

    fn members(&mut self, text: Text<'_>, link: &Link) -> Option<Who> {
        let sort = if link.group_kind.is_some() { Sort::Agents } else { Sort::Object(AGENT) };
        let member = |part: &Range<usize>| {
            let (name, at) = (&text.text[part.clone()], text.place(part));
            match name.strip_prefix('{').and_then(|name| name.strip_suffix('}')) {
                Some(name) => Some(Object::Hole {
                    hole: self.hole(HoleSource::Name(name.into(), at), sort, at)?,
                    ty: AGENT,
                }),
                None => self.object_named(&fold(name), at, AGENT),
            }
        };
        let members: Vec<_> = link.agents.iter().map(member).collect();
        let group_kind = link.group_kind.unwrap_or(GroupKind::Pooled);
        Some(Who::new(group_kind, members.into_iter().collect::<Option<_>>()?))
    }
}
