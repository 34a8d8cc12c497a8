//! The usual slips, each with what to write instead.

use pjp_runtime::{Function, FunctionId, Range};

use super::scopes::{Expressions, reordered};
use crate::tree::{Form, Node};

impl Expressions<'_> {
    /// Reports `form`, whose head is unknown, if it is clear what was meant.
    pub(crate) fn slip(&mut self, form: Form<'_>) -> bool {
        let with = |head: &str| format!("write `({head} {})`", joined(form.rest));
        let help = match (form.head, form.rest) {
            ("==" | "eq" | "equals", _) => with("="),
            ("<>" | "/=" | "neq", _) => with("!="),
            ("=<", _) => with("<="),
            ("=>", _) => format!("{}, or `(imply a b)` for an implication", with(">=")),
            ("&&", _) => with("and"),
            ("||", _) => with("or"),
            ("!", _) => with("not"),
            ("set" | ":=", _) => with("assign"),
            ("+=", _) => with("increase"),
            ("-=", _) => with("decrease"),
            _ if let Some(prefix) = reordered(form.node) => {
                format!("the operator comes first: write `{prefix}`")
            }
            (name, [object]) if self.model.scope.types.contains_key(name) => {
                self.diagnostics
                    .error(form.at, format!("`{name}` is a type, not a predicate"))
                    .help(format!("declare the parameter as `{object} - {name}`, or test it with `(exists (?x - {name}) (= ?x {object}))`"));
                return true;
            }
            _ => return false,
        };
        self.diagnostics
            .error(form.at, format!("`{}` is not a word of the language", form.head))
            .help(help);
        true
    }

    /// What to write for `form`, which gives `function` the wrong number of arguments.
    pub(crate) fn how_to_apply(&self, form: Form<'_>, function: FunctionId) -> String {
        let Function { name, parameters, range, .. } =
            &self.model.signature.functions[function.index()];
        match form.rest.split_last() {
            Some((value, arguments))
                if arguments.len() == parameters.len() && *range != Range::Boolean =>
            {
                let variable = format!("({name} {})", joined(arguments)).replace(" )", ")");
                format!(
                    "`{name}` is a function: compare it with `(= {variable} {value})`, or set it with `(assign {variable} {value})`"
                )
            }
            _ => {
                let types =
                    parameters.iter().map(|ty| format!(" <{}>", self.model.types[ty.index()]));
                format!("write `({name}{})`", types.collect::<String>())
            }
        }
    }

    /// Reports `(believes ann bob f)` and `(believes [ann bob] f)`.
    pub(crate) fn several_subjects(&mut self, form: Form<'_>) -> bool {
        let names: Vec<&Node> = match form.rest {
            [list, _] if let Some(entries) = list.brackets() => entries.iter().flatten().collect(),
            [names @ .., _]
                if names.len() > 1 && names.iter().all(|name| name.word().is_some()) =>
            {
                names.iter().collect()
            }
            _ => return false,
        };
        let head = form.head;
        let help = match names[..] {
            [] => format!("write `({head} agent ...)`"),
            [only] => format!("write `({head} {only} ...)`"),
            [first, second, ..] => format!(
                "write `({head} (all {}) ...)` for each of them, or `({head} {first} ({head} {second} ...))` to nest",
                joined(names.iter().copied())
            ),
        };
        self.diagnostics
            .error(
                form.rest[0].span,
                format!("`{head}` takes one agent or one group, and a formula"),
            )
            .help(help);
        true
    }
}

/// The nodes as text, or dots if that is long.
fn joined<'n>(nodes: impl IntoIterator<Item = &'n Node>) -> String {
    let text = nodes.into_iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    if text.len() < 120 { text } else { "...".into() }
}
