//! The state of checking one problem, and the order of its sections.

use std::sync::Arc;

use foldhash::HashMap;
use pjp_runtime::{AgentId, FunctionId, Signature, TypeId, VarId};

use super::expressions::Expressions;
use super::forms::{Host, Layers};
use crate::check::finished::{conflicts, grounding, idle_wants, lints};
use crate::diagnostic::{Diagnostics, Span};
use crate::interpret::Task;
use crate::model::{Condition, Model, Object, Scope};
use crate::tree::Node;

/// An error after which checking cannot go on. It has been reported.
pub(crate) struct Fatal;

/// The declaration of a derived name.
pub(crate) struct Declaration {
    pub parameters: Vec<TypeId>,
    pub is_term: bool,
}

/// Whether a rule names its shared predictor, and that of each `(:for ...)`.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct NamedPredictors {
    pub shared: bool,
    pub own: Vec<bool>,
}

/// Builds the model of one problem, section by section.
pub(crate) struct Checker<'a> {
    pub layers: Layers<'a>,
    pub host: Host,
    pub model: Model,
    pub diagnostics: &'a mut Diagnostics,
    /// The unions that have `object` as a member.
    pub everything: Vec<TypeId>,
    /// Whether some object's type is unknown, so that the set of variables is too.
    pub untyped: bool,
    /// Whether the task is contingent or conformant PDDL.
    pub is_contingent: bool,
    /// For each action, the agents that `:by` names.
    pub actors: Vec<Vec<Object>>,
    /// The first epistemic operator of the task.
    pub epistemic: Option<Span>,
    /// The number of terms and formulas so far.
    pub written: usize,
    /// The places of each function's declaration and visibility, and of each action's name.
    pub declared_at: Vec<Span>,
    pub visible_at: Vec<Option<Span>>,
    pub actions_at: Vec<Span>,
    pub inferences_at: Vec<Span>,
    pub constraints_at: Vec<Span>,
    pub wants_at: Vec<Span>,
    /// For each function, whether its type stands only after a later function.
    pub shares_type: Vec<bool>,
    /// The priors so far.
    pub priors: HashMap<(Vec<AgentId>, VarId), Option<f64>>,
    /// How many copies of entries `forall` and speakers have made.
    pub copies: usize,
    /// What `:predicates` and `:functions` say of the names that `:derived` defines.
    pub derived: HashMap<&'a str, Option<Declaration>>,
    /// For each rule, which of its predictors it names. The others may become `process`.
    pub named_predictors: Vec<NamedPredictors>,
}

impl<'a> Checker<'a> {
    pub fn new(
        layers: Layers<'a>,
        host: Host,
        open: bool,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let scope = Scope {
            limits: host.limits(),
            open,
            symbols: HashMap::default(),
            types: HashMap::default(),
            functions: HashMap::default(),
            twins: HashMap::default(),
            externs: HashMap::default(),
            derived: HashMap::default(),
            supertypes: Vec::new(),
            ranged: Vec::new(),
            erroneous: Vec::new(),
            integers: HashMap::default(),
            inputs: Vec::new(),
            visibility_reads: Vec::new(),
        };
        let model = Model {
            name: layers.0[2].name.into(),
            domain: layers.0[0].name.into(),
            signature: Signature { name: layers.0[2].name.into(), ..Signature::default() },
            types: Vec::new(),
            initial: Vec::new(),
            visibility: Vec::new(),
            actions: Vec::new(),
            happenings: Vec::new(),
            inferences: Vec::new(),
            constraints: Vec::new(),
            wants: Vec::new(),
            goal: Condition::default(),
            externs: Vec::new(),
            scope,
        };
        Self {
            layers,
            host,
            model,
            diagnostics,
            everything: Vec::new(),
            untyped: false,
            is_contingent: layers.is_contingent(),
            actors: Vec::new(),
            epistemic: None,
            written: 0,
            declared_at: Vec::new(),
            visible_at: Vec::new(),
            actions_at: Vec::new(),
            inferences_at: Vec::new(),
            constraints_at: Vec::new(),
            wants_at: Vec::new(),
            priors: HashMap::default(),
            copies: 0,
            shares_type: Vec::new(),
            derived: HashMap::default(),
            named_predictors: vec![NamedPredictors::default()],
        }
    }

