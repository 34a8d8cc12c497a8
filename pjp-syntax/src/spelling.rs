//! Names that differ only in case but have different lower cases, as `straße` and `STRASSE` do.
//!
//! A name that is declared keeps its spelling. Any other stands for the one declared name that
//! differs from it only in case.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use pjp_runtime::generated::caseless;

use crate::token::{Atom, fold};
use crate::tree::{Kind, Node};

/// The declared names.
pub(crate) struct Spellings<'a> {
    declared: HashSet<Box<str>>,
    /// `None` where several names have one key.
    by_key: HashMap<String, Option<Cow<'a, str>>>,
}

impl<'a> Spellings<'a> {
    pub fn new(names: impl Iterator<Item = Cow<'a, str>>) -> Self {
        let mut spellings = Self { declared: HashSet::default(), by_key: HashMap::default() };
        for name in names {
            if spellings.declared.insert(name.as_ref().into()) {
                spellings
                    .by_key
                    .entry(caseless(&name))
                    .and_modify(|only| *only = None)
                    .or_insert(Some(name));
            }
        }
        spellings
    }

    /// The declared name that `word` stands for, if that is spelt otherwise.
    pub fn of(&self, word: &str) -> Option<&str> {
        self.by_key.get(&caseless(word)).filter(|_| !self.declared.contains(word))?.as_deref()
    }

    fn respell(&self, node: &mut Node) {
        match &mut node.kind {
            Kind::Atom(Atom::Word(word) | Atom::Quoted(word)) => {
                if let Some(declared) = self.of(word) {
                    *word = declared.into();
                }
            }
            Kind::Atom(Atom::Text(text)) => {
                let is_delimiter = |c: char| c.is_whitespace() || "[],".contains(c);
                let pieces = text.split_inclusive(is_delimiter).flat_map(|piece| {
                    let (word, rest) =
                        piece.split_at(piece.find(is_delimiter).unwrap_or(piece.len()));
                    [self.of(&fold(word)).unwrap_or(word), rest]
                });
                *text = pieces.collect::<String>().into();
            }
            Kind::Atom(_) => {}
            Kind::List(items) => items.iter_mut().for_each(|item| self.respell(item)),
            Kind::Brackets(entries) => {
                entries.iter_mut().flatten().for_each(|entry| self.respell(entry));
            }
        }
    }
}

fn is_ascii(node: &Node) -> bool {
    match &node.kind {
        Kind::Atom(Atom::Word(text) | Atom::Quoted(text) | Atom::Text(text)) => text.is_ascii(),
        Kind::Atom(_) => true,
        Kind::List(items) => items.iter().all(is_ascii),
        Kind::Brackets(entries) => entries.iter().flatten().all(is_ascii),
    }
}

/// The forms of a task, with each name as they declare it.
pub(crate) fn respell_task(forms: &[Node]) -> Cow<'_, [Node]> {
    if forms.iter().all(is_ascii) {
        return forms.into();
    }
    let mut names = Vec::new();
    for form in forms {
        declarations(form, &mut names);
    }
    let (spellings, mut forms) = (Spellings::new(names.into_iter()), forms.to_vec());
    for form in &mut forms {
        spellings.respell(form);
    }
    forms.into()
}

/// A query, with each name as it stands among `names`.
pub(crate) fn respell_query<'a, 'n>(
    query: &'a Node,
    names: impl Iterator<Item = &'n str> + Clone,
) -> Cow<'a, Node> {
    let mut query = Cow::Borrowed(query);
    if !is_ascii(&query) || !names.clone().all(str::is_ascii) {
        Spellings::new(names.map(Cow::from)).respell(query.to_mut());
    }
    query
}

/// What `name` stands for in `table`, in whatever case it is written.
#[cfg(feature = "planner")]
pub(crate) fn look_up<'t, T>(table: &'t HashMap<Box<str>, T>, name: &str) -> Option<&'t T> {
    let name = fold(name);
    table
        .get(&name)
        .or_else(|| table.get(Spellings::new(table.keys().map(|key| Cow::from(&**key))).of(&name)?))
}

/// Adds the names that `node` and the sections in it declare.
fn declarations<'a>(node: &'a Node, names: &mut Vec<Cow<'a, str>>) {
    let Some(form) = node.form() else { return };
    let words = |nodes: &'a [Node]| nodes.iter().filter_map(Node::word).map(Cow::from);
    let lists = || form.rest.iter().filter_map(Node::list);
    match form.head {
        "domain" | ":agents" | ":objects" | ":constants" | ":types" => {
            names.extend(words(form.rest));
        }
        ":predicates" | ":functions" => names.extend(lists().flat_map(|list| words(list).take(1))),
        ":derived" | ":term" | ":condition" | ":rule" | ":predictor" | "forall" | "exists"
        | "count" => {
            names.extend(
                form.rest
                    .iter()
                    .take(1)
                    .flat_map(|first| words(first.list().unwrap_or(std::slice::from_ref(first)))),
            );
        }
        ":action" | ":process" | ":event" => {
            let parameters =
                form.rest.windows(2).filter(|pair| pair[0].word() == Some(":parameters"));
            names.extend(
                words(form.rest)
                    .chain(parameters.filter_map(|pair| pair[1].list()).flat_map(words)),
            );
        }
        ":ranges" => {
            for value in lists().flatten().filter_map(Node::brackets).flatten().flatten() {
                if let Kind::Atom(Atom::Word(name) | Atom::Quoted(name) | Atom::Text(name)) =
                    &value.kind
                {
                    names.push(fold(name).into_string().into());
                }
            }
        }
        _ => {}
    }
    for inner in form.rest {
        declarations(inner, names);
    }
}
