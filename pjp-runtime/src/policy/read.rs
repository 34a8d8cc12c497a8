//! Reading the text of a policy.

use foldhash::HashMap;

use super::named::{Branch, Node, Policy};
use crate::task::Value;

/// Each level of branches takes a call, and no policy that a person reads comes near this many.
const DEEPEST: usize = 200;

/// The position of the node at which every branch ends. The first node is only a place for the start.
const END: usize = 1;

#[derive(Clone, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

/// A line that is not blank.
struct Line<'a> {
    number: usize,
    indent: usize,
    tokens: Vec<Token<'a>>,
}

/// A branch whose next node is not yet known, as the positions of its node and of itself.
type Loose = (usize, usize);

struct Reader<'a> {
    lines: &'a [Line<'a>],
    nodes: Vec<Node>,
    /// Each branch that goes on with a part, with the part's name and the line that says so.
    calls: Vec<(Loose, &'a str, usize)>,
}

impl Policy {
    /// The policy that prints as `text`, or what is wrong with that.
    pub(crate) fn read(text: &str) -> Result<Self, String> {
        let text = text.trim_start_matches('\u{feff}').to_lowercase().replace("\r\n", "\n");
        let lines =
            (1..).zip(text.split(['\n', '\r'])).map(|(number, text)| Line::new(number, text));
        let mut lines = lines.collect::<Result<Vec<_>, _>>()?;
        lines.retain(|line| !line.tokens.is_empty());
        let end = Node { action: None, next: Vec::new() };
        let mut reader = Reader { lines: &lines, nodes: vec![end.clone(), end], calls: Vec::new() };

        // The branches of the first node lead to the start and to each part.
        let mut parts = HashMap::default();
        let start = reader.branch(0, Vec::new());
        reader.block(start, None, 0)?;
        while let Some(line) = reader.lines.split_off_first() {
            let [Token::Word("part"), Token::Word(name), Token::Word(":"), rest @ ..] =
                &line.tokens[..]
            else {
                return Err(line.error("nothing can follow the branches or the `do part` before it; indent it under its branch"));
            };
            let head = reader.branch(0, Vec::new());
            if parts.insert(*name, head).is_some() {
                return Err(line.error(&format!("part {name} is written twice")));
            }
            reader.body(head, line, rest, 0)?;
        }
        reader.finish(&parts)
    }
}

impl<'a> Line<'a> {
    fn new(number: usize, text: &'a str) -> Result<Self, String> {
        let mut rest = text.trim_start();
        let indent = text[..text.len() - rest.len()].chars().count();
        let mut line = Self { number, indent, tokens: Vec::new() };
        while let Some(first) = rest.chars().next().filter(|&first| first != ';') {
            let (token, length) = match first {
                '(' => (Token::Open, 1),
                ')' => (Token::Close, 1),
                '\'' | '"' => {
                    let (name, _) = rest[1..]
                        .split_once(first)
                        .ok_or_else(|| line.error("a quote is not closed"))?;
                    (Token::Quoted(name), name.len() + 2)
                }
                _ => {
                    let word = rest
                        .split(|c: char| c.is_whitespace() || "();".contains(c))
                        .next()
                        .unwrap_or(rest);
                    let word =
                        word.strip_suffix(':').filter(|bare| !bare.is_empty()).unwrap_or(word);
                    (Token::Word(word), word.len())
                }
            };
            line.tokens.push(token);
            rest = rest[length..].trim_start();
        }
        Ok(line)
    }

    fn error(&self, message: &str) -> String {
        format!("line {}: {message}", self.number)
    }

    fn starts_with(&self, words: &[&str]) -> bool {
        matches!(self.tokens[0], Token::Word(first) if words.contains(&first))
    }
}

impl<'a> Reader<'a> {
    /// Adds a branch to `node`, which ends the policy unless something is made to follow it.
    fn branch(&mut self, node: usize, observed: Vec<(String, Value)>) -> Loose {
        self.nodes[node].next.push(Branch { observed, node: END });
        (node, self.nodes[node].next.len() - 1)
    }

    /// The next line, if it is indented by more than that of the `outer` branch and starts no part.
    fn peek(&self, outer: Option<usize>) -> Option<&'a Line<'a>> {
        self.lines.first().filter(|line| Some(line.indent) > outer && !line.starts_with(&["part"]))
    }

