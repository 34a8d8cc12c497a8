//! What terms, formulas and effects share: scopes, arguments and applications.

use pjp_runtime::{FunctionId, TypeId};

use crate::check::forms::{Resolve, Typed, typed_list};
use crate::diagnostic::{Diagnostics, Span, count};
use crate::limits::BOUND;
use crate::model::{
    AGENT, Application, Binder, Cost, Hole, HoleSource, Model, OBJECT, Object, Sort,
};
use crate::token::Atom;
use crate::tree::{Form, Kind, Node};

/// Checks the expressions of one action, clause, goal or query.
///
/// After a mistake it reports one error and goes on with a stand-in, so that one pass finds all.
pub(crate) struct Expressions<'a> {
    pub model: &'a Model,
    pub diagnostics: &'a mut Diagnostics,
    /// The variables in scope, each with whether its type is to be trusted.
    pub bound: Vec<(Binder, bool)>,
    /// The Rust values met, where they are allowed.
    pub holes: Option<Vec<Hole>>,
    /// The first epistemic operator met.
    pub epistemic: Option<Span>,
    /// The nesting that the lists do not show: links of query strings.
    pub links: usize,
    /// How deep in formulas and terms the checker is.
    pub depth: usize,
    /// The size of the `:derived` uses so far, written out.
    pub expanded: usize,
    /// Set within the body of a `:derived` use.
    pub expansion: Option<Expansion>,
    /// The parameters of a derived name that take any number, each with its argument.
    pub numbers: Vec<(String, Typed)>,
    /// The observers of the epistemic operators around the present place.
    pub observers: Vec<Object>,
}

/// What `?variables` mean in the body of a `:derived` use.
pub(crate) struct Expansion {
    /// Its parameters, with the arguments of the use.
    pub aliases: Vec<(String, Object)>,
    /// The variables in slots below this one are those around the use, and are out of scope.
    pub floor: usize,
}

impl Model {
    /// Whether the values of `function` are unknown, through a mistake or a missing problem.
    pub(crate) fn is_unchecked(&self, function: FunctionId) -> bool {
        let scope = &self.scope;
        scope.erroneous[function.index()] || (scope.open && !scope.ranged[function.index()])
    }
}