    pub fn run(mut self) -> Option<Task> {
        self.sections().ok()?;
        if self.diagnostics.errors() > 0 || self.model.scope.open {
            return None;
        }
        self.simulate_by_default();
        self.repairs();
        self.metric();
        self.missing_values();
        self.observability();
        self.reads_of_effects();
        self.reads_of_witnesses();
        self.guards();
        let mut task = Task::new(Arc::new(self.model));
        if self.host != Host::Replay {
            grounding::limit(&mut task, &self.actions_at, self.diagnostics);
            conflicts::warn(&task, self.diagnostics);
            lints::visibility(&task, &self.visible_at, self.diagnostics);
            lints::idle_inferences(&task, &self.inferences_at, self.diagnostics);
            lints::overridden_tellings(task.model(), self.diagnostics);
            lints::broken_constraints(&task, &self.constraints_at, self.diagnostics);
            lints::idle_chance(task.model(), &self.declared_at, self.diagnostics);
            idle_wants::warn(task.model(), &self.wants_at, &self.actions_at, self.diagnostics);
            lints::unforeseen_processes(task.model(), self.diagnostics);
            lints::stopping_value(&task, self.layers.place_of(":init"), self.diagnostics);
        }
        Some(task)
    }

    fn sections(&mut self) -> Result<(), Fatal> {
        self.refuse_intentions()?;
        self.preamble();
        self.semantics();
        self.types()?;
        self.objects()?;
        self.integers()?;
        self.functions()?;
        if self.is_contingent {
            self.marks_of_observed()?;
        }
        self.externs()?;
        self.ranges()?;
        self.derived()?;
        self.nesting();
        self.rules();
        self.momentary();
        self.inputs();
        self.uncertain()?;
        self.init()?;
        self.visibility();
        self.inferences()?;
        self.grow(
            0,
            self.layers
                .sections(":visibility")
                .next()
                .map_or_else(Span::default, |(_, form)| form.at),
        )?;
        self.actions()?;
        self.witnesses()?;
        self.happenings()?;
        if self.is_contingent {
            self.contingent_visibility();
        }
        self.mark_witnessed();
        self.wants()?;
        self.foresight();
        self.goal()?;
        self.coverage();
        Ok(())
    }

    /// The sections that do not change the task.
    fn preamble(&mut self) {
        for (_, name) in self.layers.entries(":domain") {
            if name.word().is_some_and(|name| name != self.model.domain) {
                let message = format!(
                    "the problem is for the domain `{name}`, but the domain given is `{}`",
                    self.model.domain
                );
                self.diagnostics.warning(name.span, message);
            }
        }
        let timed = |(_, node): &(usize, &Node)| node.word() == Some(":time");
        let required = self.layers.entries(":requirements").find(timed).map(|(_, node)| node);
        let is_for_pjp = [":agents", ":visibility", ":semantics"]
            .iter()
            .any(|keyword| self.layers.sections(keyword).next().is_some());
        let used =
            || self.layers.nodes().find_map(|node| node.find_word("#t")).filter(|_| !is_for_pjp);
        if let Some(time) = required.or_else(used) {
            self.diagnostics
                .warning(time.span, "here every action takes one unit of time, and time passes only by actions; in PDDL+ actions take none")
                .help("add `(:action wait :effect ())` to let time pass by itself");
        }
    }

    pub fn expressions(&mut self) -> Expressions<'_> {
        Expressions::new(&self.model, self.diagnostics)
    }

    pub fn expected(&mut self, what: &str, found: &Node) {
        self.expressions().expected(what, found);
    }

    /// The function called `name`. If there is none, nothing more is said about the one that was
    /// probably meant, since it now lacks this entry.
    pub fn function_named(&mut self, name: &str, at: Span) -> Option<FunctionId> {
        if self.derived.contains_key(name) {
            self.expressions().refuse_derived(name, at);
            return None;
        }
        let Scope { functions, erroneous, .. } = &mut self.model.scope;
        let found = functions.get(name).copied();
        if found.is_none()
            && let Some(meant) =
                self.diagnostics.unknown(at, "function", name, functions.keys().map(|name| &**name))
        {
            erroneous[functions[meant].index()] = true;
        }
        found
    }

    pub fn within(
        &mut self,
        amount: usize,
        limit: usize,
        what: &str,
        at: Span,
    ) -> Result<(), Fatal> {
        if grounding::is_cancelled() {
            self.diagnostics.error(at, "reading was cancelled");
            return Err(Fatal);
        }
        if amount <= limit {
            return Ok(());
        }
        let error = self
            .diagnostics
            .error(at, format!("with this, the task is over the limit of {limit} {what}"));
        if self.host == Host::Macro {
            error.help("a task that is read at run time may be larger than one that is compiled");
        }
        Err(Fatal)
    }

    /// Counts more terms and formulas against their limit.
    pub fn grow(&mut self, size: usize, at: Span) -> Result<(), Fatal> {
        self.written += size;
        self.within(self.written, self.model.scope.limits.written, "terms and formulas", at)
    }
}
