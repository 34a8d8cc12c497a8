//! The `:derived` section: its definitions, their order and their size.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::check::checker::{Checker, Fatal};
use crate::check::forms::{RESERVED, typed_list};
use crate::diagnostic::{Span, count};
use crate::model::{Derived, DerivedBody, NUMBER, OBJECT};
use crate::tree::{Form, Node};

/// Where a body uses another definition.
struct Use<'a> {
    name: &'a str,
    depth: usize,
}

/// The words and lists of one definition, without those of the definitions that it uses.
#[derive(Default)]
struct Outline<'a> {
    at: Span,
    uses: Vec<Use<'a>>,
    size: usize,
    depth: usize,
}

impl<'a> Checker<'a> {
    /// Notes the names that are defined, so that their declarations make no variables.
    pub(crate) fn derived_names(&mut self) {
        let heads = self
            .layers
            .sections(":derived")
            .filter_map(|(_, section)| section.rest.first()?.form());
        self.derived.extend(heads.map(|head| (head.head, None)));
    }

    pub(crate) fn derived(&mut self) -> Result<(), Fatal> {
        let mut outlines: BTreeMap<&'a str, Outline<'a>> = BTreeMap::new();
        for (_, section) in self.layers.sections(":derived") {
            if let (Some(head), [_, body]) =
                (section.rest.first().and_then(Node::form), section.rest)
            {
                self.define(head, body);
                let outline = outlines
                    .entry(head.head)
                    .or_insert(Outline { at: head.at, ..Outline::default() });
                self.measure(body, 1, outline);
            } else {
                self.diagnostics
                    .error(section.at, "expected `(:derived (name ?x - type ...) body)`");
                return Err(Fatal);
            }
        }
        for name in self.order(&outlines)? {
            let (outline, scope) = (&outlines[name], &mut self.model.scope);
            let used = || outline.uses.iter().map(|used| (&scope.derived[used.name], used.depth));
            let size = used().map(|(used, _)| used.size).fold(outline.size, usize::saturating_add);
            let depth = used().map(|(used, at)| used.depth + at).fold(outline.depth, usize::max);
            if let Some(derived) = scope.derived.get_mut(name) {
                (derived.size, derived.depth) = (size, depth);
            }
            let limits = scope.limits;
            self.within(size, limits.written, "terms and formulas", outline.at)?;
            self.within(depth, limits.nesting, "nested lists", outline.at)?;
        }
        // Only now is it known that no body is too large to check.
        let mut checked = 0;
        for name in self.order(&outlines)? {
            checked += self.model.scope.derived[name].size;
            self.within(
                checked,
                4 * self.model.scope.limits.written,
                "terms and formulas in definitions",
                outlines[name].at,
            )?;
            let errors = self.diagnostics.errors();
            self.expressions().check_definition(name);
            if let Some(derived) = self
                .model
                .scope
                .derived
                .get_mut(name)
                .filter(|_| self.diagnostics.errors() > errors)
            {
                derived.bodies.clear();
            }
        }
        Ok(())
    }

    fn define(&mut self, head: Form<'_>, node: &Node) {
        if RESERVED.contains(&head.head) || self.model.scope.externs.contains_key(head.head) {
            self.diagnostics
                .error(head.at, format!("`{}` is taken and cannot be defined", head.head));
        }
        let mut parameters = self.expressions().bind_all(head.rest, typed_list::resolve_or_number);
        let declaration = self.derived[head.head].as_ref();
        let derived = self.model.scope.derived.entry(head.head.into()).or_insert_with(|| Derived {
            parameters: declaration.map_or_else(
                || parameters.iter().map(|parameter| parameter.ty).collect(),
                |declaration| declaration.parameters.clone(),
            ),
            is_term: declaration.is_some_and(|declaration| declaration.is_term),
            bodies: Vec::new(),
            size: 0,
            depth: 0,
        });
        if parameters.len() != derived.parameters.len() {
            let (has, given) = (count(derived.parameters.len(), "parameter"), parameters.len());
            self.diagnostics.error(head.at, format!("`{}` has {has}, not {given}", head.head));
        } else if parameters.iter().zip(&derived.parameters).any(|(own, &shared)| {
            (own.ty == NUMBER) != (shared == NUMBER) && !(own.ty == OBJECT && declaration.is_some())
        }) {
            self.diagnostics.error(
                head.at,
                format!(
                    "a parameter of `{}` is a number in one place and an object in another",
                    head.head
                ),
            );
        } else if derived.is_term && !derived.bodies.is_empty() {
            self.diagnostics
                .error(head.at, format!("the term `{}` is defined twice", head.head))
                .help("join the cases with `(if formula a b)`");
        } else {
            for (parameter, shared) in parameters.iter_mut().zip(&mut derived.parameters) {
                match declaration {
                    Some(_) if parameter.ty == OBJECT => parameter.ty = *shared,
                    None if parameter.ty != *shared => *shared = OBJECT,
                    _ => {}
                }
            }
            derived.bodies.push(DerivedBody { parameters, node: node.clone() });
        }
    }

    fn measure(&self, node: &'a Node, depth: usize, outline: &mut Outline<'a>) {
        outline.size += 1;
        outline.depth = outline.depth.max(depth);
        // A bare word is a symbol if there is one of that name.
        let is_use = |form: &Form<'_>| {
            node.list().is_some() || !self.model.scope.symbols.contains_key(form.head)
        };
        if let Some(form) =
            node.application().filter(is_use).filter(|form| self.derived.contains_key(form.head))
        {
            outline.uses.push(Use { name: form.head, depth });
        }
        let items = node.form().map_or(node.list().unwrap_or_default(), |form| form.rest);
        let after_dash = |position: usize| position > 0 && items[position - 1].word() == Some("-");
        for (_, item) in items.iter().enumerate().filter(|&(position, _)| !after_dash(position)) {
            self.measure(item, depth + 1, outline);
        }
    }

    /// The names, each after those that it uses.
    fn order(&mut self, outlines: &BTreeMap<&'a str, Outline<'a>>) -> Result<Vec<&'a str>, Fatal> {
        let (mut order, mut done) = (Vec::new(), HashMap::default());
        for &root in outlines.keys() {
            let mut path = Vec::new();
            if !done.contains_key(root) {
                done.insert(root, false);
                path.push((root, outlines[root].uses.iter()));
            }
            while let Some((name, uses)) = path.last_mut() {
                let Some(&Use { name: used, .. }) = uses.next() else {
                    done.insert(*name, true);
                    order.push(*name);
                    path.pop();
                    continue;
                };
                match done.get(used) {
                    Some(true) => {}
                    Some(false) => {
                        let names = path.iter().map(|step| step.0).skip_while(|&name| name != used);
                        let circle = names.chain([used]).collect::<Vec<_>>().join(" -> ");
                        self.diagnostics
                            .error(outlines[used].at, format!("the definition of `{used}` depends on itself: {circle}"))
                            .help("a use stands for its body, so recursive derived predicates are not supported; an `:event` can spread a fact within one step");
                        return Err(Fatal);
                    }
                    None => {
                        done.insert(used, false);
                        path.push((used, outlines[used].uses.iter()));
                    }
                }
            }
        }
        Ok(order)
    }
}
