//! The `:ranges` section.

use foldhash::{HashMap, HashSet};
use pjp_runtime::{DEFAULT_TOLERANCE, INTEGER_LIMIT, Range};

use crate::check::checker::{Checker, Fatal};
use crate::check::forms::symbol_name;
use crate::tree::Node;

const KINDS: [&str; 3] = ["integer", "real", "enumerate"];

impl Checker<'_> {
    pub(crate) fn ranges(&mut self) -> Result<(), Fatal> {
        let mut layer_of = HashMap::default();
        for (layer, node) in self.layers.entries(":ranges") {
            let Some(form) = node.form().filter(|form| !form.rest.is_empty()) else {
                self.expected("a range such as `(room integer [1,2])`", node);
                continue;
            };
            let Some(function) = self.function_named(form.head, form.at) else { continue };
            let index = function.index();
            if self.model.signature.functions[index].range == Range::Boolean {
                self.diagnostics
                    .error(form.at, format!("`{}` is a predicate, which takes no range", form.head))
                    .help("declare it in `:functions` to give it other values than true and false");
            } else if layer_of.insert(function, layer) == Some(layer) {
                self.diagnostics.error(form.at, format!("`{}` has two ranges", form.head));
            } else if let Some(range) = self.range(&form.rest[0], &form.rest[1..])? {
                self.model.signature.functions[index].range = range;
                self.model.scope.ranged[index] = true;
            } else {
                self.model.scope.erroneous[index] = true;
            }
        }
        Ok(())
    }

    fn range(&mut self, kind: &Node, rest: &[Node]) -> Result<Option<Range>, Fatal> {
        let (values, options) = match rest.split_first() {
            Some((values, options)) if values.brackets().is_some() => (Some(values), options),
            _ => (None, rest),
        };
        let range = match (kind.word().unwrap_or("..."), values) {
            ("integer", _) => {
                self.bounds(values, true).map(|(low, high)| Range::Integer { low, high })
            }
            ("real", _) => {
                let (bounds, tolerance) = (self.bounds(values, false), self.tolerance(options));
                return Ok(bounds.zip(tolerance).map(|((low, high), tolerance)| Range::Real {
                    low,
                    high,
                    tolerance,
                }));
            }
            ("enumerate", Some(values)) => self.enumeration(values)?,
            ("enumerate", None) => {
                self.diagnostics
                    .error(kind.span, "`enumerate` needs its values, as in `['head','tail']`");
                return Ok(None);
            }
            ("string", _) => {
                self.diagnostics
                    .error(kind.span, "the `string` range is not supported")
                    .help("list the values it can take, as in `enumerate ['yes','no']`");
                return Ok(None);
            }
            (other, _) => {
                self.diagnostics.unknown(kind.span, "kind of range", other, KINDS);
                self.diagnostics.or_help("a range is `integer`, `real` or `enumerate`");
                return Ok(None);
            }
        };
        if let Some(extra) = options.first() {
            self.expected("the end of the range", extra);
        }
        Ok(range)
    }

    /// A bound that is left out is as wide as can be.
    fn bounds(&mut self, brackets: Option<&Node>, integer: bool) -> Option<(f64, f64)> {
        let widest = if integer { INTEGER_LIMIT - 1.0 } else { f64::MAX };
        let Some(brackets) = brackets else { return Some((-widest, widest)) };
        let Some([low, high]) = brackets.brackets() else {
            self.diagnostics.error(brackets.span, "expected two bounds, as in `[0,9]`");
            return None;
        };
        let [low, high] = [(low, -widest), (high, widest)].map(|(bound, default)| {
            let Some(bound) = bound else { return Some(default) };
            let number =
                bound.number().filter(|n| !integer || (n.fract() == 0.0 && n.abs() <= widest));
            if number.is_none() {
                self.expected(if integer { "an integer below 2^53" } else { "a number" }, bound);
            }
            number
        });
        let (low, high) = (low?, high?);
        if low > high {
            self.diagnostics
                .error(brackets.span, format!("this range is empty: {low} is above {high}"));
            return None;
        }
        Some((low, high))
    }

    fn tolerance(&mut self, options: &[Node]) -> Option<f64> {
        match options {
            [] => return Some(DEFAULT_TOLERANCE),
            [key, decimals] if key.word() == Some(":decimals") => {
                match decimals.number().filter(|n| n.fract() == 0.0 && (0.0..=15.0).contains(n)) {
                    Some(decimals) => return Some(0.5 / 10_f64.powf(decimals)),
                    None => self.expected("a number of decimals from 0 to 15", decimals),
                }
            }
            [first, ..] => self.expected("`:decimals` and a number", first),
        }
        None
    }

    fn enumeration(&mut self, brackets: &Node) -> Result<Option<Range>, Fatal> {
        let errors = self.diagnostics.errors();
        let (mut symbols, mut listed) = (Vec::new(), HashSet::default());
        for entry in brackets.brackets().unwrap_or_default().iter().flatten() {
            let Some(name) = symbol_name(entry) else {
                self.expected("a symbol such as `'head'`", entry);
                continue;
            };
            let symbol = self.symbol(&name, entry.span)?;
            if listed.insert(symbol) {
                symbols.push(symbol);
            } else {
                self.diagnostics.error(entry.span, format!("`{name}` is listed twice"));
            }
        }
        if symbols.is_empty() && self.diagnostics.errors() == errors {
            self.diagnostics.error(brackets.span, "an enumeration needs at least one value");
        }
        Ok((self.diagnostics.errors() == errors).then_some(Range::Symbols(symbols)))
    }
}
