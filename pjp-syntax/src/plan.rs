//! Plan files.
//!
//! A step is `(action args)`, or the same without parentheses up to a comma or the end of the
//! line. Step numbers such as `0:` before it and durations such as `[1]` after it are skipped.

use foldhash::HashMap;

use crate::diagnostic::{Diagnostics, Span, count};
use crate::interpret::{GroundAction, Task};
use crate::lex;
use crate::source::Source;
use crate::token::{Atom, Token, fold};

type Words = Vec<(Box<str>, Span)>;

/// The actions in `source`, which is input number `id`. They are complete only with no error.
pub fn read_plan(
    task: &Task,
    source: &Source,
    id: usize,
    diagnostics: &mut Diagnostics,
) -> Vec<GroundAction> {
    let tokens = lex::lex(source, id, diagnostics);
    let schemas = task.model().actions.iter().map(|action| &*action.name).zip(0..).collect();
    let steps = steps(tokens, source, diagnostics);
    steps.iter().filter_map(|words| resolve(task, &schemas, words, diagnostics)).collect()
}

fn steps(tokens: Vec<(Token, Span)>, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Words> {
    let mut steps = vec![Words::new()];
    let mut open: Option<Span> = None;
    let (mut line, mut numbered) = (0, false);
    for (token, span) in tokens {
        let new_line = std::mem::replace(&mut line, source.line_of(span.start)) != line;
        let separates = match token {
            Token::Open | Token::Close | Token::Atom(Atom::Text(_)) => true,
            Token::Comma | Token::OpenBracket | Token::CloseBracket => open.is_none(),
            Token::Atom(_) => new_line && open.is_none(),
        };
        if separates && steps.last().is_some_and(|step| !step.is_empty()) {
            steps.push(Words::new());
        }
        let Some(step) = steps.last_mut() else { break };
        let between = step.is_empty() && open.is_none();
        let after_number = std::mem::take(&mut numbered);
        match token {
            Token::Open => {
                if let Some(unclosed) = open.replace(span) {
                    diagnostics.error(unclosed, "this step's `(` is not closed");
                }
            }
            Token::Close if open.take().is_none() && !after_number => {
                diagnostics.error(span, "this `)` closes nothing");
            }
            Token::Atom(Atom::Number(_)) if between => numbered = true,
            Token::Atom(Atom::Word(word)) if between && is_step_number(&word) => {}
            Token::Atom(Atom::Word(word) | Atom::Quoted(word)) => step.push((word, span)),
            Token::Atom(Atom::Number(number)) => step.push((number.to_string().into(), span)),
            // A plan as `--json` prints it.
            Token::Atom(Atom::Text(text)) => {
                step.extend(text.split_whitespace().map(|word| (fold(word), span)));
                steps.push(Words::new());
            }
            _ => {}
        }
    }
    if let Some(unclosed) = open {
        diagnostics.error(unclosed, "this step's `(` is not closed");
    }
    steps
}

fn is_step_number(word: &str) -> bool {
    word.strip_suffix(':').is_some_and(|number| number.is_empty() || number.parse::<f64>().is_ok())
}

fn resolve(
    task: &Task,
    schemas: &HashMap<&str, usize>,
    words: &Words,
    diagnostics: &mut Diagnostics,
) -> Option<GroundAction> {
    let model = task.model();
    let ((name, at), arguments) = words.split_first()?;
    let Some(&schema) = schemas.get(&**name) else {
        diagnostics.unknown(*at, ("action", name), schemas.keys().copied());
        return None;
    };
    let parameters = &model.actions[schema].parameters;
    if arguments.len() != parameters.len() {
        let takes = count(parameters.len(), "argument");
        diagnostics.error(*at, format!("`{name}` takes {takes}, not {}", arguments.len()));
        return None;
    }
    let mut objects = Vec::new();
    for ((word, span), parameter) in arguments.iter().zip(parameters) {
        let members = model.members(parameter.ty);
        match model.scope.symbols.get(word) {
            Some(object) if members.binary_search(object).is_ok() => objects.push(*object),
            Some(_) => {
                let expected = &model.types[parameter.ty.index()];
                diagnostics.error(*span, format!("`{word}` is not of type `{expected}`"));
            }
            None => {
                let names = members.iter().map(|member| &*model.signature.symbols[member.index()]);
                diagnostics.unknown(*span, ("object", word), names);
            }
        }
    }
    (objects.len() == parameters.len()).then(|| task.action(schema, &objects))
}
