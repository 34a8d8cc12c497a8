//! The macros, with their documentation.

/// Compiles a domain and its problems.
///
/// Each problem becomes a module of its name. The input is one domain and any number of problems,
/// each written inline or given as the path of a file, relative to `Cargo.toml`.
///
/// ```
/// pjp::domain! {
///     (define (domain coin)
///       (:types agent)
///       (:predicates (peeking ?a - agent))
///       (:functions (coin))
///       (:ranges (coin enumerate [heads, tails]))
///       (:visibility (public peeking) (observes ?i (coin) (peeking ?i)))
///       (:action peek :parameters (?a - agent) :effect (peeking ?a))
///       (:action leave :parameters (?a - agent) :effect (not (peeking ?a)))
///       (:action flip :effect (increase (coin) 1)))
///
///     /// Ann is to be wrong about the coin.
///     (define (problem trick)
///       (:agents ann bob - agent)
///       (:init (assign (coin) heads))
///       (:goal (and (= (coin) tails) (believes ann (= (coin) heads)))))
/// }
/// use trick::{Action, Agent, Symbol};
///
/// let plan = trick::problem().solve()?;
/// assert_eq!(*plan, [Action::Peek(Agent::Ann), Action::Leave(Agent::Ann), Action::Flip]);
///
/// let run = trick::problem().after(&plan)?;
/// assert_eq!(run.state().coin, Symbol::Tails);
/// assert_eq!(run.believed_by([Agent::Ann]).coin(), Some(Symbol::Heads));
/// assert_eq!(run.believed_by([Agent::Bob]).coin(), None);
/// # Ok::<(), pjp::Error>(())
/// ```
///
/// | Item of the module | What it is |
/// |---|---|
/// | `problem()` | the [`Problem`](crate::Problem) as it was declared |
/// | `Agent`, `Object`, and an enum for each type | the agents and objects |
/// | `Symbol` | every object and every value of an enumeration |
/// | `Action` | a variant for each action, with its arguments |
/// | `State` | a field for each function |
/// | `Variable` | a variant for each function, with its arguments |
/// | `Beliefs` | a method for each function, from [`Run::believed_by`](crate::Run::believed_by) |
/// | `Task` | the type that stands for the task, as in `Run<Task>` |
///
/// A mistake is a compile error at its token. What is probably a mistake is a deprecation warning,
/// which `#[allow(deprecated)]` at the start of the input silences. `(:inputs f g)` says which
/// functions the program sets, so that there is none about those.
#[macro_export]
macro_rules! domain {
    ($($input:tt)*) => {
        $crate::__private::domain! { $crate $($input)* }
    };
}

/// A [`Formula`](crate::Formula) about a task, checked at compile time: a further goal, or a query.
///
/// The first argument is the path of a module that [`domain!`] made, in any crate. A Rust
/// expression in braces stands for an agent, an object, a symbol or a number, and so does the name
/// of a variable in braces within a query string. In a group it may be a slice of agents too.
///
/// ```
/// # pjp::domain!("examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl");
/// use g4::{Agent, Task};
///
/// fn believes(who: Agent, value: f64) -> impl pjp::Formula<Task> {
///     pjp::formula!(g4, (and (= (talking) 0) (believes {who} (= (said sa) {value}))))
/// }
///
/// let plan = g4::problem().with_goal(believes(Agent::B, 7.0)).solve()?;
/// let run = g4::problem().after(&plan)?;
/// assert!(run.truth(&believes(Agent::C, 7.0))?.is_true());
/// # Ok::<(), pjp::Error>(())
/// ```
#[macro_export]
macro_rules! formula {
    ($($module:ident)::+, $($formula:tt)+) => {
        $($module)::+::__query! { $crate formula [$($module)::+] $($formula)+ }
    };
}

/// A [`formula!`] as a [`Goal`](crate::Goal), whose type is the same whatever it says.
///
/// ```
/// # pjp::domain!("examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl");
/// let goals = [pjp::goal!(g4, (= (room a) 2)), pjp::goal!(g4, (= (room b) 2))];
/// let plan = g4::problem().with_goal(pjp::Goal::all(goals)).solve()?;
/// assert_eq!(plan.len(), 2);
/// # Ok::<(), pjp::Error>(())
/// ```
#[macro_export]
macro_rules! goal {
    ($($module:ident)::+, $($formula:tt)+) => {
        $crate::Goal::<$($module)::+::Task>::new($crate::formula!($($module)::+, $($formula)+))
    };
}

/// A [`Term`](crate::Term) about a task, checked at compile time. It is written like a
/// [`formula!`].
///
/// Its value is an `Option` of `f64`, of the module's `Symbol` or of [`Truth`](crate::Truth).
///
/// ```
/// # pjp::domain!("examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl");
/// use g4::{Action, Agent, Secret};
///
/// let run = g4::problem().after(&[Action::Lie(Agent::A, Secret::Sa)])?;
/// let who = Agent::B;
/// let error = pjp::term!(g4, (- (truth sa) (@jp ("b[{who}]") (said sa))));
/// assert_eq!(run.value(&error)?, Some(2.0));
/// # Ok::<(), pjp::Error>(())
/// ```
#[macro_export]
macro_rules! term {
    ($($module:ident)::+, $($term:tt)+) => {
        $($module)::+::__query! { $crate term [$($module)::+] $($term)+ }
    };
}
