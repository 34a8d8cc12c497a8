//! Values as Rust tokens.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

pub(super) fn index(index: usize) -> Literal {
    Literal::usize_unsuffixed(index)
}

pub(super) fn float(value: f64) -> TokenStream {
    match value {
        f64::MAX => quote!(f64::MAX),
        f64::MIN => quote!(f64::MIN),
        _ => Literal::f64_unsuffixed(value).into_token_stream(),
    }
}

pub(super) fn float_or_none(value: Option<f64>) -> TokenStream {
    value.map_or_else(|| quote!(__pjp::NONE), float)
}

/// An enum of the runtime that generated code names.
pub(super) trait Variant {
    /// The path of this variant, with its fields.
    fn path(&self) -> TokenStream;
}

/// Implements [`Variant`]. The match is exhaustive, so a new variant must be listed here.
macro_rules! variants {
    ($($ty:ident { $($name:ident $(($field:ident))?),* })*) => {$(
        impl Variant for pjp_runtime::$ty {
            fn path(&self) -> TokenStream {
                match self {
                    $(Self::$name $(($field))? => quote!(__pjp::$ty::$name $((#$field))?),)*
                }
            }
        }
    )*};
}

variants! {
    Arithmetic { Add, Subtract, Multiply, Divide, Min, Max, Power, AddExactly, SubtractExactly, MultiplyExactly }
    Comparison { Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual, Same, Different }
    Observability { Public, ByPublic, ByHidden, ByItself }
    Operation { Assign, Increase, Decrease, ScaleUp, ScaleDown, Unlocated }
    PredictorKind {
        Static, Line, Parabola, Power, Sine, Regression, DominantLine, Cycle, Ransac, ThreeSigma,
        Polynomial(degree), Auto, Custom(id)
    }
    RuleKind { Static, Line, Parabola, Power, Sine, Cycle, Custom(id) }
    Stance { Belief, Observation }
    Telling { Nothing, Plain, Epistemic }
    Truth { False, Unknown, True }
}

/// The attributes that derive serde's traits, where that feature is on.
pub(super) fn serde_derives() -> Option<TokenStream> {
    cfg!(feature = "serde").then(|| {
        quote! {
            #[derive(__pjp::serde::Serialize, __pjp::serde::Deserialize)]
            #[serde(crate = "__pjp::serde")]
        }
    })
}

/// The attribute that gives a field or variant its name in the language when it is serialised.
pub(super) fn serde_name(name: &str) -> Option<TokenStream> {
    cfg!(feature = "serde").then(|| quote!(#[serde(rename = #name)]))
}
