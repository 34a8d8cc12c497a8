//! Large tables that never change, of which only the entries in `:init` are stored.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use pjp_runtime::{SymbolId, TypeId};

use crate::check::forms::contingent::open_entry;
use crate::check::forms::{Layers, UPDATES, symbol_name};
use crate::model::Model;
use crate::tree::{Form, Node, given};

/// A function with more variables than this is stored sparsely if it can be.
const DENSE: usize = 1 << 16;

/// What the text of a task says of its functions, before any of it is checked.
#[derive(Default)]
pub(crate) struct Tables<'a> {
    /// The heads of all that might be written, moved, or known to some agents only in part.
    varied: HashSet<&'a str>,
    /// The arguments of each function's entries in `:init`.
    listed: HashMap<&'a str, Vec<&'a [Node]>>,
}

impl<'a> Tables<'a> {
    pub fn of(layers: Layers<'a>) -> Self {
        let mut tables = Self::default();
        for (_, schema) in
            [":action", ":process", ":event"].into_iter().flat_map(|kind| layers.sections(kind))
        {
            let is_read_only =
                |key: &Node| matches!(key.word(), Some(":parameters" | ":precondition"));
            schema
                .rest
                .windows(2)
                .filter(|pair| !is_read_only(&pair[0]))
                .for_each(|pair| tables.effect(&pair[1]));
        }
        for entry in layers
            .entries(":rules")
            .chain(layers.entries(":visibility"))
            .filter_map(|(_, node)| node.form())
        {
            let conditions = usize::from(matches!(entry.head, "observes" | "infers"));
            let targets = entry.rest.iter().rev().skip(conditions).filter_map(Node::form);
            tables.varied.extend(targets.map(|target| target.head));
        }
        let marks = [":momentary", ":uncertain", ":inputs"]
            .into_iter()
            .flat_map(|keyword| layers.sections(keyword));
        let marked = marks.flat_map(|(_, section)| {
            section.rest.iter().take_while(|node| node.word() != Some(":where"))
        });
        tables.varied.extend(marked.filter_map(|node| Some(node.application()?.head)));
        layers.entries(":init").for_each(|(_, node)| tables.fact(node));
        tables
    }

    fn effect(&mut self, node: &'a Node) {
        let form = node.form();
        self.varied.extend(form.map(|form| form.head));
        let inner = match form {
            Some(Form { head: "when", rest: [_, effects @ ..], .. }) => effects,
            Some(Form { head, rest: [target, _], .. })
                if head == "=" || UPDATES.contains(&head) =>
            {
                std::slice::from_ref(target)
            }
            _ => node.list().unwrap_or_default(),
        };
        for node in inner {
            self.effect(node);
        }
    }

    fn fact(&mut self, node: &'a Node) {
        let node = given(node).unwrap_or(node);
        if let Some(conjuncts) = node.conjuncts() {
            return conjuncts.iter().for_each(|conjunct| self.fact(conjunct));
        }
        let Some(form) = node.form() else { return };
        let target = match (form.head, form.rest) {
            ("believes" | "forall", _) => return self.effect(node),
            _ if open_entry(node).is_some() => return self.effect(node),
            ("assign" | "=", [target, _]) => target.form().unwrap_or(form),
            _ => form,
        };
        self.listed.entry(target.head).or_default().push(target.rest);
    }

    /// The entries of the function, if it is to be stored sparsely. `:init` reports the faulty ones.
    pub fn entries(
        &self,
        model: &Model,
        name: &str,
        parameters: &[TypeId],
    ) -> Option<Arc<[Box<[SymbolId]>]>> {
        if model.combinations(parameters) <= DENSE
            || self.varied.contains(name)
            || parameters.iter().any(|&ty| model.least_integer(ty).is_some())
        {
            return None;
        }
        let object = |(node, &ty): (&Node, &TypeId)| {
            let object = model.scope.symbols.get(&*symbol_name(node)?)?;
            model.members(ty).binary_search(object).is_ok().then_some(*object)
        };
        let listed = self
            .listed
            .get(name)
            .into_iter()
            .flatten()
            .filter(|arguments| arguments.len() == parameters.len());
        let mut entries: Vec<Box<[SymbolId]>> = listed
            .filter_map(|arguments| arguments.iter().zip(parameters).map(object).collect())
            .collect();
        entries.sort_unstable();
        entries.dedup();
        Some(entries.into())
    }
}
