//! The sections that mark functions: `:momentary`, `:inputs` and `:uncertain`.

use pjp_runtime::{AgentId, Constraint, FunctionId, INTEGER_LIMIT, Range, VarId, VariableRule};

use crate::check::checker::{Checker, Fatal};
use crate::model::{Binder, Condition, Object};
use crate::tree::{Form, Node};

impl Checker<'_> {
    /// The functions that these `entries` name, each with its entry.
    pub(crate) fn marked<'n>(
        &mut self,
        entries: impl IntoIterator<Item = &'n Node>,
    ) -> Vec<(FunctionId, &'n Node)> {
        let mut marked = Vec::new();
        for node in entries {
            match node.name() {
                Some(name) => marked
                    .extend(self.function_named(name, node.span).map(|function| (function, node))),
                None => self.expected("the bare name of a function", node),
            }
        }
        marked
    }

    pub(crate) fn momentary(&mut self) {
        for (function, node) in self.marked(self.layers.entries(":momentary").map(|(_, node)| node))
        {
            let signature = &mut self.model.signature;
            signature.functions[function.index()].momentary = true;
            if signature
                .variables_of(function)
                .any(|var| *signature.rule(var) != VariableRule::default())
            {
                self.diagnostics
                    .error(node.span, format!("`{node}` is momentary, so it cannot have a rule"))
                    .help("its value lasts for one step, and there is nothing to predict");
            }
        }
    }

    pub(crate) fn inputs(&mut self) {
        self.model.scope.inputs = self
            .marked(self.layers.entries(":inputs").map(|(_, node)| node))
            .into_iter()
            .map(|own| own.0)
            .collect();
    }

    pub(crate) fn uncertain(&mut self) -> Result<(), Fatal> {
        for (_, section) in self.layers.sections(":uncertain") {
            self.require_testimony("`:uncertain`", section.at);
            let end = section.rest.iter().position(|node| node.word() == Some(":where"));
            let (entries, rest) = section.rest.split_at(end.unwrap_or(section.rest.len()));
            if entries.is_empty() {
                self.diagnostics.error(section.at, "`:uncertain` names no function or variable");
            }
            for node in entries {
                let variables = self.uncertain_variables(node).unwrap_or_default();
                self.model.signature.uncertain.extend(variables);
            }
            match rest {
                [] => {}
                [_, formula] => {
                    let condition = self.state_condition(formula, "`:where`");
                    self.constrain(Vec::new(), formula, condition)?;
                }
                [key, ..] => {
                    _ = self
                        .diagnostics
                        .error(key.span, "`:where` takes one formula, and ends the section")
                        .help("join formulas with `(and ...)`");
                }
            }
        }
        let uncertain = &mut self.model.signature.uncertain;
        uncertain.sort_unstable();
        uncertain.dedup();
        Ok(())
    }

    /// The variables that a function's name or `(function arguments)` stands for.
    fn uncertain_variables(&mut self, node: &Node) -> Option<Vec<VarId>> {
        let Some(form) = node.application() else {
            self.expected("a function or a variable, such as `pea` or `(x thief)`", node);
            return None;
        };
        let function = self.function_named(form.head, form.at)?;
        self.require_finite(function, form)?;
        let all = self.model.signature.variables_of(function);
        if node.list().is_none() {
            return Some(all.collect());
        }
        let mut expressions = self.expressions();
        let parameters = &expressions.model.signature.functions[function.index()].parameters;
        for (name, &ty) in
            form.rest.iter().zip(parameters).filter_map(|(node, ty)| Some((node.variable()?, ty)))
        {
            expressions
                .bound
                .push((Binder { name: name.into(), slot: expressions.bound.len(), ty }, true));
        }
        let pattern = expressions.application(form)?;
        let repeats_agree = |var: &VarId| {
            let pairs: Vec<(&Object, _)> =
                pattern.arguments.iter().zip(self.model.signature.arguments(*var)).collect();
            pairs.iter().all(|a| pairs.iter().all(|b| a.0 != b.0 || a.1 == b.1))
        };
        Some(all.filter(|&var| self.model.can_name(&pattern, var)).filter(repeats_agree).collect())
    }

    fn require_finite(
        &mut self,
        function: FunctionId,
        Form { head, at, .. }: Form<'_>,
    ) -> Option<()> {
        match self.model.signature.functions[function.index()].range {
            _ if self.model.is_unchecked(function) => return None,
            Range::Integer { low, high }
                if low > 1.0 - INTEGER_LIMIT && high < INTEGER_LIMIT - 1.0 =>
            {
                return Some(());
            }
            Range::Boolean | Range::Symbols(_) => return Some(()),
            Range::Integer { .. } | Range::Real { .. } => {}
        }
        self.diagnostics
            .error(at, format!("`{head}` cannot be uncertain, because it has infinitely many values"))
            .help(format!("give it a finite range in `:ranges`, as in `({head} integer [0,9])` or `({head} enumerate [low, high])`"));
        None
    }

    /// A formula about one state. `what` says where it stands.
    pub(crate) fn state_condition(&mut self, node: &Node, what: &str) -> Condition {
        let mut expressions = self.expressions();
        let condition = expressions.condition([node]);
        expressions.refuse_epistemic(what);
        condition
    }

    /// Adds a formula that rules out possibilities: those at the end of `chain`, or with none all.
    pub(crate) fn constrain(
        &mut self,
        chain: Vec<AgentId>,
        node: &Node,
        condition: Condition,
    ) -> Result<(), Fatal> {
        self.grow(condition.size(), node.span)?;
        self.model.signature.constraints.push(Constraint { chain, text: node.to_string() });
        self.model.constraints.push(condition);
        self.constraints_at.push(node.span);
        Ok(())
    }
}