impl<'a> Expressions<'a> {
    pub fn new(model: &'a Model, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            model,
            diagnostics,
            bound: Vec::new(),
            holes: None,
            epistemic: None,
            links: 0,
            depth: 0,
            expanded: 0,
            expansion: None,
            numbers: Vec::new(),
            observers: Vec::new(),
        }
    }

    pub fn expected(&mut self, what: &str, found: &Node) {
        let error =
            self.diagnostics.error(found.span, format!("expected {what}, found {}", found.brief()));
        error.help =
            reordered(found).map(|prefix| format!("the operator comes first: write `{prefix}`"));
    }

    /// The operands of `form`, if there are `N`.
    pub fn operands<'n, const N: usize>(&mut self, form: Form<'n>) -> Option<&'n [Node; N]> {
        self.arity(form, N, "operand")?;
        form.rest.try_into().ok()
    }

    pub fn arity(&mut self, form: Form<'_>, arity: usize, noun: &str) -> Option<()> {
        if form.rest.len() == arity {
            return Some(());
        }
        let message =
            format!("`{}` takes {}, not {}", form.head, count(arity, noun), form.rest.len());
        self.diagnostics.error(form.at, message);
        None
    }

    pub fn cost(&self) -> Cost<'a> {
        Cost(&self.model.signature)
    }

    /// Checks the size of a formula whose `cost` is known.
    pub fn limit(&mut self, cost: u64, span: Span) {
        let limit = self.model.scope.limits.formula;
        if cost > limit {
            self.diagnostics
                .error(span, format!("written out, this is over the limit of {limit} operations in one formula"))
                .help("each quantifier and `all` multiplies the size, and each nested `knows` or `sees` doubles it");
        }
    }

    /// Brings the variables of a typed list into scope. The caller truncates `bound` again.
    pub fn bind(&mut self, list: &Node) -> Vec<Binder> {
        let Some(items) = list.list() else {
            self.expected("a list of variables such as `(?a - agent)`", list);
            return Vec::new();
        };
        self.bind_all(items, typed_list::resolve)
    }

    /// Brings into scope a variable that has no name.
    pub fn bind_hidden(&mut self, ty: TypeId, at: Span) -> Option<Binder> {
        if self.bound.len() == BOUND {
            self.diagnostics
                .error(at, format!("this is over the limit of {BOUND} variables in scope"));
            return None;
        }
        let binder = Binder { name: String::new(), slot: self.bound.len(), ty };
        Some(self.bound.push_mut((binder, true)).0.clone())
    }

    /// As [`bind`](Self::bind), for the items of the list.
    pub fn bind_all(&mut self, items: &[Node], resolve: Resolve) -> Vec<Binder> {
        let first = self.bound.len();
        for (node, annotation) in typed_list::split(items, self.diagnostics) {
            let ty = resolve(self.model, annotation, self.diagnostics);
            let name = node.variable().map_or_else(
                || {
                    self.expected("a `?variable`", node);
                    format!("?{}", node.word().unwrap_or_default())
                },
                str::to_owned,
            );
            if self.bound[first..].iter().any(|(other, _)| other.name == name) {
                self.diagnostics.error(node.span, format!("`{name}` is bound twice"));
            }
            let Some(binder) = self.bind_hidden(ty.unwrap_or(OBJECT), node.span) else { break };
            let slot = binder.slot;
            self.bound[slot] = (Binder { name, ..binder }, ty.is_some());
        }
        self.bound[first..].iter().map(|(binder, _)| binder.clone()).collect()
    }

    /// Checks `body` with the variables of `list` in scope.
    pub fn scoped<T>(
        &mut self,
        list: &Node,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (Vec<Binder>, T) {
        let outer = self.bound.len();
        let binders = self.bind(list);
        let result = body(self);
        self.bound.truncate(outer);
        (binders, result)
    }

    pub fn lookup(&self, variable: &str) -> Option<Object> {
        let (floor, aliases) =
            self.expansion.as_ref().map_or((0, &[][..]), |own| (own.floor, &own.aliases));
        let bound = self.bound[floor..].iter().rfind(|(binder, _)| binder.name == variable);
        let alias = || aliases.iter().find(|(name, _)| name == variable).map(|&(_, object)| object);
        bound.map(|(binder, _)| binder.object()).or_else(alias)
    }

    /// Whether `object` is certain to be of type `ty`.
    pub fn is_of_type(&self, object: Object, ty: TypeId) -> bool {
        match object {
            Object::Named(object) => self.model.members(ty).binary_search(&object).is_ok(),
            Object::Bound { ty: own, .. } | Object::Hole { ty: own, .. } => self.fits(own, ty),
        }
    }

    pub fn variable(&mut self, name: &str, span: Span) -> Option<Object> {
        let found = self.lookup(name);
        if found.is_none() {
            let names: Vec<_> = self
                .bound
                .iter()
                .map(|(binder, _)| &*binder.name)
                .filter(|n| !n.is_empty())
                .collect();
            let error = self.diagnostics.error(span, format!("unbound variable `{name}`"));
            error.help(match names[..] {
                [] => "no variable is in scope here".to_owned(),
                [only] => format!("did you mean `{only}`?"),
                _ => format!("the variables in scope are {}", names.join(", ")),
            });
        }
        found
    }

    /// Notes a Rust value, and gives its position among the holes.
    pub fn hole(&mut self, code: HoleSource, sort: Sort, span: Span) -> Option<usize> {
        let Some(holes) = &mut self.holes else {
            self.diagnostics
                .error(span, "a Rust value can only stand in `formula!` and `term!`")
                .help("to call Rust from a domain, declare a function in `:rust`");
            return None;
        };
        holes.push(Hole { code, sort });
        Some(holes.len() - 1)
    }

    /// An argument of type `ty`.
    pub fn object(&mut self, node: &Node, ty: TypeId) -> Option<Object> {
        match &node.kind {
            Kind::Atom(Atom::Word(name) | Atom::Quoted(name)) => {
                self.object_named(name, node.span, ty)
            }
            Kind::Atom(Atom::Number(number))
                if let Some((low, high)) = self.model.scope.integers.get(&ty) =>
            {
                let member = self
                    .model
                    .scope
                    .symbols
                    .get(&*number.to_string())
                    .filter(|_| (low..=high).contains(&number));
                if member.is_none() {
                    self.expected(&format!("an integer from {low} to {high}"), node);
                }
                member.copied().map(Object::Named)
            }
            Kind::Atom(Atom::Rust(code)) => {
                let hole = self.hole(HoleSource::Expression(*code), Sort::Object(ty), node.span)?;
                Some(Object::Hole { hole, ty })
            }
            _ => {
                self.expected(
                    &format!(
                        "an object of type `{}` or a `?variable`",
                        self.model.types[ty.index()]
                    ),
                    node,
                );
                None
            }
        }
    }

    pub fn object_named(&mut self, name: &str, span: Span, ty: TypeId) -> Option<Object> {
        let Model { scope, signature, types, .. } = self.model;
        let members = self.model.members(ty);
        let expected = || {
            if ty == AGENT {
                "an agent".into()
            } else {
                format!("an object of type `{}`", types[ty.index()])
            }
        };
        if name.starts_with('?') {
            let object = self.variable(name, span)?;
            // A definition has been checked with its own types.
            if let Object::Bound { slot, ty: own } = object
                && self.expansion.is_none()
                && self.bound[slot].1
                && !self.fits(own, ty)
            {
                self.diagnostics.error(
                    span,
                    format!(
                        "expected {}, but `{name}` is of type `{}`",
                        expected(),
                        types[own.index()]
                    ),
                );
                return None;
            }
            return Some(object);
        }
        match scope.symbols.get(name) {
            Some(object) if members.binary_search(object).is_ok() => {
                return Some(Object::Named(*object));
            }
            _ if scope.open => {}
            Some(object) => {
                let own = signature
                    .types
                    .iter()
                    .zip(types)
                    .filter(|(members, _)| members.binary_search(object).is_ok());
                let own = own.rev().min_by_key(|(members, _)| members.len());
                let found = own.map_or("a symbol".into(), |(_, own)| format!("of type `{own}`"));
                let error = self
                    .diagnostics
                    .error(span, format!("expected {}, but `{name}` is {found}", expected()));
                if ty == AGENT {
                    error.help("only the objects in `:agents` observe and believe");
                }
            }
            None => {
                let names = members.iter().map(|member| &*signature.symbols[member.index()]);
                let what = if ty == AGENT { "agent" } else { "object" };
                self.diagnostics.unknown(span, what, name, names.clone());
                let some: Vec<_> = names.take(8).collect();
                let more = if members.len() > some.len() { ", ..." } else { "" };
                self.diagnostics.or_help(match self.lookup(&format!("?{name}")) {
                    Some(_) => format!("did you mean `?{name}`?"),
                    None if some.is_empty() => {
                        format!("expected {}, but the task declares none", expected())
                    }
                    None => format!("expected {}: {}{more}", expected(), some.join(", ")),
                });
            }
        }
        None
    }

    /// Whether every object of type `own` is of type `wanted`.
    fn fits(&self, own: TypeId, wanted: TypeId) -> bool {
        let (members, allowed) = (self.model.members(own), self.model.members(wanted));
        (self.model.scope.supertypes[own.index()].binary_search(&wanted).is_ok()
            && (own == wanted || self.model.least_integer(own).is_none()))
            || (self.model.scope.open
                && [own, wanted].iter().any(|&ty| ty == AGENT || ty == OBJECT))
            || ((!members.is_empty() || wanted == AGENT)
                && members.iter().all(|m| allowed.binary_search(m).is_ok()))
    }

    /// The function that `form` applies, if it has the right number of arguments.
    pub fn applied(&mut self, form: Form<'_>) -> Option<FunctionId> {
        let functions = &self.model.scope.functions;
        if self.model.scope.derived.contains_key(form.head) {
            self.refuse_derived(form.head, form.at);
            return None;
        }
        let Some(&function) = functions.get(form.head) else {
            self.diagnostics.unknown(
                form.at,
                "function",
                form.head,
                functions.keys().map(|name| &**name),
            );
            self.diagnostics.or_help(how_to_declare(form.head));
            return None;
        };
        let parameters = &self.model.signature.functions[function.index()].parameters;
        if self.arity(form, parameters.len(), "argument").is_none() {
            self.diagnostics.or_help(self.how_to_apply(form, function));
            return None;
        }
        Some(function)
    }

    /// `(function arguments)`, where no argument is computed.
    pub fn application(&mut self, form: Form<'_>) -> Option<Application> {
        let function = self.applied(form)?;
        let parameters = &self.model.signature.functions[function.index()].parameters;
        let arguments: Vec<_> =
            form.rest.iter().zip(parameters).map(|(node, &ty)| self.object(node, ty)).collect();
        let arguments: Vec<_> = arguments.into_iter().collect::<Option<_>>()?;
        Some(Application::new(&self.model.signature, function, arguments))
    }

    /// Reports a list whose head is neither declared nor among the `built_in` words.
    pub fn unknown_head(&mut self, form: Form<'_>, what: &str, built_in: &[&'static str]) {
        if self.slip(form) {
            return;
        }
        let scope = &self.model.scope;
        let declared = scope
            .functions
            .keys()
            .chain(scope.externs.keys())
            .chain(scope.derived.keys())
            .map(|name| &**name);
        let built_in = built_in.iter().copied().filter(|word| word.len() > 2);
        self.diagnostics.unknown(form.at, what, form.head, declared.chain(built_in));
    }
}

pub(crate) fn how_to_declare(name: &str) -> String {
    if name == "total-cost" {
        "declare it in the domain, with `(:functions (total-cost))`".into()
    } else {
        "declare it in `:functions` or `:predicates`".into()
    }
}

/// `((h) > 1)` as `(> (h) 1)`.
pub(crate) fn reordered(node: &Node) -> Option<String> {
    let [left, operator, right] = node.list()? else { return None };
    let operator = match operator.word()? {
        "==" => "=",
        operator
        @ ("=" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | "and" | "or") => operator,
        _ => return None,
    };
    Some(format!("({operator} {left} {right})")).filter(|text| text.len() < 200)
}
