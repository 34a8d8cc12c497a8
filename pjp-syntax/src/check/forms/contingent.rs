//! Telling contingent and conformant PDDL from its text.

use super::sections::Layers;
use crate::token::Atom;
use crate::tree::{Form, Kind, Node};

/// The heads of the entries of `:init` that leave facts open.
const OPENERS: [&str; 4] = ["unknown", "oneof", "invariant", "or"];

impl<'a> Layers<'a> {
    /// Whether the task has no agents, and has an `:observe` or an entry that leaves facts open.
    pub fn is_contingent(self) -> bool {
        self.sections(":agents").next().is_none()
            && (self.observed().next().is_some() || !self.open_entries().is_empty())
    }

    /// What follows each `:observe`.
    pub fn observed(self) -> impl Iterator<Item = &'a Node> {
        let pairs = self.sections(":action").flat_map(|(_, action)| action.rest.windows(2));
        pairs.filter(|pair| pair[0].word() == Some(":observe")).map(|pair| &pair[1])
    }

    /// The entries of `:init` that leave facts open, in the order written.
    pub fn open_entries(self) -> Vec<Form<'a>> {
        let (mut entries, mut stack): (_, Vec<_>) =
            (Vec::new(), self.entries(":init").map(|(_, node)| node).collect());
        stack.reverse();
        while let Some(node) = stack.pop() {
            stack.extend(node.conjuncts().unwrap_or_default().iter().rev());
            entries.extend(open_entry(node));
        }
        entries
    }
}

/// `node` as an entry that leaves facts open. A predicate may have the same name, but has no lists for arguments.
pub(crate) fn open_entry(node: &Node) -> Option<Form<'_>> {
    node.form().filter(|form| {
        OPENERS.contains(&form.head) && form.rest.iter().any(|part| part.list().is_some())
    })
}

/// The facts that an `:observe` names: one, or an `and` of several.
pub(crate) fn observed_facts(node: &Node) -> &[Node] {
    node.conjuncts().unwrap_or(std::slice::from_ref(node))
}

/// The name of the momentary predicate that holds of the facts of `predicate` that a step observes.
pub(crate) fn mark_of(predicate: &str) -> String {
    format!("{predicate}.observed")
}

/// `form` with another `head`.
pub(crate) fn with_head(form: Form<'_>, head: &str) -> Node {
    let word = Node { kind: Kind::Atom(Atom::Word(head.into())), span: form.at };
    Node {
        kind: Kind::List([word].into_iter().chain(form.rest.iter().cloned()).collect()),
        span: form.node.span,
    }
}
