//! The values of `formula!` and `term!`: a struct of the Rust values in them, with their code.

use pjp_syntax::model::{AGENT, Condition, Hole, HoleSource, Model, Query, Sort, Term};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::emitter::Emitter;
use super::expressions::{hole, texts};
use crate::input::Input;
use crate::names::Names;

pub fn formula(
    model: &Model,
    names: &Names,
    query: &Query<Condition>,
    input: &Input,
) -> TokenStream {
    let (emitter, module) = (Emitter { model, names, holes: &query.holes }, &names.module);
    let (condition, texts) = (emitter.condition(&query.body), texts(&query.body));
    let shown = query.holes.iter().enumerate().map(|(position, Hole { code, sort })| {
        let placeholder = match code {
            HoleSource::Expression(number) => format!("<rust{number}>"),
            HoleSource::Name(name, _) => format!("{{{name}}}"),
        };
        let (field, ty) = (hole(position), emitter.sort(*sort));
        let value = match sort {
            Sort::Number | Sort::Object(_) => quote!(self.#field),
            Sort::Agents => quote!(__pjp::member_names::<#module Agent>(self.#field)),
            Sort::Symbol | Sort::Truth => quote!(<#ty as __pjp::Scalar>::from_value(self.#field)),
        };
        quote!((#placeholder, &::std::string::ToString::to_string(&#value)))
    });
    let implementation = quote! {
        impl __pjp::Formula<#module Task> for __Query {
            #[inline]
            fn parts<__L: __pjp::Logic>(
                &self,
                _: &#module Task,
                at: __L,
                mut holds: impl ::core::ops::FnMut(usize, __L::Truth) -> bool,
            ) -> bool {
                #condition
            }

            fn task(&self) -> ::core::option::Option<#module Task> {
                ::core::option::Option::Some(#module Task)
            }

            fn text(&self, _: &#module Task, part: usize) -> __pjp::String {
                __pjp::instantiate(#texts[part], &[#(#shown),*])
            }
        }
    };
    emitter.value(&implementation, input)
}

pub fn term(
    model: &Model,
    names: &Names,
    query: &Query<(Term, Sort)>,
    input: &Input,
) -> TokenStream {
    let (emitter, module) = (Emitter { model, names, holes: &query.holes }, &names.module);
    let (term, ty) = (emitter.term(&query.body.0), emitter.sort(query.body.1));
    let implementation = quote! {
        impl __pjp::Term<#module Task> for __Query {
            type Output = ::core::option::Option<#ty>;

            fn evaluate<__L: __pjp::Logic>(&self, _: &#module Task, at: __L) -> __L::Value {
                #term
            }

            fn output(&self, _: &#module Task, value: f64) -> Self::Output {
                __pjp::Scalar::unless_none(value)
            }
        }
    };
    emitter.value(&implementation, input)
}

impl Emitter<'_> {
    fn value(self, implementation: &TokenStream, input: &Input) -> TokenStream {
        let fields: Vec<_> = (0..self.holes.len()).map(hole).collect();
        let types = self.holes.iter().map(|hole| match hole.sort {
            Sort::Object(_) | Sort::Agents => self.sort(hole.sort),
            Sort::Number | Sort::Symbol | Sort::Truth => quote!(f64),
        });
        let values = self.holes.iter().map(|hole| self.captured(hole, input));
        let value = quote_spanned!(input.place()=> __Query { #(#fields: #values,)* });
        quote! {
            #[derive(Clone, Copy, Debug)]
            struct __Query { #(#fields: #types,)* }
            #implementation
            #value
        }
    }

    /// The user's expression, converted to what its field holds.
    fn captured(self, hole: &Hole, input: &Input) -> TokenStream {
        let (code, at) = match &hole.code {
            HoleSource::Expression(number) => {
                (input.expressions[*number].stream(), input.expressions[*number].span())
            }
            HoleSource::Name(name, span) => {
                let at = input.locate(*span).0;
                let Ok(mut name) = syn::parse_str::<Ident>(name) else {
                    let message =
                        format!("`{{{name}}}` in a query string must name a Rust variable");
                    return syn::Error::new(at, message).into_compile_error();
                };
                name.set_span(at);
                (quote!(#name), at)
            }
        };
        let (span, ty) = (Span::call_site().located_at(at), self.sort(hole.sort));
        let converted = quote_spanned!(span=> ::core::convert::Into::<#ty>::into({ #code }));
        match hole.sort {
            Sort::Number => quote_spanned!(span=> __pjp::Number::value({ #code })),
            Sort::Object(_) => converted,
            Sort::Agents => {
                let agent = self.names.ty(AGENT);
                quote_spanned!(span=> __pjp::Members::<#agent, _>::group({ #code }))
            }
            Sort::Symbol | Sort::Truth => quote!(__pjp::Scalar::to_value(#converted)),
        }
    }
}
