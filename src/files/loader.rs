//! Putting a task together from texts and from what a program adds.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use pjp_runtime::{Predictor, Rule, Semantics, Value};
use pjp_syntax::model::Native;
use pjp_syntax::{Addition, Host, Limits, Task};

use super::diagnostics::Diagnostics;
use super::loaded::Loaded;
use super::source::Source;

/// The texts of a task, with objects, initial values and Rust code to add to them.
///
/// ```
/// use pjp::files::{Loader, Source};
///
/// let text = "(define (domain hall) (:types agent) (:functions (place ?a - agent))
///               (:action step :parameters (?a - agent) :effect (increase (place ?a) 1)))
///             (define (problem p) (:goal (forall (?a - agent) (even (place ?a)))))";
/// let mut loader = Loader::new([Source::new("hall", text)])
///     .condition("(even ?x - number)", |values| Some(values[0].as_number()? % 2.0 == 0.0));
/// for number in 1..=3 {
///     loader = loader.agent(&format!("g{number}"), "agent").value(&format!("(place g{number})"), number);
/// }
/// assert_eq!(loader.load()?.problem().solve()?.to_string(), "(step g1)\n(step g3)\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// What is added is checked like the texts, when the task is loaded.
#[derive(Clone)]
#[must_use]
pub struct Loader {
    sources: Vec<pjp_syntax::Source>,
    semantics: Option<Semantics>,
    /// Each with the text that it is about.
    additions: Vec<(Addition, pjp_syntax::Source)>,
    natives: Vec<Native>,
}

impl Loader {
    /// The domain, the problem and any further sections, in any order.
    pub fn new(sources: impl IntoIterator<Item = Source>) -> Self {
        let sources = sources.into_iter().map(|source| source.0).collect();
        Self { sources, semantics: None, additions: Vec::new(), natives: Vec::new() }
    }

    /// As [`new`](Self::new), for files.
    ///
    /// # Errors
    ///
    /// If one cannot be read.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Diagnostics> {
        paths.into_iter().map(Source::open).collect::<Result<Vec<_>, _>>().map(Self::new)
    }

    /// Checks and runs the task under this semantics, whatever its `:semantics` says.
    pub fn semantics(mut self, semantics: Semantics) -> Self {
        self.semantics = Some(semantics);
        self
    }

    /// Adds an agent of a type to `:agents`.
    pub fn agent(self, name: &str, ty: &str) -> Self {
        self.add(Addition::Agent(ty.into()), "<agent>", name)
    }

    /// Adds an object of a type to `:objects`.
    pub fn object(self, name: &str, ty: &str) -> Self {
        self.add(Addition::Object(ty.into()), "<object>", name)
    }

    /// Gives a variable such as `(at g1)` its initial value, in place of the one that `:init` gives.
    pub fn value(self, variable: &str, value: impl Into<Value>) -> Self {
        self.add(Addition::Value(value.into()), "<value>", variable)
    }

    /// Declares a term, such as `(distance ?x ?y - number)`, that `function` computes.
    ///
    /// It gets a value for each parameter, which may be [`Value::None`]. Its result must depend on
    /// them alone.
    pub fn term(
        self,
        declaration: &str,
        function: impl Fn(&[Value]) -> Option<f64> + Send + Sync + 'static,
    ) -> Self {
        self.code(":term", declaration, Native::Function(Arc::new(function)))
    }

    /// As [`term`](Self::term), for a condition. Where it gives `None`, the condition is unknown.
    pub fn condition(
        self,
        declaration: &str,
        function: impl Fn(&[Value]) -> Option<bool> + Send + Sync + 'static,
    ) -> Self {
        self.code(
            ":condition",
            declaration,
            Native::Function(Arc::new(move |values| function(values).map(f64::from))),
        )
    }

    /// Declares a kind of rule, for `:rules` to name.
    pub fn rule(self, name: &str, rule: impl Rule + Send + Sync + 'static) -> Self {
        self.code(":rule", name, Native::Rule(Arc::new(rule)))
    }

    /// Declares a predictor, for `:predict` to name.
    pub fn predictor(self, name: &str, predictor: impl Predictor + Send + Sync + 'static) -> Self {
        self.code(":predictor", name, Native::Predictor(Arc::new(predictor)))
    }

    fn code(mut self, role: &'static str, declaration: &str, native: Native) -> Self {
        let addition = Addition::Code { role, number: self.natives.len() };
        self.natives.push(native);
        self.add(addition, "<declaration>", declaration)
    }

    fn add(mut self, addition: Addition, what: &str, text: &str) -> Self {
        self.additions.push((addition, pjp_syntax::Source::new(what, text)));
        self
    }

    /// Reads and checks the task.
    ///
    /// # Errors
    ///
    /// All errors and warnings, if there is an error.
    pub fn load(self) -> Result<Loaded, Diagnostics> {
        match self.read(false) {
            (Some(task), warnings) => Ok(Loaded { task, warnings }),
            (None, diagnostics) => Err(diagnostics),
        }
    }

    /// Every error and warning. A domain with no problem is checked as far as it can be.
    #[must_use]
    pub fn check(self) -> Diagnostics {
        self.read(true).1
    }

    fn read(self, lone_domain: bool) -> (Option<Task>, Diagnostics) {
        let Self { mut sources, semantics, additions, natives } = self;
        let mut found = pjp_syntax::Diagnostics::default();
        let mut forms = Vec::new();
        for (id, source) in sources.iter().enumerate() {
            forms.extend(pjp_syntax::parse_text(source, id, Limits::FILES.nesting, &mut found));
        }
        let numbered = additions
            .iter()
            .zip(sources.len()..)
            .map(|((addition, source), id)| (addition, source, id));
        pjp_syntax::add(&mut forms, numbered, &mut found);
        sources.extend(additions.into_iter().map(|(_, source)| source));
        let problem =
            pjp_syntax::check(&forms, Host::Files { lone_domain, semantics }, &mut found).pop();
        let task = problem.and_then(|problem| problem.task).map(|task| task.with_natives(&natives));
        (task, Diagnostics::new(found, sources))
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.sources.iter().map(|source| &source.name).collect();
        f.debug_struct("Loader")
            .field("sources", &names)
            .field("semantics", &self.semantics)
            .finish_non_exhaustive()
    }
}

impl Loaded {
    /// Reads the domain, the problem and any further sections from these files, in any order.
    ///
    /// # Errors
    ///
    /// All errors and warnings, if there is an error.
    pub fn from_files(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self, Diagnostics> {
        Loader::open(paths)?.load()
    }

    /// As [`from_files`](Self::from_files), for texts.
    ///
    /// # Errors
    ///
    /// All errors and warnings, if there is an error.
    pub fn from_sources(sources: impl IntoIterator<Item = Source>) -> Result<Self, Diagnostics> {
        Loader::new(sources).load()
    }
}

/// Every error and warning in `sources`. A domain with no problem is checked as far as it can be.
pub fn check(sources: impl IntoIterator<Item = Source>) -> Diagnostics {
    Loader::new(sources).check()
}
