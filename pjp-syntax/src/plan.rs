//! Plan files.
//!
//! A step is `(action args)`, or the same without parentheses up to a comma or the end of the
//! line. Steps run in the order of the stamps such as `0.5:` before them, and durations such as
//! `[1]` after them are skipped. FF's output and the object of `pjp solve --json` are read too.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;
use serde_json::value::RawValue;

use crate::diagnostic::{Diagnostics, Span, count};
use crate::interpret::{GroundAction, Task};
use crate::source::Source;
use crate::spelling::Spellings;
use crate::token::{Atom, Token, fold};
use crate::{lex, markdown};

type Words = Vec<(Box<str>, Span)>;

/// The actions in `source`, which is input number `id`. They are complete only with no error.
pub fn read_plan(
    task: &Task,
    source: &Source,
    id: usize,
    diagnostics: &mut Diagnostics,
) -> Vec<GroundAction> {
    let (model, text) = (task.model(), source.text());
    let schemas: HashMap<_, _> =
        model.actions.iter().map(|action| &*action.name).zip(0..).collect();
    let mut tokens = Vec::new();
    for part in markdown::plan(text) {
        if text[part.clone()].trim_start().starts_with('{') {
            tokens.extend(of_json(text, part, id, diagnostics));
        } else {
            let part = of_ff(text, part.clone(), schemas.contains_key(FF_GOAL)).unwrap_or(part);
            tokens.extend(lex::lex(source, &[part], id, diagnostics));
        }
    }
    let mut steps = steps(tokens, source, diagnostics);
    if !text.is_ascii() || !model.names().all(str::is_ascii) {
        let spellings = Spellings::new(model.names().map(Cow::from));
        for (word, _) in steps.iter_mut().flatten() {
            *word = spellings.of(word).unwrap_or(word).into();
        }
    }
    steps.iter().filter_map(|words| resolve(task, &schemas, words, diagnostics)).collect()
}

/// The step that FF adds to a plan for a goal with `or` in it.
const FF_GOAL: &str = "reach-goal";

/// The numbered lines, if `part` is what FF or Metric-FF prints.
fn of_ff(text: &str, part: Range<usize>, has_goal_action: bool) -> Option<Range<usize>> {
    fn after_number(line: &str) -> Option<&str> {
        line.split_once(':')
            .filter(|(number, _)| number.trim().parse::<u64>().is_ok())
            .map(|(_, step)| step.trim())
    }
    let (mut at, mut found) = (part.start, None::<Range<usize>>);
    let mut is_solved = false;
    for line in text[part].split_inclusive('\n') {
        at += line.len();
        let first = line
            .trim_start()
            .split_at_checked(4)
            .filter(|(word, _)| word.eq_ignore_ascii_case("step"));
        let step =
            first.map(|(_, rest)| rest).or(found.is_some().then_some(line)).and_then(after_number);
        if step.is_some_and(|step| has_goal_action || !step.eq_ignore_ascii_case(FF_GOAL)) {
            found.get_or_insert(at - line.len()..at).end = at;
        }
        is_solved |= line.starts_with("ff: found legal plan")
            || line.starts_with("ff: goal can be simplified to TRUE");
    }
    found.or(is_solved.then_some(0..0))
}

/// The steps in the field `plan` of the object in `part`.
fn of_json(
    text: &str,
    part: Range<usize>,
    id: usize,
    diagnostics: &mut Diagnostics,
) -> Vec<(Token, Span)> {
    let place = |inner: &str| {
        let start = inner.as_ptr().addr() - text.as_ptr().addr();
        Span { source: id, start, end: start + inner.len() }
    };
    let object = text[part].trim_start();
    let read = || -> serde_json::Result<Option<Vec<_>>> {
        let fields: HashMap<String, &RawValue> = serde_json::from_str(object)?;
        let steps: Option<Vec<&RawValue>> =
            serde_json::from_str(fields.get("plan").map_or("null", |plan| plan.get()))?;
        let token = |step: &RawValue| {
            Ok((Token::Atom(Atom::Text(serde_json::from_str(step.get())?)), place(step.get())))
        };
        steps.map(|steps| steps.into_iter().map(token).collect()).transpose()
    };
    let message = match read() {
        Ok(Some(tokens)) => return tokens,
        Ok(None) => "this object holds no plan".into(),
        Err(error) => format!("this is not an object as `pjp solve --json` prints it: {error}"),
    };
    diagnostics
        .error(place(&object[..1]), message)
        .help("its field `plan` should be a list such as `[\"share a sa\", \"stop\"]`");
    Vec::new()
}

/// The words of each step, in the order of the stamps. A step with none follows the one before it.
fn steps(tokens: Vec<(Token, Span)>, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Words> {
    let mut steps = vec![(f64::NEG_INFINITY, Words::new())];
    let mut open: Option<Span> = None;
    let (mut line, mut number) = (0, None);
    for (token, span) in tokens {
        let new_line = std::mem::replace(&mut line, source.line_of(span.start)) != line;
        let separates = match token {
            Token::Open | Token::Close | Token::Atom(Atom::Text(_)) => true,
            Token::Comma | Token::OpenBracket | Token::CloseBracket => open.is_none(),
            Token::Atom(_) => new_line && open.is_none(),
        };
        if let Some(&(stamp, _)) = steps.last().filter(|(_, step)| separates && !step.is_empty()) {
            steps.push((stamp, Words::new()));
        }
        let Some((stamp, step)) = steps.last_mut() else { break };
        let between = step.is_empty() && open.is_none();
        let number_before = number.take();
        match token {
            Token::Open => {
                if let Some(unclosed) = open.replace(span) {
                    diagnostics.error(unclosed, "this step's `(` is not closed");
                }
            }
            Token::Close if open.take().is_none() && number_before.is_none() => {
                diagnostics.error(span, "this `)` closes nothing");
            }
            Token::Atom(Atom::Number(value)) if between => number = Some(value),
            Token::Atom(Atom::Word(word)) if between && &*word == ":" => {
                *stamp = number_before.unwrap_or(*stamp);
            }
            Token::Atom(Atom::Word(word))
                if (between || is_label(step))
                    && let Some(time) = stamp_of(&word) =>
            {
                step.clear();
                *stamp = time;
            }
            Token::Atom(Atom::Word(word) | Atom::Quoted(word)) => step.push((word, span)),
            Token::Atom(Atom::Number(number)) => step.push((number.to_string().into(), span)),
            // A plan as `--json` prints it.
            Token::Atom(Atom::Text(text)) => {
                step.extend(text.split_whitespace().map(|word| (fold(word), span)));
                let stamp = *stamp;
                steps.push((stamp, Words::new()));
            }
            _ => {}
        }
    }
    if let Some(unclosed) = open {
        diagnostics.error(unclosed, "this step's `(` is not closed");
    }
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    steps.into_iter().map(|(_, words)| words).collect()
}

fn is_label(words: &Words) -> bool {
    matches!(&words[..], [(word, _)] if &**word == "step")
}

fn stamp_of(word: &str) -> Option<f64> {
    word.strip_suffix(':')?.parse().ok()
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
