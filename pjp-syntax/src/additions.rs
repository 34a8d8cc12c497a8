//! What a program adds to a problem that it has read.

use foldhash::HashMap;
use pjp_runtime::{Truth, Value};

use crate::diagnostic::{Diagnostics, Span};
use crate::limits::Limits;
use crate::parse::parse_text;
use crate::source::Source;
use crate::token::{Atom, fold};
use crate::tree::{GIVEN, Kind, Node};

/// What is said of one name, variable or declaration.
#[derive(Clone, Debug)]
pub enum Addition {
    /// It is an agent of this type.
    Agent(String),
    /// It is an object of this type.
    Object(String),
    /// It starts with this value.
    Value(Value),
    /// It is an entry of `:rust`.
    Code {
        /// `:term`, `:condition`, `:rule` or `:predictor`.
        role: &'static str,
        /// Which code it stands for.
        number: usize,
    },
}

/// Adds sections to the problem among `forms`. Each addition has its text and that input's number.
pub fn add<'a>(
    forms: &mut [Node],
    additions: impl Iterator<Item = (&'a Addition, &'a Source, usize)>,
    diagnostics: &mut Diagnostics,
) {
    let (mut sections, mut facts) = (Vec::new(), Vec::new());
    // For each variable that is given a value, where the last one is in `facts`.
    let mut given = HashMap::default();
    for (addition, source, id) in additions {
        let span = Span { source: id, start: 0, end: source.text().len() };
        let (atom, list) = (
            |atom| Node { kind: Kind::Atom(atom), span },
            |items| Node { kind: Kind::List(items), span },
        );
        let word = |word: &str| atom(Atom::Word(fold(word)));
        let subject = match (
            <[Node; 1]>::try_from(parse_text(source, id, Limits::FILES.nesting, diagnostics)),
            addition,
        ) {
            (Ok([node]), Addition::Value(_)) if node.list().is_none() => list(vec![node]),
            (Ok([node]), _) => node,
            (Err(words), Addition::Value(_)) if !words.is_empty() => list(words),
            (Err(_), _) => {
                diagnostics.error(
                    span,
                    format!("expected one name or declaration, found `{}`", source.text()),
                );
                continue;
            }
        };
        match addition {
            Addition::Agent(ty) => {
                sections.push(list(vec![word(":agents"), subject, word("-"), word(ty)]));
            }
            Addition::Object(ty) => {
                sections.push(list(vec![word(":objects"), subject, word("-"), word(ty)]));
            }
            &Addition::Code { role, number } => sections.push(list(vec![
                word(":rust"),
                list(vec![word(role), subject, atom(Atom::Rust(number))]),
            ])),
            Addition::Value(value) => {
                if let Some(earlier) = given.insert(subject.to_string(), facts.len()) {
                    facts[earlier] = None;
                }
                let entry = match value {
                    Value::None => None,
                    Value::Truth(Truth::True) => Some(subject),
                    Value::Truth(Truth::False) => Some(list(vec![word("not"), subject])),
                    &Value::Number(number) if number.is_finite() => {
                        Some(list(vec![word("="), subject, atom(Atom::Number(number + 0.0))]))
                    }
                    other => Some(list(vec![word("="), subject, word(&other.to_string())])),
                };
                facts.push(
                    entry.map(|entry| list(vec![word(":init"), list(vec![word(GIVEN), entry])])),
                );
            }
        }
    }

    let Some(Node { kind: Kind::List(problem), .. }) =
        forms.iter_mut().find(|form| form.is_problem())
    else {
        return;
    };
    if !given.is_empty() {
        let inits = problem
            .iter_mut()
            .filter(|section| section.form().is_some_and(|form| form.head == ":init"));
        inits.for_each(|init| remove_entries(init, &given));
    }
    problem.extend(sections.into_iter().chain(facts.into_iter().flatten()));
}

/// Removes the entries about these `variables` from `:init`, or from a conjunction in it.
fn remove_entries(node: &mut Node, variables: &HashMap<String, usize>) {
    let Kind::List(entries) = &mut node.kind else { return };
    entries.retain(|entry| {
        let is_assignment = |head| matches!(head, "=" | "assign" | "not");
        let target =
            entry.form().filter(|form| is_assignment(form.head)).and_then(|form| form.rest.first());
        let written = target.map_or_else(
            || entry.to_string(),
            |target| target.word().map_or_else(|| target.to_string(), |name| format!("({name})")),
        );
        !variables.contains_key(&written)
    });
    entries
        .iter_mut()
        .filter(|entry| entry.conjuncts().is_some())
        .for_each(|entry| remove_entries(entry, variables));
}
