//! A policy as a short program.

use std::fmt::{self, Write as _};

use super::named::{Branch, Policy};
use crate::task::{Truth, Value};

/// Past this many levels of indentation a reader loses the thread, so what follows becomes a part of its own.
const DEEPEST: usize = 6;

/// So few last steps read better where they are than in a part that is shared.
const SHORT_END: usize = 2;

/// So many steps fit on the line of their branch.
const STEPS_IN_A_LINE: usize = 4;

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = Writer {
            policy: self,
            entries: self.entries(),
            parts: Vec::new(),
            numbers: vec![None; self.nodes.len()],
            f,
        };
        let start = writer.straight(0, true);
        writer.block(&start, 0)?;
        let mut written = 0;
        while let Some(&node) = writer.parts.get(written) {
            written += 1;
            writeln!(writer.f, "\npart {written}:")?;
            let part = writer.straight(node, true);
            writer.block(&part, 1)?;
        }
        Ok(())
    }
}

/// Steps with no branch between them, and what comes after the last.
struct Straight<'a> {
    steps: Vec<&'a str>,
    then: Then<'a>,
}

enum Then<'a> {
    End,
    /// The part that starts at this node.
    Part(usize),
    Branches(&'a [Branch]),
}

struct Writer<'a, 'f> {
    policy: &'a Policy,
    entries: Vec<usize>,
    /// The first node of each part, and for each node the number of its part.
    parts: Vec<usize>,
    numbers: Vec<Option<usize>>,
    f: &'a mut fmt::Formatter<'f>,
}

impl<'a> Writer<'a, '_> {
    /// The steps from `node` on. Unless it `is_head` of a part, that node may itself be one.
    fn straight(&self, mut node: usize, is_head: bool) -> Straight<'a> {
        let mut steps = Vec::new();
        loop {
            let own = &self.policy.nodes[node];
            let Some(action) = &own.action else { return Straight { steps, then: Then::End } };
            if self.entries[node] > 1 && !(is_head && steps.is_empty()) && !self.ends_soon(node) {
                return Straight { steps, then: Then::Part(node) };
            }
            steps.push(action);
            match &own.next[..] {
                [only] if only.observed.is_empty() || !self.policy.is_ordered => node = only.node,
                branches => return Straight { steps, then: Then::Branches(branches) },
            }
        }
    }

    fn ends_soon(&self, node: usize) -> bool {
        let nodes = &self.policy.nodes;
        let following = std::iter::successors(Some(&nodes[node]), |own| match &own.next[..] {
            [only] => Some(&nodes[only.node]),
            _ => None,
        });
        following.take(SHORT_END + 1).any(|own| own.action.is_none())
    }

    /// The line that goes on with the part that starts at `node`.
    fn call(&mut self, node: usize) -> String {
        let number = *self.numbers[node].get_or_insert_with(|| {
            self.parts.push(node);
            self.parts.len()
        });
        format!("do part {number}")
    }

    fn block(&mut self, Straight { steps, then }: &Straight<'a>, depth: usize) -> fmt::Result {
        let indent = "  ".repeat(depth);
        steps.iter().try_for_each(|step| writeln!(self.f, "{indent}({step})"))?;
        match *then {
            Then::End => Ok(()),
            Then::Part(node) => {
                let call = self.call(node);
                writeln!(self.f, "{indent}{call}")
            }
            Then::Branches(branches) => {
                for (position, head) in heads(branches, self.policy.is_ordered) {
                    write!(self.f, "{indent}{head}:")?;
                    self.branch(branches[position].node, depth)?;
                }
                Ok(())
            }
        }
    }

    /// What follows the colon of a branch that leads to `node`.
    fn branch(&mut self, node: usize, depth: usize) -> fmt::Result {
        let mut straight = self.straight(node, false);
        if depth >= DEEPEST && matches!(straight.then, Then::Branches(_)) {
            straight = Straight { steps: Vec::new(), then: Then::Part(node) };
        }
        let last = match straight.then {
            _ if straight.steps.len() > STEPS_IN_A_LINE => None,
            Then::Branches(_) => None,
            Then::End if straight.steps.is_empty() => Some(" done".into()),
            Then::End => Some(String::new()),
            Then::Part(node) => Some(format!(" {}", self.call(node))),
        };
        let Some(last) = last else {
            writeln!(self.f)?;
            return self.block(&straight, depth + 1);
        };
        straight.steps.iter().try_for_each(|step| write!(self.f, " ({step})"))?;
        writeln!(self.f, "{last}")
    }
}

/// The position of each of the `branches` with its `if`, `elif` or `else`, in the order in which they are tested. Unless they are
/// ordered already, those that observe more come first, and what all observe alike is left out.
pub(super) fn heads(branches: &[Branch], is_ordered: bool) -> Vec<(usize, String)> {
    let mut order: Vec<_> = (0..branches.len()).collect();
    if !is_ordered {
        let falses = |branch: &Branch| {
            branch.observed.iter().filter(|own| own.1 == Value::from(false)).count()
        };
        order.sort_by_key(|&own| {
            (std::cmp::Reverse(branches[own].observed.len()), falses(&branches[own]))
        });
    }
    let head = |(rank, position): (usize, usize)| {
        let differs = |own: &&(String, Value)| {
            is_ordered || branches.iter().any(|other| !other.observed.contains(own))
        };
        let tests: Vec<_> = branches[position]
            .observed
            .iter()
            .filter(differs)
            .map(|(variable, value)| test(variable, value))
            .collect();
        let is_last = rank > 0 && rank + 1 == branches.len();
        let mut head = if rank == 0 { "if " } else { "elif " }.to_owned();
        match &tests[..] {
            _ if is_last && (!is_ordered || tests.is_empty()) => head = "else".into(),
            [only] => head.push_str(only),
            all => {
                _ = write!(
                    head,
                    "(and{})",
                    all.iter().flat_map(|test| [" ", test]).collect::<String>()
                );
            }
        }
        (position, head)
    };
    order.into_iter().enumerate().map(head).collect()
}

/// The formula that says that `variable` is observed to have `value`. A number has all its digits.
pub(super) fn test(variable: &str, value: &Value) -> String {
    match value {
        Value::Truth(Truth::True) => variable.to_owned(),
        Value::Truth(_) => format!("(not {variable})"),
        Value::None => format!("(= {variable} jp.none)"),
        Value::Number(number) => format!("(= {variable} {number})"),
        Value::Symbol(name) if is_plain(name) => format!("(= {variable} {name})"),
        Value::Symbol(name) => format!("(= {variable} '{name}')"),
    }
}

/// Whether the symbol `name` reads back as itself with no quotes.
fn is_plain(name: &str) -> bool {
    !name.is_empty()
        && name != "jp.none"
        && name.parse::<f64>().is_err()
        && !name.contains(|c: char| c.is_whitespace() || "();'\"".contains(c))
}
