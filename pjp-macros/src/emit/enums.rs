//! The enums of agents, objects, symbols and actions.

use pjp_runtime::{SymbolId, TypeId};
use pjp_syntax::model::{AGENT, OBJECT};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use super::expressions::slot;
use super::tokens::{index, serde_derives, serde_name};

/// The most actions that `Action::ALL` lists.
const LISTED: usize = 4096;

impl Emitter<'_> {
    pub(super) fn enums(self) -> TokenStream {
        let Self { model, names, .. } = self;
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
                _ if model.least_integer(ty).is_some() => format!(
                    "An {}. It converts to and from `i64`.",
                    model.types[ty.index()].replace("integer", "integer from")
                ),
                _ => format!("An object of type `{}`.", model.types[ty.index()]),
            };
            let (name, members) = (names.ty(ty), model.members(ty));
            items.extend(self.named(&name, &doc, &self.one_of(ty), members));

            items.extend(model.least_integer(ty).map(|least| conversions(&name, least as i64)));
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
                type Symbol = Symbol;
                const VARIANTS: &'static [Self] = &Self::ALL;
                const NAMES: &'static [&'static str] = &[#(#texts),*];
                const SYMBOLS: &'static [u32] = &[#(#symbols),*];

                #[inline]
                fn position(self) -> usize {
                    #position
                }
            }

            impl ::core::convert::From<#name> for __pjp::Value {
                fn from(symbol: #name) -> Self {
                    Self::from(__pjp::Named::name(symbol))
                }
            }

            impl ::core::fmt::Display for #name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.pad(__pjp::Named::name(*self))
                }
            }

            impl ::core::str::FromStr for #name {
                type Err = __pjp::ParseError;

                fn from_str(text: &str) -> ::core::result::Result<Self, __pjp::ParseError> {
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
        let (serde, all) = (serde_derives(), self.all_actions());
        quote! {
            /// A ground action. It displays as `name arguments`, and parses with or without
            /// parentheses around that.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #serde
            pub enum Action {
                #(#variants,)*
            }

            #all

            impl ::core::fmt::Display for Action {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    match *self {
                        #(#displays,)*
                    }
                }
            }

            impl ::core::str::FromStr for Action {
                type Err = __pjp::ParseError;

                fn from_str(text: &str) -> ::core::result::Result<Self, __pjp::ParseError> {
                    let (action, words) = __pjp::parse_action(text, &[#(#names),*], &[#(#arities),*])?;
                    ::core::result::Result::Ok(match action {
                        #(#parsers,)*
                        _ => ::core::unreachable!(),
                    })
                }
            }
        }
    }

    /// `Action::ALL`, unless there are too many. Loops fill it, so that its code stays small.
    fn all_actions(self) -> Option<TokenStream> {
        let actions = &self.model.actions;
        let sizes: Vec<_> = actions
            .iter()
            .map(|action| {
                self.model.combinations(action.parameters.iter().map(|parameter| &parameter.ty))
            })
            .collect();
        let count = sizes.iter().copied().fold(0, usize::saturating_add);
        // A variant of that name would hide the constant.
        if count > LISTED || self.names.actions.iter().any(|variant| variant == "ALL") {
            return None;
        }
        let (mut cases, mut end) = (Vec::new(), 0);
        for ((action, size), variant) in
            actions.iter().zip(sizes).zip(&self.names.actions).filter(|((_, size), _)| *size > 0)
        {
            let types: Vec<_> = action.parameters.iter().map(|parameter| parameter.ty).collect();
            let (first, last) = (index(end), index(end + size - 1));
            let arguments = types.iter().zip(self.strides(&types)).map(|(&ty, stride)| {
                let ty = self.names.ty(ty);
                quote!(#ty::ALL[(position - #first) / #stride % #ty::ALL.len()])
            });
            let arguments = tuple(arguments);
            cases.push(quote!(#first..=#last => Action::#variant #arguments));
            end += size;
        }
        let length = index(count);
        let all = if count == 0 {
            quote!([])
        } else {
            quote!({
                const fn at(position: usize) -> Action {
                    match position {
                        #(#cases,)*
                        _ => ::core::unreachable!(),
                    }
                }
                let (mut all, mut position) = ([at(0); #length], 0);
                while position < #length {
                    all[position] = at(position);
                    position += 1;
                }
                all
            })
        };
        Some(quote! {
            impl Action {

                /// Every action with every choice of arguments, whether it can apply or not.
                pub const ALL: [Self; #length] = #all;
            }
        })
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

/// Between `i64` and the enum `name` of the integers from `least` on.
fn conversions(name: &TokenStream, least: i64) -> TokenStream {
    quote! {
        impl ::core::convert::From<#name> for i64 {
            fn from(number: #name) -> Self {
                #least + __pjp::Named::position(number) as i64
            }
        }

        impl ::core::convert::TryFrom<i64> for #name {
            type Error = __pjp::ParseError;

            fn try_from(number: i64) -> ::core::result::Result<Self, __pjp::ParseError> {
                ::std::string::ToString::to_string(&number).parse()
            }
        }
    }
}

/// The fields of a tuple variant, or nothing for a unit variant.
pub(super) fn tuple(fields: impl ExactSizeIterator<Item = impl quote::ToTokens>) -> TokenStream {
    if fields.len() == 0 { TokenStream::new() } else { quote!((#(#fields),*)) }
}
