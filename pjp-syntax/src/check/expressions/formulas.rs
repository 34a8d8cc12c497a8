//! Formulas, and conditions made of them.

use pjp_runtime::budget;
use pjp_runtime::{Comparison, DEFAULT_TOLERANCE, Truth};

use super::scopes::Expressions;
use crate::check::forms::{FORMULA_WORDS, OLD_EPISTEMIC, Type, Typed, holds, truth_named};
use crate::model::{Binder, Condition, Formula, Mode, Object, Part, Role, Survey, Term};
use crate::token::Atom;
use crate::tree::{Form, Kind, Node};

const EFFECT_WORDS: &[&str] = &["assign", "increase", "decrease", "when"];

impl Expressions<'_> {
    /// A precondition or a goal.
    pub(crate) fn condition<'n>(&mut self, nodes: impl IntoIterator<Item = &'n Node>) -> Condition {
        let mut parts = Vec::new();
        nodes.into_iter().for_each(|node| self.parts(node, &mut parts));
        parts.sort_by_cached_key(|part| Survey::of(&part.formula).epistemic);
        Condition { parts }
    }

    fn parts(&mut self, node: &Node, parts: &mut Vec<Part>) {
        if let Some(conjuncts) = node.conjuncts() {
            return conjuncts.iter().for_each(|conjunct| self.parts(conjunct, parts));
        }
        let (mut formula, mut binders) = (self.formula(node), Vec::new());
        self.limit(self.cost().formula(&formula), node.span);
        while let Formula::ForAll(binder, body) = formula {
            binders.push(binder);
            formula = *body;
        }
        parts.push(Part { number: parts.len(), text: node.to_string(), binders, formula });
    }

    pub(crate) fn formula(&mut self, node: &Node) -> Formula {
        self.depth += 1;
        // Without optimisation, the deepest formula takes more stack than a thread has.
        let (level, mut formula) = (budget::Level::enter(), Formula::And(Vec::new()));
        let mut check = || formula = self.formula_here(node);
        if level.is_too_deep {
            budget::on_new_stack(&mut check);
        } else {
            check();
        }
        self.depth -= 1;
        formula
    }

    fn formula_here(&mut self, node: &Node) -> Formula {
        if let Some(conjuncts) = node.conjuncts() {
            return Formula::And(conjuncts.iter().map(|conjunct| self.formula(conjunct)).collect());
        }
        let formula = match (node.form(), node.word().and_then(truth_named)) {
            (Some(form), _) => self.connective(form),
            (_, Some(truth)) => Some(Formula::Constant(truth)),
            _ => {
                self.expected("a formula", node);
                None
            }
        };
        formula.unwrap_or(Formula::Constant(Truth::Unknown))
    }

    fn connective(&mut self, form: Form<'_>) -> Option<Formula> {
        let scope = &self.model.scope;
        let declared = scope.declares(form.head);
        let boxed = |this: &mut Self, node| Box::new(this.formula(node));
        Some(match form.head {
            _ if declared => self.atomic(form)?,
            "or" => Formula::Or(form.rest.iter().map(|node| self.formula(node)).collect()),
            "not" => self.operands(form).map(|[inner]| Formula::Not(boxed(self, inner)))?,
            "unknown" => self.operands(form).map(|[inner]| Formula::Unknown(boxed(self, inner)))?,
            "imply" => {
                let [premise, conclusion] = self.operands(form)?;
                Formula::Or(vec![Formula::Not(boxed(self, premise)), self.formula(conclusion)])
            }
            "forall" => self.quantified(form, Formula::ForAll)?,
            "exists" => self.quantified(form, Formula::Exists)?,
            "=" => self.comparison(form, Comparison::Equal)?,
            "!=" => self.comparison(form, Comparison::NotEqual)?,
            "<" => self.comparison(form, Comparison::Less)?,
            "<=" => self.comparison(form, Comparison::LessOrEqual)?,
            ">" => self.comparison(form, Comparison::Greater)?,
            ">=" => self.comparison(form, Comparison::GreaterOrEqual)?,
            "believes" => self.modal(form, Mode::Believes)?,
            "knows" => self.modal(form, Mode::Knows)?,
            "sees" => self.modal(form, Mode::Sees)?,
            "possible" => self.possible(form)?,
            "believes-whether" => self.believes_whether(form)?,
            "@epi" | "@ep" => self.queried(form)?,
            "@jp" | "+" | "-" | "*" | "/" | "^" | "abs" | "min" | "max" | "count" | "if" => {
                self.atomic(form)?
            }
            head if EFFECT_WORDS.contains(&head) => {
                self.diagnostics
                    .error(form.at, format!("expected a formula, but `{head}` makes an effect"));
                return None;
            }
            _ => {
                if !self.refuse(form) {
                    self.unknown_head(form, "predicate or operator", FORMULA_WORDS);
                }
                return None;
            }
        })
    }

    /// A term that stands for a formula.
    fn atomic(&mut self, form: Form<'_>) -> Option<Formula> {
        let predicate = Form { head: self.model.scope.predicate(form.head), ..form };
        match self.applied_term(predicate, Type::REAL) {
            (term, Type::Truth) => return Some(holds(term)),
            (_, Type::Any) => {}
            (_, ty) => {
                let is_call =
                    self.model.scope.externs.get(form.head).map(|&id| &self.model.externs[id].role);
                let help = match is_call {
                    Some(Role::Term(_)) => "compare it, or declare it as a `:condition`".into(),
                    _ => format!(
                        "compare it, as in `(= {} ...)`",
                        form.node.brief().replace('`', "")
                    ),
                };
                self.diagnostics
                    .error(
                        form.node.span,
                        format!(
                            "expected a formula, but {} is {}",
                            form.node.brief(),
                            ty.describe()
                        ),
                    )
                    .help(help);
            }
        }
        None
    }

    fn quantified(
        &mut self,
        form: Form<'_>,
        make: fn(Binder, Box<Formula>) -> Formula,
    ) -> Option<Formula> {
        let [variables, body] = self.operands(form)?;
        let (binders, body) = self.scoped(variables, |this| this.formula(body));
        Some(binders.into_iter().rfold(body, |body, binder| make(binder, Box::new(body))))
    }

    fn comparison(&mut self, form: Form<'_>, op: Comparison) -> Option<Formula> {
        let nodes @ [left, right] = self.operands(form)?;
        let equality = matches!(op, Comparison::Equal | Comparison::NotEqual);
        let [a, b] = if equality {
            self.equated(left, right)
        } else {
            [self.number(left), self.number(right)]
        };
        let takes_none = |node: &Node| {
            node.word() == Some("jp.none") || node.form().is_some_and(|f| f.head == "@jp")
        };
        let op = match op {
            Comparison::Equal if nodes.iter().any(takes_none) => Comparison::Same,
            Comparison::NotEqual if nodes.iter().any(takes_none) => Comparison::Different,
            _ => op,
        };
        let tolerance = a.1.tolerance(b.1).unwrap_or(DEFAULT_TOLERANCE);
        for node in nodes {
            if node.number().is_some_and(|number| {
                number != 0.0 && number.abs() < 2.0 * tolerance * (1.0 - 1e-9)
            }) {
                let decimals = (0.5 / tolerance).log10().round();
                self.diagnostics
                    .warning(node.span, format!("this number is below the {decimals} decimals that it is compared at"))
                    .help("give the function more `:decimals` in `:ranges`, as in `(f real :decimals 9)`");
            }
        }
        Some(Formula::Compare { op, operands: Box::new([a.0, b.0]), tolerance })
    }

    /// The operands of `=`. A constant or Rust value takes its type from the other side.
    fn equated(&mut self, left: &Node, right: &Node) -> [Typed; 2] {
        let flexible =
            |node: &Node| matches!(node.kind, Kind::Atom(_)) && node.variable().is_none();
        let is_rust = |node: &Node| matches!(node.kind, Kind::Atom(Atom::Rust(_)));
        let swapped = is_rust(left) || (flexible(left) && !flexible(right));
        let (first, second) = if swapped { (right, left) } else { (left, right) };
        let a = self.term(first);
        let b = match a {
            (Term::Symbol(Object::Bound { ty, .. }), _) if is_rust(second) => {
                (self.object(second, ty).map_or(Term::None, Term::Symbol), Type::Symbol(None))
            }
            _ if first.word() == Some("jp.none") => self.term(second),
            _ => self.term_of(second, a.1),
        };
        if let (Type::Symbol(Some(function)), Term::Symbol(Object::Named(symbol))) = (a.1, &b.0) {
            let function = &self.model.signature.functions[function.index()];
            if !function.range.contains(symbol.0.into()) {
                let range = self.model.signature.describe(&function.range);
                self.diagnostics.warning(
                    second.span,
                    format!(
                        "`{}` is never {}: its range is {range}",
                        function.name,
                        second.brief()
                    ),
                );
            }
        }
        if swapped { [b, a] } else { [a, b] }
    }

    /// Reports `form` if it is a construct of another dialect.
    pub(crate) fn refuse(&mut self, form: Form<'_>) -> bool {
        let (feature, instead) = match form.head {
            ":epistemic" => ("the authors' older `:epistemic` syntax is", OLD_EPISTEMIC),
            ":ontic" => ("the authors' older `:ontic` syntax is", "write the formula by itself"),
            "preference" => ("preferences are", "a goal holds or it does not; keep what must hold"),
            "oneof" | "probabilistic" => {
                ("uncertain effects are", "give each outcome an action of its own")
            }
            _ => return false,
        };
        self.diagnostics.error(form.at, format!("{feature} not supported")).help(instead);
        true
    }
}

impl Condition {
    /// The number of terms and formulas in it, as written.
    pub(crate) fn size(&self) -> usize {
        self.parts.iter().map(|part| Survey::of(&part.formula).size).sum()
    }
}
