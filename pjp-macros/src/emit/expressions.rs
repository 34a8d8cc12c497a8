//! Terms, formulas and conditions as Rust expressions over a `Logic` called `at`.

use pjp_runtime::TypeId;
use pjp_syntax::model::{
    Application, Binder, Condition, Formula, GroupKind, Mode, Object, Sort, Term, Who,
};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::emitter::Emitter;
use super::tokens::{Variant, float, float_or_none, index};

/// The Rust variable of a `?variable`.
pub(super) fn slot(slot: usize) -> Ident {
    format_ident!("x{slot}")
}

/// The field that holds a Rust value of a query.
pub(super) fn hole(hole: usize) -> Ident {
    format_ident!("hole{hole}")
}

/// The name of the method of `Task` that calls a Rust function.
pub(super) fn shim(id: usize) -> Ident {
    format_ident!("__rust{id}")
}

/// The texts of a condition's parts, in the order they were written.
pub(super) fn texts(condition: &Condition) -> TokenStream {
    let mut parts: Vec<_> = condition.parts.iter().collect();
    parts.sort_by_key(|part| part.number);
    let texts = parts.iter().map(|part| &part.text);
    if parts.is_empty() { quote!([""]) } else { quote!([#(#texts),*]) }
}

impl Emitter<'_> {
    /// The body of a function that passes each part to `holds`.
    pub(super) fn condition(self, condition: &Condition) -> TokenStream {
        let parts = condition.parts.iter().map(|part| {
            let (number, formula) = (index(part.number), self.formula(&part.formula));
            self.for_each(&part.binders, quote!(if !holds(#number, #formula) { return false; }))
        });
        quote!(#(#parts)* true)
    }

    /// `body` in a loop for each binder.
    pub(super) fn for_each(self, binders: &[Binder], body: TokenStream) -> TokenStream {
        binders.iter().rfold(body, |body, binder| {
            let (name, ty) = (slot(binder.slot), self.names.ty(binder.ty));
            quote!(for #name in #ty::ALL { #body })
        })
    }

    pub(super) fn formula(self, formula: &Formula) -> TokenStream {
        match formula {
            Formula::Constant(truth) => {
                let truth = truth.path();
                quote!(at.truth(#truth))
            }
            Formula::Compare { op, operands, tolerance } => {
                let (op, tolerance) = (op.path(), float(*tolerance));
                let [a, b] = operands.each_ref().map(|operand| self.term(operand));
                quote!(at.compare(#op, #a, #b, #tolerance))
            }
            Formula::Not(inner) => call(quote!(not), &self.formula(inner)),
            Formula::Unknown(inner) => call(quote!(unknown), &self.formula(inner)),
            Formula::Map(inner, table) => {
                let (inner, table) = (self.formula(inner), table.map(|truth| truth.path()));
                quote!(at.map_epistemic(#inner, [#(#table),*]))
            }
            Formula::HoldsValue(who, term) => {
                let (who, term) = (self.who(who), self.term(term));
                quote!(at.holds_value(#who, |at| #term))
            }
            Formula::And(parts) => junction(true, parts.iter().map(|part| self.formula(part))),
            Formula::Or(parts) => junction(false, parts.iter().map(|part| self.formula(part))),
            Formula::ForAll(binder, inner) => self.over(quote!(all), binder, &self.formula(inner)),
            Formula::Exists(binder, inner) => self.over(quote!(any), binder, &self.formula(inner)),
            Formula::Modal(mode, who, inner) => {
                let slots = who.slots.iter().copied().map(slot);
                let site = quote!(|| {
                    static SITE: u8 = 0;
                    __pjp::Site::new(&SITE, [#(__pjp::Named::symbol(#slots)),*])
                });
                let (who, inner) = (self.who(who), self.formula(inner));
                match mode {
                    Mode::Believes => quote!(at.believes(#who, #site, |at| #inner)),
                    Mode::Knows => quote!(at.knows(#who, |at| #inner)),
                    Mode::Sees => quote!(at.sees(#who, |at| #inner)),
                }
            }
            Formula::SeesVariable(who, variable) => {
                let (who, variable) = (self.who(who), self.application(variable));
                quote!(at.sees_variable(#who, #variable))
            }
        }
    }

    pub(super) fn term(self, term: &Term) -> TokenStream {
        match term {
            Term::None => quote!(at.number(__pjp::NONE)),
            Term::Number(number) => call(quote!(number), &float(*number)),
            Term::Symbol(object) => {
                let symbol = self.symbol(*object);
                quote!(at.number(f64::from(#symbol)))
            }
            Term::Hole(position) => {
                let field = hole(*position);
                quote!(at.number(self.#field))
            }
            Term::Variable(variable) => call(quote!(get), &self.application(variable)),
            Term::Calculate(op, operands) => {
                let op = op.path();
                let operands: Vec<_> = operands.iter().map(|operand| self.term(operand)).collect();
                match &operands[..] {
                    [a, b] => quote!(at.calculate(#op, #a, #b)),
                    [first, rest @ ..] => quote!({
                        let value = #first;
                        #(let value = at.calculate(#op, value, #rest);)*
                        value
                    }),
                    [] => unreachable!("the checker demands two operands"),
                }
            }
            Term::Abs(inner) => call(quote!(abs), &self.term(inner)),
            Term::Sum(binder, inner) => self.over(quote!(sum), binder, &self.term(inner)),
            Term::Select(formula, values) => {
                let (formula, values) = (self.formula(formula), values.map(float_or_none));
                quote!(at.select(#formula, [#(#values),*]))
            }
            Term::Within(stance, members, inner) => {
                let (stance, observer, inner) =
                    (stance.path(), self.group(members), self.term(inner));
                quote!(at.value_within(__pjp::Link { stance: #stance, observer: #observer }, |at| #inner))
            }
            Term::If(condition, branches) => {
                let (condition, [then, otherwise]) =
                    (self.formula(condition), branches.each_ref().map(|term| self.term(term)));
                quote!(at.choose(#condition, || #then, || #otherwise))
            }
            Term::Let(binding, inner) => {
                let (name, ty) = (slot(binding.binder.slot), self.names.ty(binding.binder.ty));
                let (value, inner) = (self.term(&binding.value), self.term(inner));
                quote!(at.bind(#value, <#ty as __pjp::Named>::SYMBOLS, |symbol| {
                    let #name: #ty = __pjp::Named::of(symbol);
                    #inner
                }))
            }
            Term::Call(id, arguments) => {
                let (module, id) = (&self.names.module, index(*id));
                let arguments = arguments.iter().map(|argument| self.term(argument));
                quote!(at.call(#id, &[#(#arguments),*], |values| __pjp::Domain::call(&#module Task, #id, values)))
            }
        }
    }

    pub(super) fn over(
        self,
        method: TokenStream,
        binder: &Binder,
        body: &TokenStream,
    ) -> TokenStream {
        let (name, ty) = (slot(binder.slot), self.names.ty(binder.ty));
        call(method, &quote!(#ty::ALL, |#name| #body))
    }

    /// The `VarId` of a variable.
    pub(super) fn application(self, application: &Application) -> TokenStream {
        let locator = self.names.locator(application.function);
        let parameters = &self.model.signature.functions[application.function.index()].parameters;
        let arguments = application
            .arguments
            .iter()
            .zip(parameters)
            .map(|(&object, &ty)| self.object(object, ty));
        quote!(#locator(#(#arguments),*))
    }

    /// `object` as a value of the enum of `wanted`.
    fn object(self, object: Object, wanted: TypeId) -> TokenStream {
        let (value, ty) = match object {
            Object::Named(object) => return self.names.object(object, wanted),
            Object::Bound { slot: position, ty } => {
                (quote::ToTokens::into_token_stream(slot(position)), ty)
            }
            Object::Hole { hole: position, ty } => {
                let field = hole(position);
                (quote!(self.#field), ty)
            }
        };
        let canonical = &self.names.canonical;
        if canonical[ty.index()] == canonical[wanted.index()] {
            value
        } else {
            quote!(__pjp::Named::cast(#value))
        }
    }

    /// The number of an object's symbol.
    pub(super) fn symbol(self, object: Object) -> TokenStream {
        let value = match object {
            Object::Named(symbol) => {
                let (module, variant) = (&self.names.module, &self.names.symbols[symbol.index()]);
                quote!(#module Symbol::#variant)
            }
            Object::Bound { ty, .. } | Object::Hole { ty, .. } => self.object(object, ty),
        };
        quote!(__pjp::Named::symbol(#value))
    }

    pub(super) fn group(self, members: &[Object]) -> TokenStream {
        let several = |member: &Object| match *member {
            Object::Hole { hole: position, .. } if self.holes[position].sort == Sort::Agents => {
                Some(hole(position))
            }
            _ => None,
        };
        let runs =
            members.chunk_by(|a, b| several(a).is_none() && several(b).is_none()).map(|run| {
                let symbols = run.iter().map(|&member| self.symbol(member));
                several(&run[0]).map_or_else(
                    || quote!(__pjp::group([#(#symbols),*])),
                    |field| quote!(self.#field),
                )
            });
        runs.reduce(|first, second| quote!(__pjp::join(#first, #second))).unwrap_or_default()
    }

    fn who(self, who: &Who) -> TokenStream {
        let group = self.group(&who.members);
        let functions = who.functions.iter().map(|function| index(function.index()));
        match who.group_kind {
            GroupKind::Pooled => quote!(__pjp::Who::One(#group)),
            GroupKind::All => quote!(__pjp::Who::All(#group)),
            GroupKind::Common => {
                quote!(__pjp::Who::Common(#group, &[#(__pjp::FunctionId(#functions)),*]))
            }
        }
    }
}

fn call(method: TokenStream, arguments: &TokenStream) -> TokenStream {
    [quote!(at.), method, quote!((#arguments))].into_iter().collect()
}

/// `and` or `or`, as statements so that a long one does not nest.
pub(super) fn junction(conjunction: bool, parts: impl Iterator<Item = TokenStream>) -> TokenStream {
    let method = if conjunction { quote!(and) } else { quote!(or) };
    match &parts.collect::<Vec<_>>()[..] {
        [] => call(quote!(truth), &pjp_runtime::Truth::from(conjunction).path()),
        [only] => only.clone(),
        [a, b] => quote!(at.#method(#a, || #b)),
        [first, rest @ ..] => quote!({
            let truth = #first;
            #(let truth = at.#method(truth, || #rest);)*
            truth
        }),
    }
}
