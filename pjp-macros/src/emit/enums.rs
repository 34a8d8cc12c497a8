//! The enums of agents, objects, symbols and actions.

use pjp_runtime::{SymbolId, TypeId};
use pjp_syntax::model::{AGENT, OBJECT};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use super::expressions::slot;
use super::tokens::{index, serde_derives, serde_name};

impl Emitter<'_> {
    pub(super) fn enums(self) -> TokenStream {
        let Self { model, names } = self;
        let types: Vec<TypeId> = (0..model.types.len())
            .map(TypeId::new)
            .filter(|ty| names.canonical[ty.index()] == *ty)
            .collect();
        let symbols: Vec<_> = (0..model.signature.symbols.len()).map(SymbolId::new).collect();
        let mut items = self.named(
            &quote!(Symbol),
            "An object, or a value of an enumeration.",
            "a symbol",
            &symbols,
        );
        for &ty in &types {
            let doc = match ty {
                AGENT => "An agent: one who observes and believes.".into(),
                OBJECT => "Any agent or object.".into(),
                _ => format!("An object of type `{}`.", model.types[ty.index()]),
            };
            let (name, members) = (names.ty(ty), model.members(ty));
            items.extend(self.named(&name, &doc, &self.one_of(ty), members));

            let holds_all = |other: TypeId| {
                !members.is_empty()
                    && members.iter().all(|m| model.members(other).binary_search(m).is_ok())
            };
            let wider = types.iter().filter(|&&other| other != ty && holds_all(other));
            items.extend(wider.map(|&other| names.ty(other)).chain([quote!(Symbol)]).map(
                |other| {
                    quote! {
                        impl ::core::convert::From<#name> for #other {
                            fn from(object: #name) -> Self {
                                __pjp::Named::cast(object)
                            }
                        }
                    }
                },
            ));
        }
        items
    }

    fn one_of(self, ty: TypeId) -> String {
        format!("of type `{}`", self.model.types[ty.index()])
    }

    fn named(self, name: &TokenStream, doc: &str, what: &str, members: &[SymbolId]) -> TokenStream {
        let variants: Vec<_> =
            members.iter().map(|member| &self.names.symbols[member.index()]).collect();
        let texts: Vec<_> =
            members.iter().map(|member| &*self.model.signature.symbols[member.index()]).collect();
        let docs = texts.iter().map(|text| format!("`{text}`"));
        let renames = texts.iter().map(|text| serde_name(text));
        let symbols = members.iter().map(|member| Literal::u32_unsuffixed(member.0));
        let (count, serde) = (index(members.len()), serde_derives());
        let position =
            if members.is_empty() { quote!(match self {}) } else { quote!(self as usize) };
        quote! {
            #[doc = #doc]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #serde
            pub enum #name {
                #(#[doc = #docs] #renames #variants,)*
            }

            impl #name {
                /// Every variant, in the order of their declaration.
                pub const ALL: [Self; #count] = [#(Self::#variants),*];
            }

            impl __pjp::Named for #name {
                const VARIANTS: &'static [Self] = &Self::ALL;
                const NAMES: &'static [&'static str] = &[#(#texts),*];
                const SYMBOLS: &'static [u32] = &[#(#symbols),*];

                #[inline]
                fn position(self) -> usize {
                    #position
                }
            }

            impl ::core::fmt::Display for #name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.pad(__pjp::Named::name(*self))
                }
            }

            impl ::core::str::FromStr for #name {
                type Err = ::pjp::ParseError;

                fn from_str(text: &str) -> ::core::result::Result<Self, ::pjp::ParseError> {
                    __pjp::parse_variant(text, #what)
                }
            }
        }
    }

    pub(super) fn action_enum(self) -> TokenStream {
        let actions = &self.model.actions;
        let (mut variants, mut displays, mut parsers) = (Vec::new(), Vec::new(), Vec::new());
        for (position, action) in actions.iter().enumerate() {
            let (variant, name, pattern) =
                (&self.names.actions[position], &action.name, self.pattern(position));
            let parameters = &action.parameters;
            let written = parameters
                .iter()
                .map(|p| format!(" {} - {}", p.name, self.model.types[p.ty.index()]));
            let doc = format!("`({name}{})`", written.collect::<String>());
            let fields = tuple(parameters.iter().map(|parameter| self.names.ty(parameter.ty)));
            let rename = serde_name(name);
            variants.push(quote!(#[doc = #doc] #rename #variant #fields));

            let slots = parameters.iter().map(|parameter| slot(parameter.slot));
            displays.push(
                quote!(#pattern => f.pad(&[#name #(, __pjp::Named::name(#slots))*].join(" "))),
            );
            let arguments =
                tuple((0..parameters.len()).map(index).map(|at| quote!(words[#at].parse()?)));
            let position = index(position);
            parsers.push(quote!(#position => Self::#variant #arguments));
        }
        let names = actions.iter().map(|action| &action.name);
        let arities = actions.iter().map(|action| index(action.parameters.len()));
        let serde = serde_derives();
        quote! {
            /// A ground action. It displays as `name arguments`, and parses with or without
            /// parentheses around that.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #serde
            pub enum Action {
                #(#variants,)*
            }

            impl ::core::fmt::Display for Action {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    match *self {
                        #(#displays,)*
                    }
                }
            }

            impl ::core::str::FromStr for Action {
                type Err = ::pjp::ParseError;

                fn from_str(text: &str) -> ::core::result::Result<Self, ::pjp::ParseError> {
                    let (action, words) = __pjp::parse_action(text, &[#(#names),*], &[#(#arities),*])?;
                    ::core::result::Result::Ok(match action {
                        #(#parsers,)*
                        _ => ::core::unreachable!(),
                    })
                }
            }
        }
    }

    /// The pattern of an action, which is also its expression, with each argument in its slot.
    pub(super) fn pattern(self, action: usize) -> TokenStream {
        let variant = &self.names.actions[action];
        let slots =
            self.model.actions[action].parameters.iter().map(|parameter| slot(parameter.slot));
        let fields = tuple(slots);
        quote!(Action::#variant #fields)
    }
}

/// The fields of a tuple variant, or nothing for a unit variant.
pub(super) fn tuple(fields: impl ExactSizeIterator<Item = impl quote::ToTokens>) -> TokenStream {
    if fields.len() == 0 { TokenStream::new() } else { quote!((#(#fields),*)) }
}
