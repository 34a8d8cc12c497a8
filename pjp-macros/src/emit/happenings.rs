//! The methods of `Domain` for processes and events.

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::expressions::{junction, slot};
use super::tokens::index;

impl Emitter<'_> {
    pub(super) fn happenings(self) -> Option<TokenStream> {
        let (mut triggers, mut effects) = (Vec::new(), Vec::new());
        for (position, happening) in self.model.happenings.iter().enumerate() {
            let types: Vec<_> = happening.parameters.iter().map(|parameter| parameter.ty).collect();
            if types.iter().any(|&ty| self.model.members(ty).is_empty()) {
                continue;
            }
            let slots = happening.parameters.iter().map(|parameter| slot(parameter.slot));
            let (names, strides) =
                (types.iter().map(|&ty| self.names.ty(ty)), self.strides(&types));
            let arguments = quote!(#(let #slots: #names = __pjp::argument(happening.instance as usize, #strides);)*);
            let parts = happening.precondition.parts.iter().map(|part| {
                let all = |body, binder| self.over(quote!(all), binder, &body);
                part.binders.iter().rfold(self.formula(&part.formula), all)
            });
            let (position, condition) = (index(position), junction(true, parts));
            let writes = happening.effects.iter().map(|effect| self.effect(effect));
            triggers.push(quote!(#position => { #arguments #condition }));
            effects.push(quote!(#position => { #arguments #(#writes)* }));
        }
        (!triggers.is_empty()).then(|| {
            quote! {
                #[inline]
                fn triggers<__L: __pjp::Logic>(&self, happening: __pjp::Happening, at: __L) -> __L::Truth {
                    match happening.schema {
                        #(#triggers)*
                        _ => ::core::unreachable!(),
                    }
                }

                #[inline]
                fn happening_effects<__E: __pjp::Effects>(&self, happening: __pjp::Happening, effects: &mut __E) {
                    match happening.schema {
                        #(#effects)*
                        _ => ::core::unreachable!(),
                    }
                }
            }
        })
    }
}
