//! Query strings such as `"+b[a] -k[b]"`.

use std::ops::Range;

use crate::model::{GroupKind, Mode};

/// What is done to the value of one link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Keep,
    Negate,
    Unknown,
}

/// One `sign mode [agents]`. Ranges are byte offsets into the string.
#[derive(Debug)]
pub(crate) struct Link {
    pub sign: Sign,
    pub mode: Mode,
    pub group_kind: Option<GroupKind>,
    pub agents: Vec<Range<usize>>,
    pub whole: Range<usize>,
}

/// The part of a string that is wrong, what is wrong with it, and what would be right.
pub(crate) type Malformed = (Range<usize>, String, &'static str);

const SHAPE: &str = "a query is a chain of `sign mode [agents]`, as in \"+b[a] -k[b]\"";
const MODES: &str = "the modes are `b` (believes), `k` (knows) and `s` (sees), and for a group \
                     the same after `e` (all), `d` (pooled) or `c` (common)";

pub(crate) fn parse(text: &str) -> Result<Vec<Link>, Malformed> {
    let mut scanner = Scanner { text, at: 0 };
    let mut links = Vec::new();
    while !scanner.rest().is_empty() {
        links.push(scanner.link()?);
    }
    if links.is_empty() {
        return Err((0..text.len(), "the query string is empty".into(), SHAPE));
    }
    Ok(links)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl Scanner<'_> {
    /// What is left, once spaces and commas are skipped.
    fn rest(&mut self) -> &str {
        self.take(|c| c.is_whitespace() || c == ',');
        &self.text[self.at..]
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> Range<usize> {
        let rest = &self.text[self.at..];
        let start = self.at;
        self.at += rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        start..self.at
    }

    fn eat(&mut self, characters: &[char]) -> bool {
        let found = self.rest().chars().next().filter(|c| characters.contains(c));
        self.at += found.map_or(0, char::len_utf8);
        found.is_some()
    }

    fn link(&mut self) -> Result<Link, Malformed> {
        let start = self.at;
        let sign = if self.eat(&['-', '!', '\u{2212}', '\u{2013}']) {
            Sign::Negate
        } else if self.eat(&['$']) {
            Sign::Unknown
        } else {
            self.eat(&['+']);
            Sign::Keep
        };
        let (group_kind, mode, named) = self.mode()?;
        if !self.eat(&['[']) {
            let message = format!("`{}` needs its agents in brackets", &self.text[named.clone()]);
            return Err((named, message, SHAPE));
        }
        let mut agents = Vec::new();
        while !self.eat(&[']']) {
            let agent = self.take(|c| !c.is_whitespace() && !"[],".contains(c));
            if agent.is_empty() {
                let message =
                    format!("the `[` in `{}` is not closed", &self.text[start..self.at].trim_end());
                return Err((start..self.at, message, SHAPE));
            }
            agents.push(agent);
        }
        let whole = start..self.at;
        let link = &self.text[whole.clone()];
        match (agents.len(), group_kind) {
            (0, _) => Err((whole, format!("`{link}` names no agent"), SHAPE)),
            (2.., None) => {
                Err((whole, format!("`{link}` has several agents but no group mode"), MODES))
            }
            _ => Ok(Link { sign, mode, group_kind, agents, whole }),
        }
    }

    fn mode(&mut self) -> Result<(Option<GroupKind>, Mode, Range<usize>), Malformed> {
        let start = self.text.len() - self.rest().len();
        let named = self.take(char::is_alphanumeric);
        let word = self.text[named.clone()].to_lowercase();
        let (group_kind, letter) = match word.split_at_checked(1) {
            Some(("e", letter)) => (Some(GroupKind::All), letter),
            Some(("d", letter)) => (Some(GroupKind::Pooled), letter),
            Some(("c", letter)) => (Some(GroupKind::Common), letter),
            _ => (None, &*word),
        };
        match (letter, self.text[start..].chars().next()) {
            ("b", _) => Ok((group_kind, Mode::Believes, named)),
            ("k", _) => Ok((group_kind, Mode::Knows, named)),
            ("s", _) => Ok((group_kind, Mode::Sees, named)),
            _ if !word.is_empty() => Err((named, format!("unknown mode `{word}`"), MODES)),
            (_, Some(found)) => Err((
                start..start + found.len_utf8(),
                format!("expected a mode, found `{found}`"),
                MODES,
            )),
            (_, None) => Err((0..start, "a sign at the end has no mode after it".into(), SHAPE)),
        }
    }
}
