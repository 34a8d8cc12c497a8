//! Typed lists: `a b - agent c`.

use pjp_runtime::TypeId;

use crate::diagnostic::{Diagnostics, Span};
use crate::model::{Model, NUMBER, OBJECT};
use crate::tree::{Form, Node};

/// What follows a `-`.
#[derive(Clone, Copy)]
pub(crate) enum Annotation<'a> {
    Name(&'a str, Span),
    Either(&'a [Node], Span),
    /// `(integer [low,high])`
    Integers(f64, f64, Span),
}

impl<'a> Annotation<'a> {
    pub fn of(node: &'a Node) -> Option<Self> {
        if let Some(Form { head: "integer", rest: [bounds], .. }) = node.form() {
            let [low, high] = bounds.brackets()? else { return None };
            let [low, high] = [low, high].map(|bound| {
                bound
                    .as_ref()?
                    .number()
                    .filter(|number| number.fract() == 0.0 && number.abs() < 1e15)
            });
            return low
                .zip(high)
                .filter(|(low, high)| low <= high)
                .map(|(low, high)| Self::Integers(low, high, node.span));
        }
        let either = node.form().filter(|form| form.head == "either");
        let either = either.map(|form| Self::Either(form.rest, node.span));
        either.or(node.name().map(|name| Self::Name(name, node.span)))
    }

    pub fn span(self) -> Span {
        let (Self::Name(_, span) | Self::Either(_, span) | Self::Integers(.., span)) = self;
        span
    }

    /// The names of the types in it.
    pub fn names(self) -> Vec<(&'a str, Span)> {
        match self {
            Self::Name(name, span) => vec![(name, span)],
            Self::Integers(..) => Vec::new(),
            Self::Either(names, _) => {
                names.iter().map(|n| (n.word().unwrap_or("?"), n.span)).collect()
            }
        }
    }

    /// The name that the type is filed under.
    pub fn key(self) -> String {
        if let Self::Integers(low, high, _) = self {
            return format!("integer {low} to {high}");
        }
        let mut names: Vec<_> = self.names().into_iter().map(|(name, _)| name).collect();
        names.sort_unstable();
        names.dedup();
        names.join(" or ")
    }
}

/// Each item of a typed list, with its type if it has one.
pub(crate) fn split<'a>(
    nodes: &'a [Node],
    diagnostics: &mut Diagnostics,
) -> Vec<(&'a Node, Option<Annotation<'a>>)> {
    let mut items = Vec::new();
    let mut typed = 0;
    let mut nodes = nodes.iter();
    while let Some(node) = nodes.next() {
        let annotation = match node.word().and_then(|word| word.strip_prefix('-')) {
            None => {
                items.push((node, None));
                continue;
            }
            Some("") => nodes.next().and_then(Annotation::of),
            Some(name) => Some(Annotation::Name(name, node.span)),
        };
        if annotation.is_none() {
            diagnostics
                .error(node.span, "expected a type after `-`")
                .help("a type is a name, `(either a b)`, or whole numbers as in `(integer [0,9])`");
        }
        items[typed..].iter_mut().for_each(|item| item.1 = annotation);
        typed = items.len();
    }
    items
}

/// A way to find the type that an annotation names.
pub(crate) type Resolve = fn(&Model, Option<Annotation<'_>>, &mut Diagnostics) -> Option<TypeId>;

/// As [`resolve`], where `number` may stand too.
pub(crate) fn resolve_or_number(
    model: &Model,
    annotation: Option<Annotation<'_>>,
    diagnostics: &mut Diagnostics,
) -> Option<TypeId> {
    match annotation {
        Some(Annotation::Name(name @ "number", _)) if !model.scope.types.contains_key(name) => {
            Some(NUMBER)
        }
        _ => resolve(model, annotation, diagnostics),
    }
}

/// The type that `annotation` names, or the one that was probably meant. With none, `object`.
pub(crate) fn resolve(
    model: &Model,
    annotation: Option<Annotation<'_>>,
    diagnostics: &mut Diagnostics,
) -> Option<TypeId> {
    let types = &model.scope.types;
    let Some(annotation) = annotation else { return Some(OBJECT) };
    if let Some(&ty) = types.get(&*annotation.key()) {
        return Some(ty);
    }
    let Some((name, span)) =
        annotation.names().into_iter().find(|(name, _)| !types.contains_key(*name))
    else {
        diagnostics.error(
            annotation.span(),
            "only an `either` or a range of integers that the task itself uses can stand here",
        );
        return None;
    };
    let meant = diagnostics.unknown(span, "type", name, types.keys().map(|name| &**name));
    diagnostics.or_help("declare it in `:types`");
    meant.map(|meant| types[meant])
}
