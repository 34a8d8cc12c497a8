//! The Rust names of a task's parts. Users write them, so the rules here must not change.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};
use pjp_runtime::{FunctionId, SymbolId, TypeId};
use pjp_syntax::model::{AGENT, Model, OBJECT};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// The items that every generated module has.
const ITEMS: [&str; 8] =
    ["Action", "Agent", "Beliefs", "Object", "State", "Symbol", "Task", "Variable"];

pub struct Names {
    /// The path of the module with a trailing `::`, or nothing from inside it.
    pub module: TokenStream,
    /// For each type, the one whose enum stands for it.
    pub canonical: Vec<TypeId>,
    pub types: Vec<Ident>,
    /// The variant of each symbol, in every enum that has it.
    pub symbols: Vec<Ident>,
    /// For each function, its field and method, and its variant of `Variable`.
    pub fields: Vec<Ident>,
    pub variables: Vec<Ident>,
    /// For each action, its variant, and the stem of the names of its functions.
    pub actions: Vec<Ident>,
    pub stems: Vec<Ident>,
}

impl Names {
    pub fn new(model: &Model, module: TokenStream) -> Self {
        let is_agent = |ty: TypeId| {
            model.types[ty.index()] == "agent" && model.members(ty) == model.members(AGENT)
        };
        let ids = || (0..model.types.len()).map(TypeId::new);
        let mut taken = Namespace::of(&ITEMS);
        let spelt = |name: &str, is_number: bool| {
            if is_number { camel(&name.replace('-', "minus ")) } else { camel(name) }
        };
        let numbers: HashSet<_> = ids()
            .filter(|&ty| model.least_integer(ty).is_some())
            .flat_map(|ty| model.members(ty))
            .collect();
        let symbol = |(symbol, name): (u32, &String)| match numbers.contains(&SymbolId(symbol)) {
            true if !name.starts_with('-') => format!("N{name}"),
            is_number => spelt(name, is_number),
        };
        let types = ids().map(|ty| {
            match spelt(&model.types[ty.index()], model.least_integer(ty).is_some()) {
                name if ty == OBJECT || is_agent(ty) => Ident::new(&name, Span::call_site()),
                name if ITEMS.contains(&&*name) => taken.claim(&(name + "Type")),
                name => taken.claim(&name),
            }
        });
        let functions = || model.signature.functions.iter().map(|function| &*function.name);
        let actions = || model.actions.iter().map(|action| &*action.name);
        Self {
            module,
            canonical: ids().map(|ty| if is_agent(ty) { AGENT } else { ty }).collect(),
            types: types.collect(),
            symbols: Namespace::of(&["ALL"]).all((0..).zip(&model.signature.symbols).map(symbol)),
            fields: Namespace::default().all(functions().map(snake)),
            variables: Namespace::default().all(functions().map(camel)),
            actions: Namespace::default().all(actions().map(camel)),
            stems: Namespace::default().all(actions().map(snake)),
        }
    }

    /// The path of a type's enum.
    pub fn ty(&self, ty: TypeId) -> TokenStream {
        let (module, name) = (&self.module, &self.types[ty.index()]);
        quote!(#module #name)
    }

    /// The path of an object as a variant of a type's enum.
    pub fn object(&self, object: SymbolId, ty: TypeId) -> TokenStream {
        let (ty, variant) = (self.ty(ty), &self.symbols[object.index()]);
        quote!(#ty::#variant)
    }

    /// The path of the function that numbers a function's variables.
    pub fn locator(&self, function: FunctionId) -> TokenStream {
        let (module, name) = (&self.module, &self.fields[function.index()]);
        quote!(#module __variables::#name)
    }
}

/// The module of a problem.
pub fn module(problem: &str) -> Ident {
    Namespace::default().claim(&snake(problem))
}

/// Names that must differ from one another.
#[derive(Default)]
struct Namespace(HashSet<String>);

impl Namespace {
    fn of(taken: &[&str]) -> Self {
        Self(taken.iter().map(ToString::to_string).collect())
    }

    fn all(mut self, names: impl Iterator<Item = String>) -> Vec<Ident> {
        names.map(|name| self.claim(&name)).collect()
    }

    /// `name`, or if that is taken the first free one of `name_2`, `name_3` and so on.
    fn claim(&mut self, name: &str) -> Ident {
        let mut free = name.to_owned();
        for number in 2.. {
            if self.0.insert(free.clone()) {
                break;
            }
            free = format!("{name}_{number}");
        }
        if free != "gen" && syn::parse_str::<Ident>(&free).is_ok() {
            Ident::new(&free, Span::call_site())
        } else {
            Ident::new_raw(&free, Span::call_site())
        }
    }
}

fn camel(name: &str) -> String {
    identifier(name.to_upper_camel_case(), "X")
}

fn snake(name: &str) -> String {
    identifier(name.to_snake_case(), "x")
}

/// Makes `name` one that Rust accepts, raw or not.
fn identifier(mut name: String, stand_in: &str) -> String {
    name.retain(unicode_ident::is_xid_continue);
    match &*name {
        "" => stand_in.into(),
        "self" | "Self" | "super" | "crate" => name + "_",
        _ if name.starts_with(unicode_ident::is_xid_start) => name,
        _ => format!("_{name}"),
    }
}
