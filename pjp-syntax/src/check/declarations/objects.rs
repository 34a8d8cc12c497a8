//! Types, agents and objects.

use foldhash::HashMap;
use pjp_runtime::{Group, SymbolId, TypeId};

use crate::check::checker::{Checker, Fatal};
use crate::check::forms::{Annotation, typed_list};
use crate::diagnostic::{Diagnostics, Span};
use crate::limits;
use crate::model::{AGENT, OBJECT};
use crate::tree::{Kind, Node};

impl Checker<'_> {
    pub(crate) fn types(&mut self) -> Result<(), Fatal> {
        self.model.types = vec!["object".into(), "agent".into()];
        self.model.scope.types.insert("object".into(), OBJECT);
        let mut parents: Vec<Vec<(TypeId, Span)>> = Vec::new();
        for (_, section) in self.layers.sections(":types") {
            for (node, parent) in typed_list::split(section.rest, self.diagnostics) {
                let Some(name) = node.name() else {
                    self.expected("the name of a type", node);
                    continue;
                };
                let ty = self.declare_type(name, node.span)?;
                for (parent, span) in parent.map(Annotation::names).unwrap_or_default() {
                    let parent = self.declare_type(parent, span)?;
                    parents.resize(self.model.types.len(), Vec::new());
                    let new = parents[ty.index()].iter().all(|known| known.0 != parent);
                    if new && parent != ty && ty != OBJECT {
                        parents[ty.index()].push((parent, span));
                    }
                }
            }
        }
        self.model.scope.types.entry("agent".into()).or_insert(AGENT);
        if self.is_contingent {
            self.types_of_objects()?;
        }
        self.unions(&mut parents)?;

        parents.resize(self.model.types.len(), Vec::new());
        for ty in (0..parents.len()).map(TypeId::new) {
            let mut reached = vec![false; parents.len()];
            let mut stack = vec![ty, OBJECT];
            while let Some(next) = stack.pop() {
                if std::mem::replace(&mut reached[next.index()], true) {
                    continue;
                }
                for &(parent, span) in &parents[next.index()] {
                    if parent == ty && ty != OBJECT {
                        let name = &self.model.types[ty.index()];
                        self.diagnostics
                            .error(span, format!("the type `{name}` is its own ancestor"));
                        return Err(Fatal);
                    }
                    stack.push(parent);
                }
            }
            let supertypes = (0..reached.len()).filter(|&other| reached[other]).map(TypeId::new);
            self.model.scope.supertypes.push(supertypes.collect());
        }
        Ok(())
    }

    /// Declares each type that is given to an object and is missing from `:types`, as it is in benchmarks of contingent PDDL.
    fn types_of_objects(&mut self) -> Result<(), Fatal> {
        for (_, section) in
            self.layers.sections(":constants").chain(self.layers.sections(":objects"))
        {
            for (_, annotation) in typed_list::split(section.rest, &mut Diagnostics::default()) {
                if let Some(Annotation::Name(name, at)) = annotation
                    && !self.model.scope.types.contains_key(name)
                {
                    self.diagnostics
                        .warning(
                            at,
                            format!(
                                "the type `{name}` is not declared, and is taken for a new one"
                            ),
                        )
                        .help("add it to `:types`");
                    self.declare_type(name, at)?;
                }
            }
        }
        Ok(())
    }

    fn declare_type(&mut self, name: &str, span: Span) -> Result<TypeId, Fatal> {
        if let Some(&ty) = self.model.scope.types.get(name) {
            return Ok(ty);
        }
        let ty = TypeId::new(self.model.types.len());
        self.within(ty.index() - AGENT.index(), limits::TYPES, "types", span)?;
        self.model.types.push(name.into());
        self.model.scope.types.insert(name.into(), ty);
        Ok(ty)
    }

    /// Makes a type of each `(either ...)` in the task, as a parent of its members, and of each
    /// `(integer [...])`.
    fn unions(&mut self, parents: &mut Vec<Vec<(TypeId, Span)>>) -> Result<(), Fatal> {
        let mut stack: Vec<&Node> = self.layers.nodes().collect();
        while let Some(node) = stack.pop() {
            let Kind::List(items) = &node.kind else { continue };
            stack.extend(items.iter().filter(|item| item.list().is_some()));
            let Some(either) = Annotation::of(node) else { continue };
            if let Annotation::Integers(low, high, span) = either {
                let ty = self.declare_type(&either.key(), span)?;
                self.model.scope.integers.insert(ty, (low, high));
                continue;
            }
            let types = &self.model.scope.types;
            let members: Option<Vec<_>> =
                either.names().iter().map(|(name, _)| types.get(*name).copied()).collect();
            if let Some(members) =
                members.filter(|m| !m.is_empty() && !types.contains_key(&*either.key()))
            {
                let union = self.declare_type(&either.key(), node.span)?;
                parents.resize(self.model.types.len(), Vec::new());
                for member in members.into_iter().filter(|&member| member != OBJECT) {
                    parents[member.index()].push((union, node.span));
                }
                if either.names().iter().any(|n| n.0 == "object") {
                    self.everything.push(union);
                }
            }
        }
        Ok(())
    }

    /// Numbers the agents first, so that an agent's number is its symbol's.
    pub(crate) fn objects(&mut self) -> Result<(), Fatal> {
        let mut declared: HashMap<SymbolId, Option<TypeId>> = HashMap::default();
        self.model.signature.types = vec![Vec::new(); self.model.types.len()];
        if self.is_contingent {
            self.planning_agent()?;
        }
        let first = self.model.signature.symbols.len();
        for keyword in [":agents", ":constants", ":objects"] {
            for (_, section) in self.layers.sections(keyword) {
                for (node, annotation) in typed_list::split(section.rest, self.diagnostics) {
                    if let Some(number) = node.number() {
                        self.diagnostics
                            .error(node.span, format!("the name of an object cannot be a number, and `{number}` is one"))
                            .help(format!("start it with a letter, as in `n{number}`, here and wherever it is used"));
                        // Each use would be one more error with the same cause.
                        return Err(Fatal);
                    }
                    let Some(name) = node.name() else {
                        self.expected("the name of an object", node);
                        continue;
                    };
                    let ty = match annotation {
                        None if keyword == ":agents" => Some(self.model.scope.types["agent"]),
                        _ => typed_list::resolve(&self.model, annotation, self.diagnostics),
                    };
                    if ty.is_some_and(|ty| self.model.least_integer(ty).is_some()) {
                        self.diagnostics.error(
                            node.span,
                            format!("`{name}` is an object, and cannot be an integer"),
                        );
                        return Err(Fatal);
                    }
                    self.untyped |= ty.is_none();
                    let object = self.symbol(name, node.span)?;
                    let before = *declared.entry(object).or_insert(ty);
                    if let (Some(before), Some(ty)) = (before, ty)
                        && before != ty
                    {
                        let [first, second] = [before, ty].map(|ty| &self.model.types[ty.index()]);
                        self.diagnostics.error(
                            node.span,
                            format!("`{name}` is declared twice, as `{first}` and as `{second}`"),
                        );
                    }
                    if keyword == ":agents" {
                        self.model.signature.agents = declared.len();
                        self.within(declared.len(), Group::CAPACITY, "agents", node.span)?;
                    } else if ty == Some(AGENT) && object.index() >= self.model.signature.agents {
                        self.diagnostics.error(
                            node.span,
                            format!("the agent `{name}` must be declared in `:agents`"),
                        );
                    }
                }
            }
        }

        let (scope, signature) = (&self.model.scope, &mut self.model.signature);
        for object in (first..first + declared.len()).map(SymbolId::new) {
            let own = &scope.supertypes[declared[&object].unwrap_or(OBJECT).index()];
            let agent = (object.index() < signature.agents).then_some(&AGENT);
            let agent = agent.into_iter().flat_map(|agent| &scope.supertypes[agent.index()]);
            for ty in own.iter().filter(|&&ty| ty != AGENT).chain(agent).chain(&self.everything) {
                let members = &mut signature.types[ty.index()];
                if members.last() != Some(&object) {
                    members.push(object);
                }
            }
        }
        Ok(())
    }

    /// Gives each integer in a type a symbol. They are in ascending order, so each type's are consecutive.
    pub(crate) fn integers(&mut self) -> Result<(), Fatal> {
        let mut ranges: Vec<_> = self
            .model
            .scope
            .integers
            .iter()
            .map(|(&ty, &(low, high))| (low as i64, high as i64, ty))
            .collect();
        ranges.sort_unstable();
        let at = self.layers.0[0].at;
        for (low, high, ty) in ranges {
            let members = (low..=high).map(|number| self.symbol(&number.to_string(), at));
            self.model.signature.types[ty.index()] = members.collect::<Result<_, _>>()?;
        }
        Ok(())
    }

    /// The symbol with this name, which is added if it is new.
    pub(crate) fn symbol(&mut self, name: &str, span: Span) -> Result<SymbolId, Fatal> {
        if let Some(&symbol) = self.model.scope.symbols.get(name) {
            return Ok(symbol);
        }
        let symbol = SymbolId::new(self.model.signature.symbols.len());
        self.within(
            symbol.index() + 1,
            self.model.scope.limits.objects,
            "objects and symbols",
            span,
        )?;
        self.model.signature.symbols.push(name.into());
        self.model.scope.symbols.insert(name.into(), symbol);
        Ok(symbol)
    }
}
