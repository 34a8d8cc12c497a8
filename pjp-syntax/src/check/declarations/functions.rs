//! Functions, predicates, and what Rust provides.

use foldhash::HashSet;
use pjp_runtime::{
    Function, FunctionId, Observability, Range, TypeId, VarId, Variable, VariableRule,
};

use super::tables::Tables;
use crate::check::checker::{Checker, Declaration, Fatal};
use crate::check::forms::{Annotation, Host, RESERVED, Resolve, typed_list};
use crate::limits::BOUND;
use crate::model::{Extern, OBJECT, Role, Sort, Visibility};
use crate::token::Atom;
use crate::tree::{Form, Kind, Node};

impl Checker<'_> {
    pub(crate) fn functions(&mut self) -> Result<(), Fatal> {
        self.model.signature.rules.push(VariableRule::default());
        self.derived_names();
        // A compiled task has a field for every variable, which a program may set.
        let tables = matches!(self.host, Host::Files { .. }).then(|| Tables::of(self.layers));
        self.twins();
        let sections = self.layers.0.into_iter().flat_map(|definition| &definition.sections);
        for section in
            sections.filter(|section| [":functions", ":predicates"].contains(&section.head))
        {
            let entries = typed_list::split(section.rest, self.diagnostics);
            for (position, &(node, result)) in entries.iter().enumerate() {
                let name = node.form().filter(|form| {
                    section.head == ":predicates" && self.model.scope.twins.contains_key(form.head)
                });
                let twin = name.map(|form| self.model.scope.predicate(form.head).to_owned());
                let Some(form) = self.declaration_as(node, twin.as_deref()) else { continue };
                if self.derived.contains_key(form.head) {
                    let declaration = Declaration {
                        parameters: self.parameter_types(form, typed_list::resolve_or_number)?,
                        is_term: section.head == ":functions",
                    };
                    self.derived
                        .extend(node.form().map(|written| (written.head, Some(declaration))));
                    continue;
                }
                let next = entries.get(position + 1).and_then(|next| next.1).map(Annotation::span);
                self.shares_type.push(result.is_some_and(|own| Some(own.span()) == next));
                let range = match result {
                    _ if section.head == ":predicates" => Some(Range::Boolean),
                    None | Some(Annotation::Name("number", _)) => None,
                    Some(Annotation::Integers(low, high, _)) => Some(Range::Integer { low, high }),
                    Some(_) => typed_list::resolve(&self.model, result, self.diagnostics)
                        .filter(|_| !self.model.scope.open)
                        .map(|ty| Range::Symbols(self.model.members(ty).to_vec())),
                };
                self.function(form, range, tables.as_ref())?;
            }
        }
        Ok(())
    }

    /// Notes the names that are declared both as a predicate and as a function.
    fn twins(&mut self) {
        let names =
            |keyword| self.layers.entries(keyword).filter_map(|(_, node)| Some(node.form()?.head));
        let functions: HashSet<_> = names(":functions").collect();
        let twins = names(":predicates")
            .filter(|name| functions.contains(name) && !self.derived.contains_key(name));
        self.model.scope.twins =
            twins.map(|name| (name.into(), format!("{name}.holds").into())).collect();
    }

    /// `(name parameters)`, if the name is free.
    fn declaration<'n>(&mut self, node: &'n Node) -> Option<Form<'n>> {
        self.declaration_as(node, None)
    }

    /// The same, under another `name` if one is given.
    fn declaration_as<'n>(&mut self, node: &'n Node, name: Option<&'n str>) -> Option<Form<'n>> {
        let Some(form) = node.form().filter(|form| !form.head.starts_with(['?', ':'])) else {
            self.expected("a declaration such as `(room ?a - agent)`", node);
            return None;
        };
        let form = Form { head: name.unwrap_or(form.head), ..form };
        let scope = &self.model.scope;
        if RESERVED.contains(&form.head) {
            self.diagnostics.error(
                form.at,
                format!("`{}` is a word of the language and cannot be declared", form.head),
            );
        } else if scope.functions.contains_key(form.head) || scope.externs.contains_key(form.head) {
            self.diagnostics.error(form.at, format!("`{}` is declared twice", form.head));
        } else {
            return Some(form);
        }
        None
    }

    /// The annotation of each parameter.
    fn parameters<'n>(&mut self, form: Form<'n>) -> Result<Vec<Option<Annotation<'n>>>, Fatal> {
        let parameters = typed_list::split(form.rest, self.diagnostics);
        self.within(parameters.len(), BOUND - 1, "parameters of a function", form.at)?;
        for (node, _) in parameters.iter().filter(|(node, _)| node.variable().is_none()) {
            self.expected("a `?variable`", node);
        }
        Ok(parameters.into_iter().map(|(_, annotation)| annotation).collect())
    }

    fn parameter_types(&mut self, form: Form<'_>, resolve: Resolve) -> Result<Vec<TypeId>, Fatal> {
        let annotations = self.parameters(form)?.into_iter();
        Ok(annotations
            .map(|ty| resolve(&self.model, ty, self.diagnostics).unwrap_or(OBJECT))
            .collect())
    }

    pub(crate) fn function(
        &mut self,
        form: Form<'_>,
        range: Option<Range>,
        tables: Option<&Tables<'_>>,
    ) -> Result<(), Fatal> {
        let errors = self.diagnostics.errors();
        let parameters = self.parameter_types(form, typed_list::resolve)?;
        let written = form.node.form().map_or(form.head, |written| written.head);
        let entries = tables.and_then(|tables| tables.entries(&self.model, written, &parameters));
        let count = entries
            .as_ref()
            .map_or(self.model.combinations(&parameters), |entries| entries.len() + 1);
        let first = self.model.signature.variables.len();
        let end = count.saturating_add(first);
        self.within(end, self.model.scope.limits.variables, "state variables", form.at)?;

        let (scope, signature) = (&mut self.model.scope, &mut self.model.signature);
        let function = FunctionId::new(signature.functions.len());
        scope.functions.insert(form.head.into(), function);
        scope.ranged.push(range.is_some());
        scope.erroneous.push(self.diagnostics.errors() > errors);
        scope.visibility_reads.push(Vec::new());
        signature.variables.resize(end, Variable { function, rule: 0 });
        signature.functions.push(Function {
            name: form.head.into(),
            parameters,
            first: VarId::new(first),
            range: range.unwrap_or(Range::UNBOUNDED),
            observability: Observability::ByPublic,
            optional: false,
            repaired: false,
            written: false,
            momentary: false,
            perceived: false,
            sight_reads: Vec::new(),
            read_by_effects: false,
            read_by_witnesses: false,
            known_at_start: false,
            entries,
        });
        self.model.visibility.push(Visibility::Missing);
        self.declared_at.push(form.at);
        Ok(())
    }

    pub(crate) fn externs(&mut self) -> Result<(), Fatal> {
        const ROLES: [&str; 4] = [":term", ":condition", ":predictor", ":rule"];
        let has_code = |entry: &Node| {
            matches!(entry.list(), Some([.., Node { kind: Kind::Atom(Atom::Rust(_)), .. }]))
        };
        for (_, section) in self.layers.sections(":rust") {
            if matches!(self.host, Host::Files { .. }) && !section.rest.iter().any(has_code) {
                self.diagnostics
                    .error(section.at, "`:rust` needs a Rust compiler")
                    .help("compile this task with the `domain!` macro, or give the code to `pjp::files::Loader`");
            }
        }
        for (_, node) in self.layers.entries(":rust") {
            let Some(Form { head, at, rest: [declared, code], .. }) = node.form() else {
                self.expected(
                    "an entry such as `(:term (distance ?x ?y - number) {distance})`",
                    node,
                );
                continue;
            };
            let head = if ROLES.contains(&head) {
                Some(head)
            } else {
                self.diagnostics.unknown(at, "role", head, ROLES)
            };
            let (name, role) = match (head, declared.name()) {
                (None, _) => {
                    self.diagnostics
                        .or_help("the roles are `:term`, `:condition`, `:predictor` and `:rule`");
                    continue;
                }
                (Some(role @ (":predictor" | ":rule")), Some(name)) => {
                    (name, if role == ":rule" { Role::Rule } else { Role::Predictor })
                }
                (Some(":predictor" | ":rule"), None) => {
                    self.expected("a name", declared);
                    continue;
                }
                (Some(role), _) => {
                    let Some(form) = self.declaration(declared) else { continue };
                    let sorts =
                        self.parameters(form)?.into_iter().map(|ty| self.sort(ty)).collect();
                    self.model.scope.externs.insert(form.head.into(), self.model.externs.len());
                    (
                        form.head,
                        if role == ":term" { Role::Term(sorts) } else { Role::Condition(sorts) },
                    )
                }
            };
            if self.model.externs.iter().any(|other| other.name == name && other.role == role) {
                self.diagnostics.error(declared.span, format!("`{name}` is declared twice"));
            }
            let code = match code.kind {
                Kind::Atom(Atom::Rust(code)) => Some(code),
                _ if self.host != Host::Macro => None,
                _ => {
                    self.expected(
                        "a Rust function or value in braces, as in `{my_function}`",
                        code,
                    );
                    None
                }
            };
            self.within(
                self.model.externs.len() + 1,
                crate::limits::TYPES,
                "entries of `:rust`",
                at,
            )?;
            self.model.externs.push(Extern { name: name.into(), role, code, native: None });
        }
        Ok(())
    }

    fn sort(&mut self, annotation: Option<Annotation<'_>>) -> Sort {
        let declared = |name| self.model.scope.types.contains_key(name);
        match annotation {
            None | Some(Annotation::Integers(..)) => Sort::Number,
            Some(Annotation::Name(name @ "number", _)) if !declared(name) => Sort::Number,
            Some(Annotation::Name(name @ "symbol", _)) if !declared(name) => Sort::Symbol,
            Some(Annotation::Name(name @ "truth", _)) if !declared(name) => Sort::Truth,
            _ => Sort::Object(
                typed_list::resolve(&self.model, annotation, self.diagnostics).unwrap_or(OBJECT),
            ),
        }
    }
}
