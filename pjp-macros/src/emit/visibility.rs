//! A visibility function for each function that is neither public nor hidden.

use pjp_runtime::FunctionId;
use pjp_syntax::model::{Clause, InferenceClause, Visibility};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::emitter::Emitter;
use super::enums::tuple;
use super::expressions::{junction, slot};
use super::tokens::index;

impl Emitter<'_> {
    /// The functions, and the method of `Domain` that picks one.
    pub(super) fn visibility(self) -> (TokenStream, TokenStream) {
        let signature = &self.model.signature;
        let (mut functions, mut arms) = (TokenStream::new(), Vec::new());
        for (position, function) in signature.functions.iter().enumerate() {
            let Some(last) = signature.variables_of(FunctionId::new(position)).last() else {
                continue;
            };
            let (first, last) = (index(function.first.index()), index(last.index()));
            let clauses = match &self.model.visibility[position] {
                Visibility::Clauses(clauses) if !clauses.is_empty() => clauses,
                Visibility::Public => {
                    arms.push(quote!(#first..=#last => at.truth(__pjp::Truth::True)));
                    continue;
                }
                _ => continue,
            };
            let name = format_ident!("{}_visibility", self.names.fields[position]);
            let types: Vec<_> = function.parameters.iter().map(|&ty| self.names.ty(ty)).collect();
            let (observer, slots) = (slot(0), (1..=types.len()).map(slot));
            let condition = junction(false, clauses.iter().map(|clause| self.clause(clause)));
            functions.extend(quote! {
                #[inline]
                fn #name<__L: __pjp::Logic>(#observer: Agent, #(#slots: #types,)* at: __L) -> __L::Truth {
                    #condition
                }
            });
            let strides = self.strides(&function.parameters);
            arms.push(quote! {
                var @ #first..=#last => #name(__pjp::Named::of(agent.0), #(__pjp::argument(var - #first, #strides),)* at)
            });
        }
        let method = quote! {
            #[inline]
            fn observes<__L: __pjp::Logic>(&self, agent: __pjp::AgentId, var: __pjp::VarId, at: __L) -> __L::Truth {
                match var.index() {
                    #(#arms,)*
                    _ => at.truth(__pjp::Truth::False),
                }
            }
        };
        (functions, method)
    }

    /// The method of `Domain` that runs an `infers` clause.
    pub(super) fn inferences(self) -> Option<TokenStream> {
        let signature = &self.model.signature;
        let clauses = signature.inferences.iter().zip(&self.model.inferences).enumerate();
        let arms = clauses.map(|(position, (inference, InferenceClause { clause, value }))| {
            let function = &signature.functions[inference.function.index()];
            let (position, first) = (index(position), index(function.first.index()));
            let (observer, slots) = (slot(0), (1..=function.parameters.len()).map(slot));
            let types = function.parameters.iter().map(|&ty| self.names.ty(ty));
            let (strides, condition, value) =
                (self.strides(&function.parameters), self.clause(clause), self.term(value));
            quote!(#position => {
                let #observer: Agent = __pjp::Named::of(agent.0);
                #(let #slots: #types = __pjp::argument(var.index() - #first, #strides);)*
                at.choose(#condition, || #value, || at.number(__pjp::NONE))
            })
        });
        (!signature.inferences.is_empty()).then(|| {
            quote! {
                #[inline]
                fn infers<__L: __pjp::Logic>(&self, clause: usize, agent: __pjp::AgentId, var: __pjp::VarId, at: __L) -> __L::Value {
                    match clause {
                        #(#arms)*
                        _ => ::core::unreachable!(),
                    }
                }
            }
        })
    }

    /// The method of `Domain` that says who witnesses an action.
    pub(super) fn witnesses(self) -> Option<TokenStream> {
        let witnessed = self
            .model
            .actions
            .iter()
            .zip(&self.names.actions)
            .filter(|(action, _)| !action.witnesses.is_empty());
        let arms = witnessed.map(|(action, variant)| {
            let fields = tuple((0..action.parameters.len()).map(|position| slot(position + 1)));
            let condition =
                junction(false, action.witnesses.iter().map(|clause| self.clause(clause)));
            quote!(Action::#variant #fields => #condition)
        });
        let (arms, observer): (Vec<_>, _) = (arms.collect(), slot(0));
        (!arms.is_empty()).then(|| {
            quote! {
                #[inline]
                fn witnesses<__L: __pjp::Logic>(&self, agent: __pjp::AgentId, action: &Action, at: __L) -> __L::Truth {
                    let #observer: Agent = __pjp::Named::of(agent.0);
                    match *action { #(#arms,)* _ => at.truth(__pjp::Truth::False) }
                }
            }
        })
    }

    /// The method of `Domain` that runs a `:where` or a prior that is a formula.
    pub(super) fn constraints(self) -> Option<TokenStream> {
        let (ids, conditions) = (
            (0..self.model.constraints.len()).map(index),
            self.model.constraints.iter().map(|own| self.condition(own)),
        );
        (!self.model.constraints.is_empty()).then(|| {
            quote! {
                fn constraint<__L: __pjp::Logic>(&self, id: usize, at: __L, mut holds: impl ::core::ops::FnMut(usize, __L::Truth) -> bool) -> bool {
                    match id { #(#ids => { #conditions })* _ => ::core::unreachable!() }
                }
            }
        })
    }

    fn clause(self, clause: &Clause) -> TokenStream {
        clause.requires.iter().rfold(self.formula(&clause.condition), |condition, &(a, b)| {
            let (a, b) = (self.symbol(a), self.symbol(b));
            quote!(if #a == #b { #condition } else { at.truth(__pjp::Truth::False) })
        })
    }
}
