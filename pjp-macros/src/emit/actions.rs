//! A precondition and an effect function for each action schema, and the methods that call them.

use pjp_syntax::model::{Action, Effect};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::emitter::Emitter;
use super::expressions::{junction, slot, texts};
use super::tokens::{Variant, index};

impl Emitter<'_> {
    /// The functions, and the methods of `Domain`.
    pub(super) fn actions(self) -> (TokenStream, TokenStream) {
        let mut functions = TokenStream::new();
        let [mut groundings, mut preconditions, mut effects, mut descriptions] =
            [const { Vec::new() }; 4];
        let [mut schemas, mut encodings, mut decodings] = [const { Vec::new() }; 3];
        for (position, action) in self.model.actions.iter().enumerate() {
            let stem = &self.names.stems[position];
            let (precondition, effect) =
                (format_ident!("{}_precondition", stem), format_ident!("{}_effects", stem));
            let slots: Vec<_> =
                action.parameters.iter().map(|parameter| slot(parameter.slot)).collect();
            let types: Vec<_> =
                action.parameters.iter().map(|parameter| self.names.ty(parameter.ty)).collect();
            let condition = self.condition(&action.precondition);
            let writes = action.effects.iter().map(|effect| self.effect(effect));
            functions.extend(quote! {
                #[inline]
                fn #precondition<__L: __pjp::Logic>(
                    #(#slots: #types,)*
                    at: __L,
                    mut holds: impl ::core::ops::FnMut(usize, __L::Truth) -> bool,
                ) -> bool {
                    #condition
                }

                #[inline]
                fn #effect(#(#slots: #types,)* effects: &mut impl __pjp::Effects) {
                    #(#writes)*
                }
            });

            let (pattern, texts) = (self.pattern(position), texts(&action.precondition));
            let names = action.parameters.iter().map(|parameter| &parameter.name);
            let (number, words) = (index(position), (1..=slots.len()).map(index));
            schemas.push(quote!(#pattern => #number));
            encodings.push(
                quote!(#pattern => words.extend([#number #(, __pjp::Named::symbol(#slots))*])),
            );
            decodings.push(
                quote!(#number => { #(let #slots = __pjp::Named::of(words[#words]);)* #pattern }),
            );
            groundings.push(self.grounding(action, &pattern));
            preconditions.push(quote!(#pattern => #precondition(#(#slots,)* at, holds)));
            effects.push(quote!(#pattern => #effect(#(#slots,)* effects)));
            descriptions.push(quote! {
                #pattern => __pjp::instantiate(#texts[part], &[#((#names, __pjp::Named::name(#slots))),*])
            });
        }
        let methods = quote! {
            fn actions(&self, at: __pjp::Row<'_>, _: impl ::core::ops::FnMut(::core::primitive::usize) -> bool, mut each: impl ::core::ops::FnMut(Action)) {
                #(#groundings)*
            }

            #[inline]
            fn precondition<__L: __pjp::Logic>(
                &self,
                action: &Action,
                at: __L,
                holds: impl ::core::ops::FnMut(usize, __L::Truth) -> bool,
            ) -> bool {
                match *action {
                    #(#preconditions,)*
                }
            }

            #[inline]
            fn effects<__E: __pjp::Effects>(&self, action: &Action, effects: &mut __E) {
                match *action {
                    #(#effects,)*
                }
            }

            #[inline]
            fn schema(&self, action: &Action) -> usize {
                match *action { #(#schemas,)* }
            }

            #[inline]
            fn encode(&self, action: &Action, words: &mut __pjp::Vec<u32>) {
                match *action { #(#encodings,)* }
            }

            #[inline]
            fn decode(&self, words: &[u32]) -> Action {
                match words[0] { #(#decodings)* _ => ::core::unreachable!() }
            }

            fn precondition_text(&self, action: &Action, part: usize) -> __pjp::String {
                match *action {
                    #(#descriptions,)*
                }
            }
        };
        (functions, methods)
    }

    /// Loops over the arguments, with each guard as far out as it can stand.
    fn grounding(self, action: &Action, pattern: &TokenStream) -> TokenStream {
        action.guards.iter().enumerate().rfold(quote!(each(#pattern);), |body, (bound, guards)| {
            let body =
                self.for_each(action.parameters.get(bound..=bound).unwrap_or_default(), body);
            if guards.is_empty() {
                return body;
            }
            let guards =
                guards.iter().map(|&guard| self.formula(&action.precondition.parts[guard].formula));
            let guards = junction(true, guards);
            quote!(if __pjp::Truth::is_true(#guards) { #body })
        })
    }

    pub(super) fn effect(self, effect: &Effect) -> TokenStream {
        let Effect { binders, when, target, operation, value, hearsay, deletes, .. } = effect;
        let (var, operation) = (self.application(target), operation.path());
        let (when, value) = (self.formula(when), self.term(value));
        let target = quote!(__pjp::Target { var: #var, operation: #operation, hearsay: #hearsay, deletes: #deletes });
        self.for_each(binders, quote!(effects.effect(#target, |at| #when, |at| #value);))
    }
}