    /// Reads what follows the colon of `line`: the `rest` of it, and the lines under it.
    fn body(
        &mut self,
        from: Loose,
        line: &Line<'a>,
        rest: &[Token<'a>],
        depth: usize,
    ) -> Result<(), String> {
        if depth > DEEPEST {
            return Err(line.error(&format!(
                "branches nest more than {DEEPEST} deep; put the inner ones in a part"
            )));
        }
        let outer = if line.starts_with(&["part"]) { None } else { Some(line.indent) };
        self.steps(from, line, rest)?.map_or(Ok(()), |loose| self.block(loose, outer, depth + 1))
    }

    /// Reads lines of steps, and the branches after them.
    fn block(&mut self, from: Loose, outer: Option<usize>, depth: usize) -> Result<(), String> {
        let mut loose = from;
        while let Some(line) = self.peek(outer) {
            if line.starts_with(&["if"]) {
                return self.branches(loose, line, depth);
            }
            self.lines = &self.lines[1..];
            let Some(next) = self.steps(loose, line, &line.tokens)? else { break };
            loose = next;
        }
        Ok(())
    }

    /// Reads an `if` at the `first` line, with its `elif` and `else`. They replace the one branch of the step before.
    fn branches(&mut self, (node, _): Loose, first: &Line<'a>, depth: usize) -> Result<(), String> {
        if node == 0
            || self.nodes[node].next.len() > 1
            || !self.nodes[node].next[0].observed.is_empty()
        {
            return Err(first.error("an `if` must follow the step whose observation it tests"));
        }
        self.nodes[node].next.clear();
        let mut words: &[&str] = &["if"];
        while let Some(line) =
            self.lines.first().filter(|line| line.indent == first.indent && line.starts_with(words))
        {
            self.lines = &self.lines[1..];
            let (mut rest, mut observed) = (&line.tokens[1..], Vec::new());
            words = if line.starts_with(&["else"]) { &[] } else { &["elif", "else"] };
            if !words.is_empty() && condition(&mut rest, &mut observed).is_none() {
                return Err(line.error("expected what is observed, such as `(= (keys) hall)`, `(open)`, `(not (open))` or an `and` of those"));
            }
            if rest.split_off_first() != Some(&Token::Word(":")) {
                return Err(line.error("expected `:`"));
            }
            let branch = self.branch(node, observed);
            self.body(branch, line, rest, depth)?;
        }
        Ok(())
    }

    /// Reads the steps among the `tokens` of `line`. It gives the branch after the last, unless nothing can follow.
    fn steps(
        &mut self,
        mut loose: Loose,
        line: &Line<'a>,
        mut tokens: &[Token<'a>],
    ) -> Result<Option<Loose>, String> {
        loop {
            match *tokens {
                [] => return Ok(Some(loose)),
                [Token::Word("done")] => return Ok(None),
                [Token::Word("do"), Token::Word("part"), Token::Word(name)] => {
                    self.calls.push((loose, name, line.number));
                    return Ok(None);
                }
                [Token::Word("elif" | "else"), ..] => {
                    return Err(line.error("this has no `if` above it that is indented alike"));
                }
                _ => {}
            }
            let action = words(&mut tokens).ok_or_else(|| {
                line.error("expected a step such as `(go hall)`, an `if`, `do part 1` or `done`")
            })?;
            self.nodes[loose.0].next[loose.1].node = self.nodes.len();
            self.nodes.push(Node { action: Some(action), next: Vec::new() });
            loose = self.branch(self.nodes.len() - 1, Vec::new());
        }
    }

    /// Joins each call to its part, and puts the start first.
    fn finish(mut self, parts: &HashMap<&str, Loose>) -> Result<Policy, String> {
        let mut called = HashMap::default();
        for &(loose, name, line) in &self.calls {
            called.insert(
                loose,
                *parts.get(name).ok_or_else(|| format!("line {line}: there is no part {name}"))?,
            );
        }
        for &loose in called.keys() {
            // A part may begin by calling another.
            let chain = std::iter::successors(Some(loose), |own| called.get(own).copied());
            let head = chain
                .take(parts.len() + 1)
                .find(|own| !called.contains_key(own))
                .ok_or("it has a loop")?;
            self.nodes[loose.0].next[loose.1].node = self.nodes[head.0].next[head.1].node;
        }
        let start = self.nodes[0].next[0].node;
        self.nodes.swap_remove(0);
        let moved = |node: usize, from: usize, to: usize| if node == from { to } else { node };
        let (last, mut nodes) = (self.nodes.len(), self.nodes);
        let start = moved(start, last, 0);
        nodes.swap(0, start);
        for branch in nodes.iter_mut().flat_map(|node| &mut node.next) {
            let node = moved(branch.node, last, 0);
            branch.node = if node == start { 0 } else { moved(node, 0, start) };
        }
        Policy::checked(nodes, true)
    }
}

/// Reads `(word ...)`, and gives the words.
fn words(tokens: &mut &[Token<'_>]) -> Option<String> {
    let mut words = Vec::new();
    (tokens.split_off_first()? == &Token::Open).then_some(())?;
    loop {
        match tokens.split_off_first()? {
            Token::Word(word) | Token::Quoted(word) => words.push(*word),
            Token::Close if !words.is_empty() => return Some(words.join(" ")),
            _ => return None,
        }
    }
}

/// Reads one test or an `and` of them, and adds them to what is `observed`.
fn condition(tokens: &mut &[Token<'_>], observed: &mut Vec<(String, Value)>) -> Option<()> {
    let Some(rest) = tokens.strip_prefix(&[Token::Open, Token::Word("and")]) else {
        return test(tokens).map(|own| observed.push(own));
    };
    *tokens = rest;
    while tokens.first()? != &Token::Close {
        observed.push(test(tokens)?);
    }
    tokens.split_off_first().map(drop)
}

fn test(tokens: &mut &[Token<'_>]) -> Option<(String, Value)> {
    let variable = |tokens: &mut &[Token<'_>]| words(tokens).map(|words| format!("({words})"));
    let [Token::Open, Token::Word(head @ ("not" | "=")), rest @ ..] = *tokens else {
        return Some((variable(tokens)?, true.into()));
    };
    *tokens = rest;
    let variable = variable(tokens)?;
    let value = if *head == "not" {
        false.into()
    } else {
        match *tokens.split_off_first()? {
            Token::Word("jp.none") => Value::None,
            Token::Word(word)
                if let Some(number) =
                    word.parse().ok().filter(|number: &f64| number.is_finite()) =>
            {
                Value::Number(number)
            }
            Token::Word(name) | Token::Quoted(name) => name.into(),
            Token::Open | Token::Close => return None,
        }
    };
    (tokens.split_off_first()? == &Token::Close).then_some((variable, value))
}
