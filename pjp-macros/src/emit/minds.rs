//! What goes on in minds: the effects of actions there, and wants.

use pjp_syntax::model::MindEffect;
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::tokens::{Variant, index};

impl Emitter<'_> {
    /// The method of `Domain`, if some action has such an effect.
    pub(super) fn mind_effects(self) -> Option<TokenStream> {
        self.model.mind_effects().next()?;
        let arms = self.model.actions.iter().enumerate().map(|(position, action)| {
            let pattern = self.pattern(position);
            let effects = action.mind_effects.iter().map(|effect| self.mind_effect(effect));
            quote!(#pattern => { #(#effects)* })
        });
        Some(quote! {
            fn mind_effects<__L: __pjp::Logic>(
                &self,
                action: &Action,
                each: &mut dyn ::core::ops::FnMut(__pjp::MindEffect<'_, __L>),
            ) {
                match *action { #(#arms)* }
            }
        })
    }

    /// The method of `Domain`, if some agent has a want.
    pub(super) fn wants(self) -> Option<TokenStream> {
        self.model.wants.first()?;
        let (ids, terms) = (
            (0..self.model.wants.len()).map(index),
            self.model.wants.iter().map(|want| self.term(want)),
        );
        Some(quote! {
            fn want<__L: __pjp::Logic>(&self, id: usize, at: __L) -> __L::Value {
                match id { #(#ids => #terms,)* _ => ::core::unreachable!() }
            }
        })
    }

    fn mind_effect(self, MindEffect { levels, write, forgets }: &MindEffect) -> TokenStream {
        let hearers = levels.iter().map(|level| self.group(&level.hearers));
        let (var, operation) = (self.application(&write.target), write.operation.path());
        let numbers = (0..levels.len()).map(index);
        let outer = levels.iter().map(|level| self.formula(&level.when));
        let (innermost, value) = (self.formula(&write.when), self.term(&write.value));
        let effect = quote! {
            each(__pjp::MindEffect {
                hearers: &[#(#hearers),*],
                var: #var,
                operation: #operation,
                forgets: #forgets,
                when: &|level, at: __L| match level { #(#numbers => #outer,)* _ => #innermost },
                value: &|at: __L| #value,
            });
        };
        self.for_each(&write.binders, effect)
    }
}
