//! Terms and their types.

use pjp_runtime::{Arithmetic, FunctionId, Range, TypeId};

use super::scopes::Expressions;
use crate::check::forms::{
    AS_TERM, FORMULA_WORDS, Type, Typed, as_number, symbol_name, truth_named, within_bindings,
};
use crate::diagnostic::Span;
use crate::model::{HoleSource, Object, Role, Sort, Survey, Term};
use crate::token::Atom;
use crate::tree::{Form, Kind, Node};

const TERM_WORDS: &[&str] = &["abs", "min", "max", "count", "if", "@jp", "@epi"];

impl Expressions<'_> {
    pub(crate) fn term(&mut self, node: &Node) -> Typed {
        self.term_like(node, Type::REAL)
    }

    /// A term where one of type `hint` is wanted, which is what a Rust value is then taken for.
    pub(crate) fn term_like(&mut self, node: &Node, hint: Type) -> Typed {
        let typed = match &node.kind {
            Kind::Atom(Atom::Number(number)) => Some((
                Term::Number(*number),
                Type::Number { integer: number.fract() == 0.0, tolerance: None },
            )),
            Kind::Atom(Atom::Rust(code)) => {
                let ty = if hint.agrees_with(Type::REAL) { Type::REAL } else { hint };
                self.hole(HoleSource::Expression(*code), ty.sort(), node.span)
                    .map(|hole| (Term::Hole(hole), ty))
            }
            Kind::Atom(_) => self.atom(node, hint),
            _ => {
                if let Some(form) = node.form() {
                    Some(self.applied_term(form, hint))
                } else {
                    self.expected("a term", node);
                    None
                }
            }
        };
        typed.unwrap_or((Term::None, Type::Any))
    }

    /// The term that is the list `form`.
    pub(crate) fn applied_term(&mut self, form: Form<'_>, hint: Type) -> Typed {
        self.depth += 1;
        let typed = self.compound(form, hint);
        self.depth -= 1;
        typed.unwrap_or((Term::None, Type::Any))
    }

    /// A term that must be of the same kind as `wanted`.
    pub(crate) fn term_of(&mut self, node: &Node, wanted: Type) -> Typed {
        let (term, ty) = self.term_like(node, wanted);
        if ty.agrees_with(wanted) {
            return (term, ty);
        }
        self.diagnostics.error(
            node.span,
            format!("expected {}, but {} is {}", wanted.describe(), node.brief(), ty.describe()),
        );
        (Term::None, Type::Any)
    }

    pub(crate) fn number(&mut self, node: &Node) -> Typed {
        self.term_of(node, Type::REAL)
    }

    fn atom(&mut self, node: &Node, hint: Type) -> Option<Typed> {
        let scope = &self.model.scope;
        if let Some(name) = node.variable() {
            return self.variable_term(name, node.span);
        }
        if let Some(truth) = node.word().and_then(truth_named) {
            return Some((Term::Number(f64::from(truth as u8) / 2.0), Type::Truth));
        }
        // A step is one unit of time.
        if node.word() == Some("#t") && !scope.symbols.contains_key("#t") {
            return Some((Term::Number(1.0), Type::INTEGER));
        }
        if node.word() == Some("jp.none") {
            return Some((Term::None, Type::Any));
        }
        let Some(name) = symbol_name(node) else {
            self.expected("a term", node);
            return None;
        };
        if let Some(&symbol) = scope.symbols.get(&name) {
            return Some((Term::Symbol(Object::Named(symbol)), Type::Symbol(None)));
        }
        if let Some(head) = node
            .word()
            .filter(|word| scope.functions.contains_key(*word) || scope.derived.contains_key(*word))
        {
            return self.compound(Form { head, at: node.span, rest: &[], node }, hint);
        }
        if !scope.open && hint != Type::Any {
            let special = ["jp.none", "epi.true", "epi.false", "epi.unknown"];
            self.diagnostics.unknown(
                node.span,
                "symbol",
                &name,
                scope.symbols.keys().map(|name| &**name).chain(special),
            );
            self.diagnostics.or_help(match hint {
                _ if self.lookup(&format!("?{name}")).is_some() => {
                    format!("did you mean `?{name}`?")
                }
                Type::Symbol(Some(function)) => {
                    let function = &self.model.signature.functions[function.index()];
                    format!(
                        "the range of `{}` is {}",
                        function.name,
                        self.model.signature.describe(&function.range)
                    )
                }
                Type::Truth => {
                    "the truth values are `epi.true`, `epi.false` and `epi.unknown`".into()
                }
                _ => "a symbol is an object, or a value of an `enumerate` range".into(),
            });
        }
        None
    }

    /// The object or the number that a `?variable` stands for.
    fn variable_term(&mut self, name: &str, at: Span) -> Option<Typed> {
        if let Some((_, typed)) =
            self.numbers.iter().find(|own| own.0 == name && self.lookup(name).is_none())
        {
            // The argument takes the parameter's place, where it would be read in the wrong perspective.
            if !self.observers.is_empty() && !Survey::of_term(&typed.0).functions.is_empty() {
                self.diagnostics.error(at, format!("`{name}` stands inside an epistemic operator, so its argument may read no variable"));
            }
            return Some(typed.clone());
        }
        let object = self.variable(name, at)?;
        let is_integer = |&ty: &TypeId| match object {
            Object::Named(_) => self.is_of_type(object, ty),
            Object::Bound { ty: own, .. } | Object::Hole { ty: own, .. } => own == ty,
        };
        Some(
            match self
                .model
                .scope
                .integers
                .keys()
                .copied()
                .find(is_integer)
                .and_then(|ty| self.model.offset(ty))
            {
                Some(offset) => (
                    Term::Calculate(
                        Arithmetic::AddExactly,
                        vec![Term::Symbol(object), Term::Number(offset)],
                    ),
                    Type::INTEGER,
                ),
                None => (Term::Symbol(object), Type::Symbol(None)),
            },
        )
    }

    pub(crate) fn type_of(&self, function: FunctionId) -> Type {
        match self.model.signature.functions[function.index()].range {
            Range::Boolean => Type::Truth,
            _ if self.model.is_unchecked(function) => Type::Any,
            Range::Integer { .. } => Type::INTEGER,
            Range::Real { tolerance, .. } => {
                Type::Number { integer: false, tolerance: Some(tolerance) }
            }
            Range::Symbols(_) => Type::Symbol(Some(function)),
        }
    }

    fn compound(&mut self, form: Form<'_>, hint: Type) -> Option<Typed> {
        if self.model.scope.functions.contains_key(form.head) {
            let (variable, bindings) = self.read_application(form)?;
            let ty = self.type_of(variable.function);
            return Some((within_bindings(bindings, Term::Variable(variable)), ty));
        }
        if let Some(derived) = self.model.scope.derived.get(form.head) {
            return self.expand(form, derived);
        }
        if let Some(&id) = self.model.scope.externs.get(form.head) {
            return self.call(form, id);
        }
        match form.head {
            "+" => self.arithmetic(form, Arithmetic::Add),
            "-" => self.arithmetic(form, Arithmetic::Subtract),
            "*" => self.arithmetic(form, Arithmetic::Multiply),
            "/" => self.arithmetic(form, Arithmetic::Divide),
            "^" => self.operands::<2>(form).and_then(|_| self.arithmetic(form, Arithmetic::Power)),
            "min" => self.arithmetic(form, Arithmetic::Min),
            "max" => self.arithmetic(form, Arithmetic::Max),
            "abs" => {
                let [operand] = self.operands(form)?;
                let (term, ty) = self.number(operand);
                Some((Term::Abs(Box::new(term)), ty))
            }
            "count" => {
                let [variables, body] = self.operands(form)?;
                let (binders, formula) = self.scoped(variables, |this| this.formula(body));
                let one = as_number(formula);
                Some((
                    binders.into_iter().rfold(one, |sum, binder| Term::Sum(binder, Box::new(sum))),
                    Type::INTEGER,
                ))
            }
            "if" => self.conditional(form, hint),
            "@jp" => self.believed_value(form),
            "@epi" | "@ep" => {
                Some((Term::Select(Box::new(self.formula(form.node)), AS_TERM), Type::Truth))
            }
            head if FORMULA_WORDS.contains(&head) => {
                self.diagnostics
                    .error(form.at, format!("expected a term, but `{head}` makes a formula"))
                    .help("`(@epi (\"+b[a]\") formula)` and `(count () formula)` turn a formula into a term");
                None
            }
            _ => {
                if !self.refuse(form) {
                    self.unknown_head(form, "function", TERM_WORDS);
                }
                None
            }
        }
    }

    fn conditional(&mut self, form: Form<'_>, hint: Type) -> Option<Typed> {
        let [condition, then, otherwise] = self.operands(form)?;
        let condition = self.formula(condition);
        let (then, first) = self.term_like(then, hint);
        let (otherwise, second) = match first {
            Type::Any => self.term_like(otherwise, hint),
            _ => self.term_of(otherwise, first),
        };
        let ty = match (first, second) {
            (Type::Any, ty) | (ty, Type::Any) => ty,
            (Type::Number { integer: a, .. }, Type::Number { integer: b, .. }) => {
                Type::Number { integer: a && b, tolerance: first.tolerance(second) }
            }
            _ if first == second => first,
            _ => Type::Symbol(None),
        };
        // The real variables of the condition stand in the comparison too.
        let read =
            Survey::of(&condition).uncounted.into_iter().map(|function| self.type_of(function));
        let ty = read.fold(ty, |ty, other| match ty {
            Type::Number { integer, .. } => {
                Type::Number { integer, tolerance: ty.tolerance(other) }
            }
            _ => ty,
        });
        Some((Term::If(Box::new(condition), Box::new([then, otherwise])), ty))
    }

    fn arithmetic(&mut self, form: Form<'_>, op: Arithmetic) -> Option<Typed> {
        let negation = op == Arithmetic::Subtract && form.rest.len() == 1;
        if form.rest.len() < 2 && !negation {
            self.diagnostics.error(
                form.at,
                format!("`{}` takes at least 2 operands, not {}", form.head, form.rest.len()),
            );
            return None;
        }
        let mut operands = if negation { vec![Term::Number(0.0)] } else { Vec::new() };
        let (mut integer, mut result) =
            (!matches!(op, Arithmetic::Divide | Arithmetic::Power), Type::INTEGER);
        for node in form.rest {
            let (term, ty) = self.number(node);
            integer &= matches!(ty, Type::Number { integer: true, .. });
            result = Type::Number { integer, tolerance: result.tolerance(ty) };
            operands.push(term);
        }
        let op = match op {
            Arithmetic::Add if integer => Arithmetic::AddExactly,
            Arithmetic::Subtract if integer => Arithmetic::SubtractExactly,
            Arithmetic::Multiply if integer => Arithmetic::MultiplyExactly,
            _ => op,
        };
        Some((Term::Calculate(op, operands), result))
    }

    fn call(&mut self, form: Form<'_>, id: usize) -> Option<Typed> {
        let (sorts, mut result) = match &self.model.externs[id].role {
            Role::Term(sorts) => (sorts, Type::REAL),
            Role::Condition(sorts) => (sorts, Type::Truth),
            Role::Rule | Role::Predictor => return None,
        };
        self.arity(form, sorts.len(), "argument")?;
        let (mut arguments, mut bindings, outer) = (Vec::new(), Vec::new(), self.bound.len());
        for (node, sort) in form.rest.iter().zip(sorts) {
            let (term, ty) = match *sort {
                Sort::Number => self.number(node),
                Sort::Symbol => self.term_of(node, Type::Symbol(None)),
                Sort::Truth => self.term_of(node, Type::Truth),
                Sort::Agents => unreachable!("no parameter is declared as a group"),
                Sort::Object(ty) => (
                    self.argument(node, ty, &mut bindings).map_or(Term::None, Term::Symbol),
                    Type::Any,
                ),
            };
            if let Type::Number { tolerance, .. } = &mut result {
                *tolerance = Type::Number { integer: false, tolerance: *tolerance }.tolerance(ty);
            }
            arguments.push(term);
        }
        self.bound.truncate(outer);
        Some((within_bindings(bindings, Term::Call(id, arguments)), result))
    }
}
